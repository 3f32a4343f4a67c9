"""Tell the player how far the compiling of the engine has got, on a first start."""

from collections.abc import Callable
from types import FunctionType
from typing import Any

from numba.core import event


class CompileProgress(event.Listener):  # type: ignore[misc]
    """It tells nothing if all comes from the cache. A kernel's share is that of its functions."""

    def __init__(self, tell: Callable[[float], None]) -> None:
        self._tell = tell
        self._functions: set[FunctionType] = set()
        self._compiled: set[FunctionType] = set()
        event.register("numba:compile", self)

    def on_start(self, compiling: Any) -> None:
        if not self._functions:
            self._tell(0.0)
            _gather(compiling.data["dispatcher"].py_func, self._functions)

    def on_end(self, compiling: Any) -> None:
        self._compiled |= {compiling.data["dispatcher"].py_func} & self._functions
        self._tell(len(self._compiled) / len(self._functions))


def _gather(function: FunctionType, found: set[FunctionType]) -> None:
    """It, and every function of the same package that it leads to."""
    if function in found:
        return
    found.add(function)
    package = function.__module__.partition(".")[0]
    for name in function.__code__.co_names:
        called = function.__globals__.get(name)
        if isinstance(called, FunctionType) and called.__module__.partition(".")[0] == package:
            _gather(called, found)
