"""A dense layer in 16-bit arithmetic, which is four times as quick as in floats.

Processors can multiply pairs of 16-bit numbers and add each pair in one instruction. Numba's loops
never compile to that, so this one is spelt out for LLVM, in vector operations that any processor
can run.
"""

from collections.abc import Callable, Iterable
from typing import Any, Protocol

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from ..structs import Floats

STEPS_PER_WEIGHT = 256  # A weight of 1 is stored as this.
_STEPS_PER_INPUT = 1024
_LARGEST_INPUT = 31.0  # The most that 16 bits then hold.
_LANES = 32  # Outputs that are summed side by side.

_FLOAT, _SHORT, _INT = ir.FloatType(), ir.IntType(16), ir.IntType(32)


class Layer(Protocol):
    """A record of the type that `dense_layer` gives."""

    def __getitem__(self, field: str, /) -> NDArray[Any]: ...
    def __setitem__(self, field: str, values: NDArray[Any], /) -> None: ...


def dense_layer(inputs: int, outputs: int) -> np.dtype[Any]:
    assert inputs % 2 == 0, "Inputs are taken in pairs."
    groups = -(-outputs // _LANES)
    shape = (groups, inputs // 2, _LANES, 2)
    return np.dtype([("weight", np.int16, shape), ("bias", np.float32, outputs)], align=True)


def fill_layer(layer: Layer, weight: NDArray[Any], bias: NDArray[Any]) -> None:
    """Both are in steps, and `weight` has a row for each input."""
    padded = np.pad(weight, ((0, 0), (0, -len(bias) % _LANES)))
    layer["weight"] = padded.reshape(len(weight) // 2, 2, -1, _LANES).transpose(2, 0, 3, 1)
    layer["bias"] = bias / STEPS_PER_WEIGHT


def read_layer(layer: Layer) -> tuple[NDArray[Any], NDArray[Any]]:
    """Copies of what `fill_layer` was given."""
    bias, groups = layer["bias"] * STEPS_PER_WEIGHT, len(layer["weight"])
    return layer["weight"].transpose(1, 3, 0, 2).reshape(-1, groups * _LANES)[:, : len(bias)], bias


def _at(code: Any, start: Any, index: Any, kind: Any) -> Any:
    return code.gep(code.bitcast(start, kind.as_pointer()), [index])


def _pick(code: Any, vector: Any, lanes: Iterable[int]) -> Any:
    chosen = list(lanes)
    return code.shuffle_vector(vector, vector, ir.VectorType(_INT, len(chosen))(chosen))


def _bound(code: Any, comparison: str, value: Any, limit: Any) -> Any:
    return code.select(code.fcmp_ordered(comparison, value, limit), value, limit)


def _to_steps(code: Any, inputs: Any, count: int) -> Any:
    steps = cgutils.alloca_once(code, _SHORT, count)
    with cgutils.for_range(code, cgutils.intp_t(count)) as each:
        value = code.load(_at(code, inputs, each.index, _FLOAT))
        value = _bound(code, ">", value, _FLOAT(-_LARGEST_INPUT))
        value = _bound(code, "<", value, _FLOAT(_LARGEST_INPUT))
        scaled = code.fptosi(code.fmul(value, _FLOAT(_STEPS_PER_INPUT)), _SHORT)
        code.store(scaled, _at(code, steps, each.index, _SHORT))
    return steps


def _sum_products(code: Any, weight: Any, steps: Any, groups: int, pairs: int) -> Any:
    lanes, wide = ir.VectorType(_INT, _LANES), ir.VectorType(_INT, 2 * _LANES)
    sums, total = cgutils.alloca_once(code, _INT, groups * _LANES), cgutils.alloca_once(code, lanes)
    with cgutils.for_range(code, cgutils.intp_t(groups)) as group:
        code.store(lanes(None), total)
        with cgutils.for_range(code, cgutils.intp_t(pairs)) as pair:
            place = code.add(code.mul(group.index, cgutils.intp_t(pairs)), pair.index)
            row = code.load(_at(code, weight, place, ir.VectorType(_SHORT, 2 * _LANES)), align=2)
            two = code.load(_at(code, steps, pair.index, ir.VectorType(_SHORT, 2)), align=2)
            both = code.mul(
                code.sext(row, wide), code.sext(_pick(code, two, [0, 1] * _LANES), wide)
            )
            even, odd = (_pick(code, both, range(first, 2 * _LANES, 2)) for first in (0, 1))
            code.store(code.add(code.load(total), code.add(even, odd)), total)
        code.store(code.load(total), _at(code, sums, group.index, lanes), align=4)
    return sums


def _typed_dense(_: Any, layer: Any, inputs: Any, outputs: Any, least: Any) -> Any:
    groups, pairs = layer.typeof("weight").shape[:2]
    (count,) = layer.typeof("bias").shape

    def generate(context: Any, code: Any, signature: Any, given: Any) -> None:
        weight, bias = (
            cgutils.get_record_member(code, given[0], layer.offset(name), _FLOAT)
            for name in ("weight", "bias")
        )
        source, target = (
            context.make_array(signature.args[index])(context, code, given[index]).data
            for index in (1, 2)
        )
        sums = _sum_products(code, weight, _to_steps(code, source, 2 * pairs), groups, pairs)
        with cgutils.for_range(code, cgutils.intp_t(count)) as each:
            value = code.sitofp(code.load(_at(code, sums, each.index, _INT)), _FLOAT)
            value = code.fmul(value, _FLOAT(1 / (STEPS_PER_WEIGHT * _STEPS_PER_INPUT)))
            value = code.fadd(value, code.load(_at(code, bias, each.index, _FLOAT)))
            code.store(_bound(code, ">", value, given[3]), _at(code, target, each.index, _FLOAT))

    return numba.void(layer, inputs, outputs, numba.float32), generate


# In a kernel, dense(layer, inputs, outputs, least) fills the start of `outputs`.
dense: Callable[[Layer, Floats, Floats, float], None] = intrinsic(_typed_dense)
RECTIFIED, LINEAR = 0.0, -1e30  # Values of `least`.
