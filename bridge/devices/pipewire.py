"""PipeWire, the sound server of most Linux desktops."""

import os
import shlex
import shutil
import sys
from pathlib import Path


def is_running() -> bool:
    folder = os.environ.get("PIPEWIRE_RUNTIME_DIR") or os.environ.get("XDG_RUNTIME_DIR")
    name = os.environ.get("PIPEWIRE_REMOTE", "pipewire-0")
    return bool(folder and Path(folder, name).is_socket())


def jack_remedy() -> str | None:
    """What to type when no JACK server answers. None if PipeWire is not running either."""
    if not is_running():
        return None
    remedy = f'type "{shlex.join(["pw-jack", *_own_command()])}" to reach JACK through PipeWire'
    if shutil.which("pw-jack"):
        return remedy
    return f'install pw-jack ("sudo apt install pipewire-jack" on Debian and Ubuntu), and {remedy}'


def _own_command() -> list[str]:
    """As it was typed, if that can be told. A child process has its parent's arguments."""
    program, *arguments = sys.argv
    if Path(program).name == "__main__.py":
        return [sys.executable, "-m", "pitchwire.bridge.cli", *arguments]
    return ["pitchwire" if program == shutil.which("pitchwire") else program, *arguments]
