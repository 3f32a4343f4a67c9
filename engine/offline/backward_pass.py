"""A second network, which reads the live one's hidden states backwards, from the future."""

import math
from typing import Annotated

from ..frame import Frame
from ..kernel import copy, stage
from ..nn.dense import LINEAR, RECTIFIED, Layer, dense, dense_layer
from ..nn.lstm import lstm_layer, lstm_step
from ..nn.softmax import softmax
from ..notes import network
from ..notes.network import settle_octave
from ..structs import Floats, Rows, Single, Struct, Vector

HIDDEN = network.WIDTH + network.CELLS
WIDTH, CELLS, HEAD = 48, 64, 48
STRIDE = 2  # Its LSTM steps on every second frame, which halves its cost.


class SmoothedPosterior(Vector):
    offsets: Annotated[Floats, network.OUTCOMES]  # As in the live posterior.
    onset: Single  # The chance of one.
    octave: Annotated[Floats, len(network.OCTAVES)]


class BackwardWeights(Struct):
    first: Annotated[Layer, dense_layer(HIDDEN, WIDTH)]
    lstm: Annotated[Layer, lstm_layer(WIDTH, CELLS)]
    head: Annotated[Layer, dense_layer(HIDDEN + CELLS, HEAD)]
    smoothed: Annotated[Layer, dense_layer(HEAD, SmoothedPosterior.width)]


class BackwardPass(Struct):
    row: Annotated[Floats, WIDTH + CELLS]
    cells: Annotated[Floats, CELLS]
    gates: Annotated[Floats, 4 * CELLS]
    both: Annotated[Floats, HIDDEN + CELLS]
    head: Annotated[Floats, HEAD]


@stage
def run_backward_pass(
    backward: BackwardPass,
    weights: BackwardWeights,
    hidden_rows: Floats,
    frames: Rows[Frame],
    smoothed_rows: Rows[SmoothedPosterior],
) -> None:
    """Smooth every frame's posterior and settle its octave, last first. `backward` must be new."""
    for frame in range(len(hidden_rows) - 1, -1, -1):
        if frame % STRIDE == STRIDE - 1:
            dense(weights.first, hidden_rows[frame], backward.row, RECTIFIED)
            lstm_step(weights.lstm, backward.row, backward.cells, backward.gates)
            copy(backward.row[WIDTH:], backward.both[HIDDEN:])
        copy(hidden_rows[frame], backward.both)
        dense(weights.head, backward.both, backward.head, RECTIFIED)
        smoothed = smoothed_rows[frame]
        dense(weights.smoothed, backward.head, smoothed.row, LINEAR)
        softmax(smoothed.offsets[:])
        shift = settle_octave(smoothed.offsets[:], smoothed.octave[:])
        frames[frame].pitch = frames[frame].ranked_pitch + shift
        smoothed.onset = 1 / (1 + math.exp(min(-smoothed.onset, 30.0)))
