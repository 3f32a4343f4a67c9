"""A long short-term memory (LSTM) layer."""

from typing import Any

import numpy as np

from ..kernel import f32, stage
from ..structs import Floats
from .dense import LINEAR, Layer, dense, dense_layer


def lstm_layer(inputs: int, cells: int) -> np.dtype[Any]:
    """An LSTM. It reads its inputs and then its own last output, from one row."""
    return dense_layer(inputs + cells, 4 * cells)


@stage
def _tanh(value: Any) -> Any:
    """Lambert's continued fraction, cut short: good to 1e-4, and it vectorises."""
    x = min(max(value, f32(-4.97)), f32(4.97))
    square = x * x
    above = x * (f32(135135) + square * (f32(17325) + square * (f32(378) + square)))
    return above / (f32(135135) + square * (f32(62370) + square * (f32(3150) + square * f32(28))))


@stage
def lstm_step(layer: Layer, row: Floats, cells: Floats, gates: Floats) -> None:
    """Advance an LSTM by one step. Its output replaces the end of `row`."""
    size = len(cells)
    dense(layer, row, gates, LINEAR)
    admit, keep, offer, show = gates, gates[size:], gates[2 * size :], gates[3 * size :]
    half = f32(0.5)
    for cell in range(size):
        kept = (half + half * _tanh(half * keep[cell])) * cells[cell]
        cells[cell] = kept + (half + half * _tanh(half * admit[cell])) * _tanh(offer[cell])
    output = row[len(row) - size :]
    for cell in range(size):
        output[cell] = (half + half * _tanh(half * show[cell])) * _tanh(cells[cell])
