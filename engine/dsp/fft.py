"""A 512-point FFT for the kernels, which cannot call numpy's.

It is Pease's form, in which every pass is the same long loop, so the compiler vectorises it.
"""

from typing import Annotated

import numpy as np

from ..kernel import f32, stage
from ..structs import Floats, Struct

_PASSES = 9
SIZE = 1 << _PASSES
_HALF = SIZE // 2


class Fft(Struct):
    in_real: Annotated[Floats, SIZE]
    in_imag: Annotated[Floats, SIZE]
    out_real: Annotated[Floats, SIZE]
    out_imag: Annotated[Floats, SIZE]


_TURNS = np.exp(-2j * np.pi / SIZE * np.array([np.arange(_HALF) >> n << n for n in range(_PASSES)]))
_COS, _SIN = _TURNS.real.astype(f32), _TURNS.imag.astype(f32)
# Where `transform` leaves each bin: at its number with the bits reversed.
POSITION = np.array([int(f"{index:0{_PASSES}b}"[::-1], 2) for index in range(SIZE)], np.uint16)


@stage
def _butterflies(number: int, real: Floats, imag: Floats, to_real: Floats, to_imag: Floats) -> None:
    cos, sin = _COS[number], _SIN[number]
    for index in range(_HALF):
        top_real, low_real = real[index], real[index + _HALF]
        top_imag, low_imag = imag[index], imag[index + _HALF]
        apart_real, apart_imag = top_real - low_real, top_imag - low_imag
        turned_real = apart_real * cos[index] - apart_imag * sin[index]
        turned_imag = apart_real * sin[index] + apart_imag * cos[index]
        to_real[2 * index], to_real[2 * index + 1] = top_real + low_real, turned_real
        to_imag[2 * index], to_imag[2 * index + 1] = top_imag + low_imag, turned_imag


@stage
def transform(fft: Fft) -> None:
    """Leave bin k at POSITION[k] of the output. The input is spoilt."""
    for number in range(_PASSES):
        if number % 2:
            _butterflies(number, fft.out_real, fft.out_imag, fft.in_real, fft.in_imag)
        else:
            _butterflies(number, fft.in_real, fft.in_imag, fft.out_real, fft.out_imag)
