"""The two kinds of layer that the fitted decisions are made of."""

from typing import Any

import numpy as np

from .kernel import Floats, Record, f32, record, stage


def dense_layer(inputs: int, outputs: int) -> np.dtype[Any]:
    assert inputs % 4 == 0, "`linear` takes four inputs a pass"
    return record(weight=(f32, (inputs, outputs)), bias=(f32, outputs))


def memory_layer(inputs: int, cells: int) -> np.dtype[Any]:
    """An LSTM. It reads its inputs and then its own last output, from one row."""
    return dense_layer(inputs + cells, 4 * cells)


@stage
def linear(weight: Floats, bias: Floats, inputs: Floats, outputs: Floats) -> None:
    for column in range(len(bias)):
        outputs[column] = bias[column]
    for row in range(0, len(weight), 4):
        x0, x1, x2, x3 = inputs[row], inputs[row + 1], inputs[row + 2], inputs[row + 3]
        w0, w1, w2, w3 = weight[row], weight[row + 1], weight[row + 2], weight[row + 3]
        for column in range(len(bias)):
            outputs[column] += x0 * w0[column] + x1 * w1[column] + x2 * w2[column] + x3 * w3[column]


@stage
def rectified(weight: Floats, bias: Floats, inputs: Floats, outputs: Floats) -> None:
    linear(weight, bias, inputs, outputs)
    for column in range(len(bias)):
        outputs[column] = max(outputs[column], f32(0))


@stage
def _tanh(value: Any) -> Any:
    """Lambert's continued fraction, cut short: good to 1e-4, and it vectorises."""
    x = min(max(value, f32(-4.97)), f32(4.97))
    square = x * x
    above = x * (f32(135135) + square * (f32(17325) + square * (f32(378) + square)))
    return above / (f32(135135) + square * (f32(62370) + square * (f32(3150) + square * f32(28))))


@stage
def remember_step(layer: Record, row: Floats, cells: Floats, gates: Floats) -> None:
    """Advance an LSTM by one step. Its output replaces the end of `row`."""
    size = len(cells)
    linear(layer.weight, layer.bias, row, gates)
    admit, keep, offer, show = gates, gates[size:], gates[2 * size :], gates[3 * size :]
    half = f32(0.5)
    for cell in range(size):
        kept = (half + half * _tanh(half * keep[cell])) * cells[cell]
        cells[cell] = kept + (half + half * _tanh(half * admit[cell])) * _tanh(offer[cell])
    output = row[len(row) - size :]
    for cell in range(size):
        output[cell] = (half + half * _tanh(half * show[cell])) * _tanh(cells[cell])


@stage
def softmax(values: Floats) -> None:
    highest, total = values[0], f32(0)
    for value in values:
        highest = max(highest, value)
    for index in range(len(values)):
        values[index] = np.exp(values[index] - highest)
        total += values[index]
    for index in range(len(values)):
        values[index] /= total
