"""The icon that starts `pitchwire app`, on each desktop.

The libraries for this cannot ask for a Mac's microphone, so each system's own tools are used.
"""

import sys
from pathlib import Path

from ...errors import UserError, reason

if sys.platform == "win32":
    from . import windows as _system
elif sys.platform == "darwin":
    from . import macos as _system
else:
    from . import linux as _system

WHERE = _system.WHERE


def install() -> Path:
    """It replaces an earlier one, which may start another copy of pitchwire."""
    path = _system.location()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        _system.create(path)
    except OSError as error:
        raise UserError(f'Cannot write "{path}": {reason(error)}.') from error
    return path


def uninstall() -> Path | None:
    """What was removed, if there was one."""
    path = _system.location()
    if not path.exists():
        return None
    try:
        _system.remove(path)
    except OSError as error:
        raise UserError(f'Cannot remove "{path}": {reason(error)}.') from error
    return path
