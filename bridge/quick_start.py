"""Keeps Python's garbage collector from slowing a start, or holding up a block."""

import atexit
import gc

from .kernel_cache import prepare_kernel_cache

_USUAL_THRESHOLDS = gc.get_threshold()
_OBJECTS_PER_COLLECTION = 100_000  # Python's own is some hundreds.


def load_numba_quickly() -> None:
    """Call this after `prepare_kernel_cache`, and before importing a kernel."""
    # Numba makes many objects that live for ever, and each collection would search them all.
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    atexit.register(gc.freeze)


def load_engine() -> None:
    """A new process that needs the engine calls this before it imports it."""
    prepare_kernel_cache()
    load_numba_quickly()


def keep_collections_short() -> None:
    """Call this before real-time work: a search of all that was loaded would take many blocks."""
    gc.freeze()
    gc.set_threshold(*_USUAL_THRESHOLDS)
