"""A second fitted network, which reads the live one's trace backwards, from the future."""

import math

from ..kernel import Floats, Record, Records, copy, f32, record, stage, vector
from ..nn.dense import LINEAR, RECTIFIED, dense, dense_layer
from ..nn.lstm import memory_layer, remember_step, softmax
from ..notes import network

TRACE = network.WIDTH + network.CELLS
WIDTH, CELLS, HEAD = 48, 64, 48
STRIDE = 2  # Its memory steps on every second frame, which halves its cost.

REVIEW = vector(place=network.PLACES, onset=1)  # As in the live verdict; the chance of an onset.

HINDSIGHT_WEIGHTS = record(
    first=dense_layer(TRACE, WIDTH),
    memory=memory_layer(WIDTH, CELLS),
    head=dense_layer(TRACE + CELLS, HEAD),
    review=dense_layer(HEAD, REVIEW["row"].shape[0]),
)

HINDSIGHT = record(
    row=(f32, WIDTH + CELLS),
    cells=(f32, CELLS),
    gates=(f32, 4 * CELLS),
    both=(f32, TRACE + CELLS),
    head=(f32, HEAD),
)


@stage
def look_back(hindsight: Record, weights: Record, traces: Floats, reviews: Records) -> None:
    """Review every frame, last first. `hindsight` must be new."""
    for frame in range(len(traces) - 1, -1, -1):
        if frame % STRIDE == STRIDE - 1:
            dense(weights.first, traces[frame], hindsight.row, RECTIFIED)
            remember_step(weights.memory, hindsight.row, hindsight.cells, hindsight.gates)
            copy(hindsight.row[WIDTH:], hindsight.both[TRACE:])
        copy(traces[frame], hindsight.both)
        dense(weights.head, hindsight.both, hindsight.head, RECTIFIED)
        review = reviews[frame]
        dense(weights.review, hindsight.head, review.row, LINEAR)
        softmax(review.place[:])
        review.onset = 1 / (1 + math.exp(min(-review.onset, 30.0)))
