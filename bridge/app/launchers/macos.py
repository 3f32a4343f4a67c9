"""An app in ~/Applications.

macOS asks for the microphone only on behalf of a signed app that says why it wants it, and whose
program is no shell script. AppleScript's compiler, which every Mac has, makes such a program.
"""

import plistlib
import shlex
import shutil
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

from ...errors import UserError
from .command import ICONS, NAME, posix_command

WHERE = "with Spotlight, or from Applications in your home folder"

_IDENTIFIER = "local.pitchwire"
_INFO = {
    "CFBundleIdentifier": _IDENTIFIER,
    "CFBundleName": NAME,
    "CFBundleIconFile": f"{NAME}.icns",
    "LSUIElement": True,  # The window is the browser's.
    "NSMicrophoneUsageDescription": "pitchwire turns what you play or sing into MIDI.",
    "NSLocalNetworkUsageDescription": "A tablet can control pitchwire, if you let it in.",
}
_HOMEBREW = "/opt/homebrew/bin:/usr/local/bin"  # For ffmpeg. An app's PATH has neither.


def location() -> Path:
    return Path.home() / "Applications" / f"{NAME}.app"


def create(path: Path) -> None:
    # It leaves pitchwire running and ends, so that the next click runs it again.
    line = f'PATH="$PATH:{_HOMEBREW}" {shlex.join(posix_command())} >/dev/null 2>&1 &'
    quoted = line.replace("\\", "\\\\").replace('"', '\\"')
    with tempfile.TemporaryDirectory(prefix=f".{NAME}-", dir=path.parent) as folder:
        draft = Path(folder, path.name)
        _run("osacompile", "-o", str(draft), "-e", f'do shell script "{quoted}"')
        shutil.copyfile(ICONS / f"{NAME}.icns", draft / "Contents/Resources" / f"{NAME}.icns")
        info = plistlib.loads(_info_file(draft).read_bytes()) | _INFO
        info.pop("CFBundleIconName", None)  # AppleScript's own icon, which would come first.
        _info_file(draft).write_bytes(plistlib.dumps(info))
        _run("codesign", "--force", "--sign", "-", str(draft))
        if path.exists():
            remove(path)
        draft.rename(path)


def remove(path: Path) -> None:
    identifier = None
    with suppress(OSError, ValueError):
        identifier = plistlib.loads(_info_file(path).read_bytes()).get("CFBundleIdentifier")
    if identifier != _IDENTIFIER:
        raise UserError(f'pitchwire did not make "{path}". Move it away or delete it first.')
    shutil.rmtree(path)


def _info_file(bundle: Path) -> Path:
    return bundle / "Contents/Info.plist"


def _run(*command: str) -> None:
    result = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if result.returncode:
        raise UserError(f"{command[0]} could not make the app: {result.stderr.strip()}")
