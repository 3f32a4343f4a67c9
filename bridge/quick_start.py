"""Most of a search's time goes on loading numba. This takes a third off the whole command."""

import atexit
import gc
import importlib
import sys
from contextlib import suppress
from typing import Any

_UNUSED = "scipy.linalg"


def load_numba_quickly() -> None:
    # Numba makes many objects that live for ever, and each collection would search them all.
    gc.set_threshold(100_000)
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
