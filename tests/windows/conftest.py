"""These tests run only in a Windows Python, which .ci/windows sets up under Wine.

They need a sound card whose microphone hears what it plays.
"""

import sys

collect_ignore_glob = [] if sys.platform == "win32" else ["test_*.py"]
