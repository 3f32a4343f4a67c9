"""A fixed-size FFT, because numba has none and a call to numpy's would cost more than a frame."""

from collections.abc import Callable

import numpy as np

from ..kernel import Floats, Record, f32, record, stage

# 512 points as 32 rows of 16. Every butterfly then works on whole rows, which vectorises.
_ROWS, _COLUMNS = 32, 16
SIZE = _ROWS * _COLUMNS

FOURIER = record(
    in_real=(f32, SIZE), in_imag=(f32, SIZE), out_real=(f32, SIZE), out_imag=(f32, SIZE)
)

_TURNS = np.exp(-2j * np.pi * np.arange(SIZE) / SIZE)
_COS, _SIN = _TURNS.real.astype(f32), _TURNS.imag.astype(f32)


def _bit_reversed(count: int) -> list[int]:
    bits = count.bit_length() - 1
    return [int(f"{index:0{bits}b}"[::-1], 2) for index in range(count)]


_ROW_BIN, _COLUMN_BIN = np.array(_bit_reversed(_ROWS)), np.array(_bit_reversed(_COLUMNS))
_BETWEEN = _TURNS[np.outer(_ROW_BIN, np.arange(_COLUMNS))].ravel()
_BETWEEN_COS, _BETWEEN_SIN = _BETWEEN.real.astype(f32), _BETWEEN.imag.astype(f32)
# Where `transform` leaves each bin.
POSITION = np.argsort((_ROW_BIN + _ROWS * _COLUMN_BIN[:, None]).ravel()).astype(np.uint16)


def _down_the_columns(rows: int, width: int) -> Callable[[Floats, Floats], None]:
    """A radix-2 transform of each column, with its sizes known to the compiler."""

    @stage
    def butterflies(real: Floats, imag: Floats) -> None:
        span = rows // 2
        while span:
            for row in range(rows):
                if row & span:
                    continue
                turn = (row & (span - 1)) * (SIZE // 2 // span)
                cos, sin = _COS[turn], _SIN[turn]
                top_real, top_imag = real[row * width :], imag[row * width :]
                low_real, low_imag = real[(row + span) * width :], imag[(row + span) * width :]
                for column in range(width):
                    apart_real = top_real[column] - low_real[column]
                    apart_imag = top_imag[column] - low_imag[column]
                    top_real[column] += low_real[column]
                    top_imag[column] += low_imag[column]
                    low_real[column] = apart_real * cos - apart_imag * sin
                    low_imag[column] = apart_real * sin + apart_imag * cos
            span //= 2

    return butterflies


_first_pass = _down_the_columns(_ROWS, _COLUMNS)
_second_pass = _down_the_columns(_COLUMNS, _ROWS)


@stage
def transform(fourier: Record) -> None:
    """Leave bin k at POSITION[k] of the output. The input is spoilt."""
    real, imag = fourier.in_real, fourier.in_imag
    _first_pass(real, imag)
    for row in range(_ROWS):
        for column in range(_COLUMNS):
            old, moved = row * _COLUMNS + column, column * _ROWS + row
            cos, sin = _BETWEEN_COS[old], _BETWEEN_SIN[old]
            fourier.out_real[moved] = real[old] * cos - imag[old] * sin
            fourier.out_imag[moved] = real[old] * sin + imag[old] * cos
    _second_pass(fourier.out_real, fourier.out_imag)
