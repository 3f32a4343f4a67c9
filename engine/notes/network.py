"""The fitted decision: from each frame's features, which note is being played, and since when.

It never names a note. It says how far the note lies from the frame's pitch, and in which octave,
so what it learns in one key serves in the others.
"""

from typing import Annotated

import numpy as np

from ..kernel import stage
from ..nn.dense import LINEAR, RECTIFIED, Layer, dense, dense_layer
from ..nn.lstm import lstm_layer, lstm_step
from ..nn.softmax import softmax
from ..structs import Floats, Single, Struct, Vector
from .features import NoteFeatures
from .tonality import OFFSETS, Expectation

WIDTH, CELLS, HEAD = 128, 128, 64

ELSEWHERE, SILENT = len(OFFSETS), len(OFFSETS) + 1
OUTCOMES = len(OFFSETS) + 2
NEAR = 0.6  # Offsets within this have an estimate of the note's age to themselves.
AGES_S = np.array([0, 0.012, 0.024, 0.04, 0.06, 0.084, 0.112, 0.15, 0.2, 0.3])  # Bins' starts.
OCTAVES = (-12, 0, 12)  # What may have to be added to the ranker's pitch.
_SAME_OCTAVE = OCTAVES.index(0)
LOUDEST_S, ATTACK_S = 0.025, 0.15  # A note's level is that of its loudest moment, this early in it.
RISE_UNIT_DB = 10.0
COSINES, SINES = np.cos(2 * np.pi * OFFSETS), np.sin(2 * np.pi * OFFSETS)


class Posterior(Vector):
    # The chance of each offset, of a note elsewhere, and of no note.
    offsets: Annotated[Floats, OUTCOMES]
    age_if_near: Annotated[Floats, len(AGES_S)]
    age_if_apart: Annotated[Floats, len(AGES_S)]
    rise: Single  # The note's level, over this frame's.
    # In concert pitch, in the player's own tuning, and in the pitches that they have used.
    prior_weights: Annotated[Floats, 3]
    octave: Annotated[Floats, len(OCTAVES)]


class NetworkWeights(Struct):
    first: Annotated[Layer, dense_layer(NoteFeatures.width, WIDTH)]
    lstm: Annotated[Layer, lstm_layer(WIDTH, CELLS)]
    head: Annotated[Layer, dense_layer(WIDTH + CELLS, HEAD)]
    posterior: Annotated[Layer, dense_layer(HEAD, Posterior.width)]


class Network(Struct):
    hidden: Annotated[Floats, WIDTH + CELLS]  # The first layer's output, then the LSTM's.
    cells: Annotated[Floats, CELLS]
    gates: Annotated[Floats, 4 * CELLS]
    head: Annotated[Floats, HEAD]
    posterior: Posterior
    shift: int  # One of OCTAVES. The posterior's offsets count from the pitch with this added.


@stage
def _favour_expected(posterior: Posterior, expectation: Expectation) -> None:
    concert, own, familiar = (
        posterior.prior_weights[0],
        posterior.prior_weights[1],
        posterior.prior_weights[2],
    )
    cosine = concert * expectation.note_phase[0] + own * expectation.own_phase[0]
    sine = concert * expectation.note_phase[1] + own * expectation.own_phase[1]
    for index in range(len(OFFSETS)):
        on_note = cosine * COSINES[index] - sine * SINES[index]
        posterior.offsets[index] += on_note + familiar * expectation.histogram[index]


@stage
def settle_octave(offsets: Floats, octave: Floats) -> int:
    """The shift that is more likely than not, or else 0. Other octaves then count as elsewhere."""
    softmax(octave)
    near, chosen = 1 - offsets[ELSEWHERE] - offsets[SILENT], _SAME_OCTAVE
    for index in range(len(OCTAVES)):
        chosen = index if near * octave[index] > 0.5 else chosen
    for index in range(ELSEWHERE):
        offsets[index] *= octave[chosen]
    offsets[ELSEWHERE] += near * (1 - octave[chosen])
    return OCTAVES[chosen]


@stage
def run_network(network: Network, weights: NetworkWeights, features: NoteFeatures) -> None:
    dense(weights.first, features.row, network.hidden, RECTIFIED)
    lstm_step(weights.lstm, network.hidden, network.cells, network.gates)
    dense(weights.head, network.hidden, network.head, RECTIFIED)
    posterior = network.posterior
    dense(weights.posterior, network.head, posterior.row, LINEAR)
    _favour_expected(posterior, features.expectation)
    softmax(posterior.offsets[:])  # As slices, they share one compiled softmax.
    softmax(posterior.age_if_near[:])
    softmax(posterior.age_if_apart[:])
    network.shift = settle_octave(posterior.offsets[:], posterior.octave[:])
