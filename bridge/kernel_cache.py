"""Where numba keeps the compiled engine.

Numba compiles a kernel again when its own file changes, but not when a function that it calls in
another file does. So each version of the engine's sources gets a cache folder of its own.
"""

import hashlib
import os
import pickle
import shutil
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from .. import engine
from .errors import reason
from .folders import cache_folder

DAMAGED = "The compiled engine was damaged, so it is compiled again."

_ENGINE = Path(engine.__file__).parent
_VARIABLE = "NUMBA_CACHE_DIR"
_KEPT_UNUSED_S = 30 * 24 * 3600  # Long enough for two installed versions to share the cache.


def prepare_kernel_cache() -> list[str]:
    """Call this before numba is imported. Child processes inherit the choice.

    It returns what it had to do out of the ordinary, for the user.
    """
    notices = [] if os.environ.get(_VARIABLE) else _choose_folder()
    if _remove([path for path in _engine_files() if _is_cut_off(path)]):
        notices.append(DAMAGED)
    return notices


def kernels_are_cached() -> bool:
    """False on a first start, when compiling will take long enough to be worth a word."""
    return any(path.suffix == ".nbc" for path in _engine_files())


def discard_kernels() -> bool:
    """For damage that shows only on loading. It tells whether there was anything to discard."""
    return _remove(_engine_files())


def fingerprint(sources: Path) -> str:
    digest = hashlib.sha256()
    for source in sorted(sources.rglob("*.py")):
        digest.update(source.relative_to(sources).as_posix().encode())
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _choose_folder() -> list[str]:
    usual, version = cache_folder(), fingerprint(_ENGINE)
    try:
        _use(usual / "kernels" / version)
    except OSError as error:
        with suppress(OSError):  # Numba then looks for a place by itself.
            spare = _private_temporary_folder()
            _use(spare / version)
            cause = f'Cannot write to "{usual}" ({reason(error)})'
            return [f'{cause}, so the compiled engine is kept in "{spare}".']
    return []


def _use(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()  # Numba does not even read a folder it cannot write.
    os.environ[_VARIABLE] = str(folder)
    with suppress(OSError):
        os.utime(folder)
        _remove_unused(folder.parent)


def _private_temporary_folder() -> Path:
    """What is in it is run as code, so it must be this user's alone."""
    user = os.getuid() if hasattr(os, "getuid") else None  # On Windows each has a folder anyway.
    folder = Path(tempfile.gettempdir(), f"pitchwire-kernels-{user or 0}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if user is None or (status.st_uid == user and not status.st_mode & 0o077):
        return folder
    return Path(tempfile.mkdtemp(prefix="pitchwire-kernels-"))


def _engine_files() -> list[Path]:
    """Numba names them FOLDER_HASH/MODULE.FUNCTION. The user's own cache may hold others' too."""
    if not (cache := os.environ.get(_VARIABLE)):
        return []
    ours = {(source.parent.name, source.stem) for source in _ENGINE.rglob("*.py")}
    return [
        path
        for path in Path(cache).glob("*/*.nb[ic]")
        if (path.parent.name.rpartition("_")[0], path.name.partition(".")[0]) in ours
    ]


def _is_cut_off(path: Path) -> bool:
    """As a power cut leaves a file. Each is a pickle."""
    with suppress(OSError):
        data = path.read_bytes()
        return not (data.startswith(pickle.PROTO) and data.endswith(pickle.STOP))
    return False


def _remove(paths: list[Path]) -> bool:
    with suppress(OSError):
        for path in paths:
            path.unlink(missing_ok=True)
        return bool(paths)
    return False


def _remove_unused(versions: Path) -> None:
    for folder in versions.iterdir():
        if time.time() - folder.stat().st_mtime > _KEPT_UNUSED_S:
            shutil.rmtree(folder, ignore_errors=True)
