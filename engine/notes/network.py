"""The fitted decision: from each frame's evidence, which note is being played, and since when.

It never names a note. It says how far the note lies from the frame's pitch, so it treats all
keys alike.
"""

import numpy as np

from ..kernel import Record, f32, record, stage, vector
from ..nn.dense import LINEAR, RECTIFIED, dense, dense_layer
from ..nn.lstm import memory_layer, remember_step, softmax
from .features import EVIDENCE
from .tonality import OFFSETS

EVIDENCE_COUNT = EVIDENCE["row"].shape[0]
WIDTH, CELLS, HEAD = 128, 128, 64

ELSEWHERE, SILENT = len(OFFSETS), len(OFFSETS) + 1
PLACES = len(OFFSETS) + 2
NEAR = 0.6  # Offsets within this have an estimate of the note's age to themselves.
AGES_S = np.array([0, 0.012, 0.024, 0.04, 0.06, 0.084, 0.112, 0.15, 0.2, 0.3])  # Bins' starts.
RISE_UNIT_DB = 10.0
COSINES, SINES = np.cos(2 * np.pi * OFFSETS), np.sin(2 * np.pi * OFFSETS)

VERDICT = vector(
    place=PLACES,  # The chance of each offset, of a note elsewhere, and of no note.
    age_if_near=len(AGES_S),
    age_if_apart=len(AGES_S),
    rise=1,  # How much louder the attack will yet get.
    trust=3,  # In the keys, in the player's own tuning, and in the pitches that they have used.
)

NETWORK_WEIGHTS = record(
    first=dense_layer(EVIDENCE_COUNT, WIDTH),
    memory=memory_layer(WIDTH, CELLS),
    head=dense_layer(WIDTH + CELLS, HEAD),
    verdict=dense_layer(HEAD, VERDICT["row"].shape[0]),
)

NETWORK = record(
    trace=(f32, WIDTH + CELLS),  # The first layer's output, then the memory's.
    cells=(f32, CELLS),
    gates=(f32, 4 * CELLS),
    head=(f32, HEAD),
    verdict=VERDICT,
)


@stage
def _favour_expected(verdict: Record, expectation: Record) -> None:
    keys, own, used = verdict.trust[0], verdict.trust[1], verdict.trust[2]
    cosine = keys * expectation.key_phase[0] + own * expectation.own_phase[0]
    sine = keys * expectation.key_phase[1] + own * expectation.own_phase[1]
    for index in range(len(OFFSETS)):
        on_key = cosine * COSINES[index] - sine * SINES[index]
        verdict.place[index] += on_key + used * expectation.used[index]


@stage
def weigh(network: Record, weights: Record, evidence: Record) -> None:
    dense(weights.first, evidence.row, network.trace, RECTIFIED)
    remember_step(weights.memory, network.trace, network.cells, network.gates)
    dense(weights.head, network.trace, network.head, RECTIFIED)
    verdict = network.verdict
    dense(weights.verdict, network.head, verdict.row, LINEAR)
    _favour_expected(verdict, evidence.expectation)
    softmax(verdict.place[:])  # As slices, they share one compiled softmax.
    softmax(verdict.age_if_near[:])
    softmax(verdict.age_if_apart[:])
