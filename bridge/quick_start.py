"""Loading numba is most of a start, and most of a short command. This takes a third off it."""

import atexit
import gc
import importlib
import sys
from contextlib import suppress
from typing import Any

from .kernel_cache import prepare_kernel_cache

_UNUSED = "scipy.linalg"
_USUAL_THRESHOLDS = gc.get_threshold()
_OBJECTS_PER_COLLECTION = 100_000  # Python's own is some hundreds.


def load_numba_quickly() -> None:
    """Call this after `prepare_kernel_cache`, and before importing a kernel."""
    # Numba makes many objects that live for ever, and each collection would search them all.
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    atexit.register(gc.freeze)
    # It also imports SciPy's linear algebra to learn if np.convolve, which no kernel uses, can
    # have BLAS. An import of a module that stands as None fails at once, and numba does without.
    modules: dict[str, Any] = sys.modules
    if _UNUSED in modules:
        return
    modules[_UNUSED] = None
    try:
        with suppress(ImportError):
            importlib.import_module("numba.np.arraymath")
    finally:
        del modules[_UNUSED]


def load_engine() -> None:
    """A new process that needs the engine calls this before it imports it."""
    prepare_kernel_cache()
    load_numba_quickly()


def keep_collections_short() -> None:
    """Call this before real-time work: a search of all that was loaded would take many blocks."""
    gc.freeze()
    gc.set_threshold(*_USUAL_THRESHOLDS)
