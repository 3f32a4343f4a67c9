"""Where pitchwire keeps things. No folder is made until something is written there.

The environment variable PITCHWIRE_HOME moves them all into one folder, for a portable install.
"""

import os
from collections.abc import Callable
from pathlib import Path

import platformdirs

HOME_VARIABLE = "PITCHWIRE_HOME"

_APP = "pitchwire"


def config_folder() -> Path:
    return _folder("config", lambda: platformdirs.user_config_path(_APP, appauthor=False))


def cache_folder() -> Path:
    return _folder("cache", lambda: platformdirs.user_cache_path(_APP, appauthor=False))


def takes_folder() -> Path:
    """Where takes go unless `--takes` says otherwise."""
    return _folder("takes", lambda: platformdirs.user_music_path() / _APP)


def _folder(name: str, usual: Callable[[], Path]) -> Path:
    home = os.environ.get(HOME_VARIABLE)
    return expand_user(home).absolute() / name if home else usual()


def expand_user(path: str | Path) -> Path:
    """Unlike Path's own method, this leaves the `~name` of an unknown user as it is."""
    return Path(os.path.expanduser(path))  # noqa: PTH111
