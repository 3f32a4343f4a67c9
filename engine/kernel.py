"""How the engine uses numba: a few decorators, and a little shared arithmetic."""

import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

from .structs import Floats
from .timebase import SILENCE_DB

F = TypeVar("F", bound=Callable[..., Any])

f32: Any = np.float32  # Keeps a kernel's arithmetic in 32 bits. To mypy, all are floats.
_OPTIONS = {"fastmath": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_SILENCE = 10 ** (SILENCE_DB / 10)


def kernel(function: F) -> F:
    """Compile a function that Python calls. It keeps the GIL, so it never has to win it back."""
    return cast(F, numba.njit(cache=True, **_OPTIONS)(function))


def free_kernel(function: F) -> F:
    """A kernel that lets go of the GIL, so that another can run beside it."""
    return cast(F, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))


def stage(function: F) -> F:
    """Compile a function into the kernels that call it. It cannot allocate."""
    # Counting references costs a fifth of the compile time, and only an array result needs it.
    returns_array = function.__annotations__["return"] is Floats
    return cast(F, register_jitable(_nrt=returns_array, **_OPTIONS)(function))


def strict_stage(function: F) -> F:
    """A stage that may meet NaN and infinity, which the others assume away."""
    return cast(F, register_jitable(fastmath=False)(function))


@stage
def dot(first: Floats, second: Floats, count: int) -> float:
    total: float = f32(0)
    for index in range(count):
        total += first[index] * second[index]
    return total


@stage
def copy(source: Floats, target: Floats) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@stage
def clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@stage
def decibels(power: float) -> float:
    return 10 * math.log10(max(power, 0.0) + _SILENCE)


@stage
def parabola_peak(before: float, at: float, after: float) -> float:
    """Where a parabola through three points turns, in steps from the middle one (Lee, fig. 2)."""
    bend = before + after - 2 * at
    return clamp(0.5 * (before - after) / bend, -1.0, 1.0) if abs(bend) > 1e-12 else 0.0


@stage
def read_between(row: Floats, position: float) -> float:
    """The value of `row` at a fractional index, from the parabola through the nearest three."""
    index = int(position + 0.5)
    step = position - index
    before, at, after = row[index - 1], row[index], row[index + 1]
    return float(at + 0.5 * step * (after - before + step * (before + after - 2 * at)))
