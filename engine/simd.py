"""Sixteen floats at once, for the few loops that numba's compiler leaves slow.

These are LLVM's vector operations, which any processor can run. They work only in a kernel, on
contiguous rows, and check no bounds.
"""

import operator
from collections.abc import Callable
from typing import Any, Protocol

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from .structs import Floats

LANES = 16


class Packed(Protocol):
    def __add__(self, other: "Packed", /) -> "Packed": ...
    def __mul__(self, other: "Packed", /) -> "Packed": ...


class _PackedType(numba.types.Type):  # type: ignore[misc]
    pass


_FLOAT, _INT = ir.FloatType(), ir.IntType(32)
_PACKED, _VECTOR = _PackedType("packed"), ir.VectorType(_FLOAT, LANES)
register_model(_PackedType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _call(code: Any, name: str, *given: Any) -> Any:
    kind = ir.FunctionType(_FLOAT, [each.type for each in given])
    function = cgutils.get_or_insert_function(code.module, kind, f"llvm.{name}")
    return code.call(function, given, fastmath=("fast",))


def _address(context: Any, code: Any, signature: Any, given: Any) -> Any:
    row = signature.args[0]
    assert row.is_contig and row.dtype == numba.float32
    first = context.make_array(row)(context, code, given[0]).data
    return code.bitcast(code.gep(first, [given[1]]), _VECTOR.as_pointer())


def _load(_: Any, row: Any, index: Any) -> Any:
    def generate(context: Any, code: Any, signature: Any, given: Any) -> Any:
        return code.load(_address(context, code, signature, given), align=4)

    return _PACKED(row, numba.intp), generate


def _store(_: Any, row: Any, index: Any, packed: Any) -> Any:
    def generate(context: Any, code: Any, signature: Any, given: Any) -> None:
        code.store(given[2], _address(context, code, signature, given), align=4)

    return numba.void(row, numba.intp, _PACKED), generate


def _broadcast(_: Any, value: Any) -> Any:
    def generate(context: Any, code: Any, signature: Any, given: Any) -> Any:
        first = code.insert_element(_VECTOR(None), given[0], _INT(0))
        return code.shuffle_vector(first, first, ir.VectorType(_INT, LANES)(None))

    return _PACKED(numba.float32), generate


def _define(operation: Callable[..., Any], instruction: str) -> None:
    def result_type(first: Any, second: Any) -> Any:
        return _PACKED if first == second == _PACKED else None

    def generate(context: Any, code: Any, signature: Any, given: Any) -> Any:
        return getattr(code, instruction)(*given, flags=("contract",))

    type_callable(operation)(lambda _: result_type)
    lower_builtin(operation, _PACKED, _PACKED)(generate)


def _sum_lanes(_: Any, packed: Any) -> Any:
    def generate(context: Any, code: Any, signature: Any, given: Any) -> Any:
        return _call(code, f"vector.reduce.fadd.v{LANES}f32", _FLOAT(0), *given)

    return numba.float32(_PACKED), generate


def _larger(_: Any, first: Any, second: Any) -> Any:
    def generate(context: Any, code: Any, signature: Any, given: Any) -> Any:
        return _call(code, "maxnum.f32", *given)

    return numba.float32(numba.float32, numba.float32), generate


def _greater(_: Any, first: Any, second: Any) -> Any:
    def generate(context: Any, code: Any, signature: Any, given: Any) -> Any:
        bits = code.bitcast(code.fcmp_ordered(">", *given), ir.IntType(LANES))
        return code.zext(bits, ir.IntType(64))

    return numba.int64(_PACKED, _PACKED), generate


def _first_lane(_: Any, bits: Any) -> Any:
    def generate(context: Any, code: Any, signature: Any, given: Any) -> Any:
        return code.cttz(given[0], cgutils.false_bit)

    return numba.int64(numba.int64), generate


_define(operator.add, "fadd")
_define(operator.iadd, "fadd")
_define(operator.mul, "fmul")
load: Callable[[Floats, int], Packed] = intrinsic(_load)
store: Callable[[Floats, int, Packed], None] = intrinsic(_store)
broadcast: Callable[[float], Packed] = intrinsic(_broadcast)
sum_lanes: Callable[[Packed], float] = intrinsic(_sum_lanes)
greater: Callable[[Packed, Packed], int] = intrinsic(_greater)  # A bit for each lane.
first_lane: Callable[[int], int] = intrinsic(_first_lane)  # Of those whose bit is set.
# Of two plain floats. A loop that keeps the largest so far is vectorised with this, not with `max`.
larger: Callable[[float, float], float] = intrinsic(_larger)
