"""Where numba keeps the compiled engine.

Numba compiles a kernel again when its own file changes, but not when a function that it calls in
another file does. So each version of the engine's sources gets a cache folder of its own.
"""

import hashlib
import os
import shutil
import time
from contextlib import suppress
from pathlib import Path

from .. import engine
from .folders import cache_folder

_VARIABLE = "NUMBA_CACHE_DIR"
_KEPT_UNUSED_S = 30 * 24 * 3600  # Long enough for two installed versions to share the cache.


def prepare_kernel_cache() -> None:
    """Call this before numba is imported. Child processes inherit the choice."""
    if os.environ.get(_VARIABLE):
        return
    folder = cache_folder() / "kernels" / fingerprint(Path(engine.__file__).parent)
    os.environ[_VARIABLE] = str(folder)
    with suppress(OSError):  # Where this folder cannot be written, numba finds another.
        folder.mkdir(parents=True, exist_ok=True)
        os.utime(folder)
        _remove_unused(folder.parent)


def kernels_are_cached() -> bool:
    """False on a first start, when compiling will take long enough to be worth a word."""
    folder = os.environ.get(_VARIABLE)
    return folder is not None and any(Path(folder).glob("*/*.nbc"))


def fingerprint(sources: Path) -> str:
    digest = hashlib.sha256()
    for source in sorted(sources.rglob("*.py")):
        digest.update(source.relative_to(sources).as_posix().encode())
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _remove_unused(versions: Path) -> None:
    for folder in versions.iterdir():
        if time.time() - folder.stat().st_mtime > _KEPT_UNUSED_S:
            shutil.rmtree(folder, ignore_errors=True)
