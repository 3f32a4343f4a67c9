"""These tests run only in a Windows Python, which .ci/windows sets up under Wine.

It also gives them a microphone, and a loudspeaker in front of it.
"""

import sys

collect_ignore_glob = [] if sys.platform == "win32" else ["test_*.py"]
