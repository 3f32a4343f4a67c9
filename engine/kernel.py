"""How the engine uses numba: a few decorators, state as records, and a little shared arithmetic."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float32]
Record: TypeAlias = Any  # One element of a structured array; its dtype names the fields.
Records: TypeAlias = NDArray[Any]
F = TypeVar("F", bound=Callable[..., Any])

f32 = np.float32
_OPTIONS = {"fastmath": True, "error_model": "numpy", "no_cfunc_wrapper": True}
SILENCE_DB = -120.0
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


def record(**fields: Any) -> np.dtype[Any]:
    """A record type. A field is a type, or a type and a shape."""
    return np.dtype(list(fields.items()), align=True)


def vector(**sizes: int | np.dtype[Any]) -> np.dtype[Any]:
    """A record of named floats, or of other vectors, that its field `row` reads as one row."""

    def kind(size: int | np.dtype[Any]) -> Any:
        return size if isinstance(size, np.dtype) else f32 if size == 1 else (f32, size)

    named = record(**{name: kind(size) for name, size in sizes.items()})
    fields: Any = named.fields
    return np.dtype(
        {
            "names": [*sizes, "row"],
            "formats": [*(fields[name][0] for name in sizes), (f32, named.itemsize // 4)],
            "offsets": [*(fields[name][1] for name in sizes), 0],
        },
        align=True,
    )


def new(dtype: np.dtype[Any], count: int = 1) -> Records:
    return np.zeros(count, dtype)


@stage
def dot(first: Floats, second: Floats, count: int) -> float:
    total = f32(0)
    for index in range(count):
        total += first[index] * second[index]
    return total  # type: ignore[return-value]


@stage
def copy(source: Floats, target: Floats) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@stage
def clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@stage
def decibels(power: float | f32) -> float:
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
