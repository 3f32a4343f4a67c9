"""Tell the player how far the compiling of the engine has got, on a first start."""

from collections.abc import Callable
from types import FunctionType
from typing import Any

from numba.core import event

_COMPILING = "Compiling the engine for this computer. Later starts will be quick."
_STEPS = 10


class CompileProgress(event.Listener):  # type: ignore[misc]
    """It says nothing if all comes from the cache. A kernel's share is that of its functions."""

    def __init__(self, say: Callable[[str], None]) -> None:
        self._say = say
        self._functions: set[FunctionType] = set()
        self._compiled: set[FunctionType] = set()
        self._steps_said = 0
        event.register("numba:compile", self)

    def on_start(self, compiling: Any) -> None:
        if not self._functions:
            self._say(_COMPILING)
            _gather(compiling.data["dispatcher"].py_func, self._functions)

    def on_end(self, compiling: Any) -> None:
        self._compiled |= {compiling.data["dispatcher"].py_func} & self._functions
        steps = _STEPS * len(self._compiled) // len(self._functions)
        if self._steps_said < steps < _STEPS:
            self._steps_said = steps
            self._say(f"Compiling: {steps / _STEPS:.0%}")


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
