"""The fitted decision: from each frame's evidence, which note is being played, and since when.

It never names a note. It says how far the note lies from the frame's pitch, so it treats all
keys and tunings alike.
"""

import numpy as np

from ..dense import LINEAR, RECTIFIED, dense, dense_layer
from ..kernel import Floats, Record, f32, record, stage, vector
from ..layers import memory_layer, remember_step, softmax
from .onsets import EVIDENCE

EVIDENCE_COUNT = EVIDENCE["row"].shape[0]
WIDTH, CELLS, HEAD = 96, 96, 64

# The note's pitch minus the frame's, in semitones. A singer may scoop from this far away.
OFFSETS = np.linspace(-2.5, 2.5, 21)
ELSEWHERE, SILENT = len(OFFSETS), len(OFFSETS) + 1
PLACES = len(OFFSETS) + 2
NEAR = 0.6  # Offsets within this have an estimate of the note's age to themselves.
AGES_S = np.array([0, 0.012, 0.024, 0.04, 0.06, 0.084, 0.112, 0.15, 0.2, 0.3])  # Bins' starts.
RISE_UNIT_DB = 10.0

VERDICT = vector(
    place=PLACES,  # The chance of each offset, of a note elsewhere, and of no note.
    age_if_near=len(AGES_S),
    age_if_apart=len(AGES_S),
    rise=1,  # How much louder the attack will yet get.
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
def weigh(network: Record, weights: Record, evidence: Floats) -> None:
    dense(weights.first, evidence, network.trace, RECTIFIED)
    remember_step(weights.memory, network.trace, network.cells, network.gates)
    dense(weights.head, network.trace, network.head, RECTIFIED)
    verdict = network.verdict
    dense(weights.verdict, network.head, verdict.row, LINEAR)
    softmax(verdict.place[:])  # As slices, they share one compiled softmax.
    softmax(verdict.age_if_near[:])
    softmax(verdict.age_if_apart[:])
