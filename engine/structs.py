"""The kernels' state: classes whose annotations lay out a numpy record, as a C struct's do.

A kernel is given the record itself. Plain Python reads and writes it through an instance.
"""

from collections.abc import Iterator
from typing import (
    TYPE_CHECKING,
    Annotated,
    Any,
    ClassVar,
    Protocol,
    TypeAlias,
    TypeVar,
    get_args,
    get_origin,
    overload,
)

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float32]
Doubles: TypeAlias = NDArray[np.float64]
Single: TypeAlias = Annotated[float, np.float32]
Records: TypeAlias = NDArray[Any]  # A structured array, as plain Python sees it.

_CACHE_LINE, _LONG = 64, 512  # In bytes. No field of a Vector may be long, or it would have gaps.

Row = TypeVar("Row", covariant=True)


class Rows(Protocol[Row]):
    """A structured array, as a kernel sees it."""

    @overload
    def __getitem__(self, index: int, /) -> Row: ...
    @overload
    def __getitem__(self, index: slice, /) -> "Rows[Row]": ...
    def __iter__(self) -> Iterator[Row]: ...
    def __len__(self) -> int: ...


def _is_struct(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, Struct)


def _dtype_of(kind: Any) -> Any:
    if get_origin(kind) is not Annotated:
        return kind.dtype if _is_struct(kind) else {int: np.int64}.get(kind, kind)
    base, detail = get_args(kind)
    return {Floats: (np.float32, detail), Doubles: (np.float64, detail)}.get(base, detail)


def _layout(fields: dict[str, Any]) -> np.dtype[Any]:
    """As in C, but a long field starts on a cache line, so that no vector load straddles two."""
    formats, offsets, end, widest = [np.dtype(each) for each in fields.values()], [], 0, 1
    for kind in formats:
        alignment = _CACHE_LINE if kind.itemsize >= _LONG else kind.alignment
        offsets.append(end + -end % alignment)
        end, widest = offsets[-1] + kind.itemsize, max(widest, alignment)
    layout: Any = {"names": list(fields), "formats": formats, "offsets": offsets}
    dtype: np.dtype[Any] = np.dtype(layout | {"itemsize": end + -end % widest}, align=True)
    return dtype


class Struct:
    """A field is a number, a Struct, `Annotated[Floats, shape]` or `Annotated[type, dtype]`."""

    dtype: ClassVar[np.dtype[Any]]
    array: Records  # Of this one record, to pass to a kernel.

    def __init_subclass__(cls) -> None:
        cls.dtype = _layout({name: _dtype_of(kind) for name, kind in cls.__annotations__.items()})

    def __init__(self, array: Records | None = None) -> None:
        """All zeros, or a view of `array`."""
        vars(self)["array"] = self.zeros(1) if array is None else array

    @classmethod
    def zeros(cls, count: int) -> Records:
        if cls.dtype.itemsize < _LONG:
            return np.zeros(count, cls.dtype)
        memory = np.zeros(count * cls.dtype.itemsize + _CACHE_LINE, np.uint8)
        return np.ndarray(count, cls.dtype, memory, -memory.ctypes.data % _CACHE_LINE)

    if not TYPE_CHECKING:  # Or any misspelt field would pass.

        def __getattr__(self, name: str) -> Any:
            if name not in self.dtype.fields:
                raise AttributeError(f"{type(self).__name__} has no field {name}")
            kind = type(self).__annotations__.get(name)
            return kind(self.array[name]) if _is_struct(kind) else self.array[name][0]

        def __setattr__(self, name: str, value: Any) -> None:
            self.array[name] = value


class Vector(Struct):
    """Named 32-bit floats that a neural network reads or writes as one `row`."""

    if TYPE_CHECKING:  # They are no fields.
        width: ClassVar[int]
        row: Floats

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.width = cls.dtype.itemsize // 4
        fields: dict[str, Any] = dict(cls.dtype.fields or {})
        fields["row"] = ((np.float32, cls.width), 0)
        formats, offsets = zip(*fields.values(), strict=True)
        layout: Any = {"names": list(fields), "formats": formats, "offsets": offsets}
        cls.dtype = np.dtype(layout, align=True)

    @classmethod
    def columns(cls, name: str) -> slice:
        """Where a field lies in the row."""
        fields: Any = cls.dtype.fields
        kind, start = fields[name]
        return slice(start // 4, (start + kind.itemsize) // 4)
