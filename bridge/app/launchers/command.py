"""What every launcher starts, and shows."""

import os
import sys
from pathlib import Path

from ...folders import HOME_VARIABLE, expand_user

NAME = "pitchwire"
DESCRIPTION = "Turn what you play or sing into MIDI"
ICONS = Path(__file__).parents[1] / "icons"
# Without -P, a clone called "pitchwire" in the home folder would be taken for the package.
ARGUMENTS = ("-P", "-m", "pitchwire.bridge.cli", "app")


def posix_command() -> list[str]:
    """A desktop reads no shell's profile, so what matters of this environment is passed on."""
    settings = []
    if home := os.environ.get(HOME_VARIABLE):
        settings.append(f"{HOME_VARIABLE}={expand_user(home).absolute()}")
    if "pipewire" in (libraries := os.environ.get("LD_LIBRARY_PATH", "")):  # As pw-jack sets it.
        settings.append(f"LD_LIBRARY_PATH={libraries}")
    return [*(["env", *settings] if settings else []), sys.executable, *ARGUMENTS]
