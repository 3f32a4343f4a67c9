"""From a layer's scores to probabilities."""

import numpy as np

from ..kernel import f32, stage
from ..structs import Floats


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
