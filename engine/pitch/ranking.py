"""Weighs each candidate's features with a small fitted perceptron, and picks the played pitch."""

import math
from typing import Annotated

from ..dsp.spectrum import Spectrum
from ..kernel import stage
from ..nn.dense import LINEAR, RECTIFIED, Layer, dense, dense_layer
from ..nn.softmax import softmax
from ..structs import Floats, Struct
from ..timebase import RATE_HZ
from .autocorrelation import Correlator, refine
from .candidates import MOST, Candidates
from .features import PitchFeatures
from .inharmonic import lone_partial

WIDTH = 64
_EXACT, _NO_PLAYER = 0.999, 0.9  # A test tone is so steady that it may be taken for hum.


class RankerWeights(Struct):
    first: Annotated[Layer, dense_layer(PitchFeatures.width, WIDTH)]
    second: Annotated[Layer, dense_layer(WIDTH, WIDTH)]
    score: Annotated[Layer, dense_layer(WIDTH, 1)]


class Ranking(Struct):
    features: PitchFeatures
    rows: Annotated[Floats, (MOST, PitchFeatures.width)]
    first: Annotated[Floats, WIDTH]
    second: Annotated[Floats, WIDTH]
    chances: Annotated[Floats, MOST + 1]  # Of each candidate, and after the last, of none.
    best: int
    runner_up: int  # The same as `best` if there is no other.
    lag: float
    pitch: float  # As a MIDI note number, with A4 at 440 Hz.


@stage
def pitch_of(lag: float) -> float:
    return 69 + 12 * math.log2(RATE_HZ / 440 / lag)


@stage
def rank(
    ranking: Ranking,
    weights: RankerWeights,
    candidates: Candidates,
    correlator: Correlator,
    spectrum: Spectrum,
) -> None:
    count, chances = candidates.count, ranking.chances
    for index in range(count):
        dense(weights.first, ranking.rows[index], ranking.first, RECTIFIED)
        dense(weights.second, ranking.first, ranking.second, RECTIFIED)
        dense(weights.score, ranking.second, chances[index:], LINEAR)
    chances[count] = 0
    softmax(chances[: count + 1])
    best = runner_up = 0
    for index in range(1, count):
        if chances[index] > chances[best]:
            best, runner_up = index, best
        elif runner_up == best or chances[index] > chances[runner_up]:
            runner_up = index
    if candidates.clarity > _EXACT and chances[count] > _NO_PLAYER:
        best = 0  # The clearest. Among periods that all score nothing, the best is an accident.
    ranking.best, ranking.runner_up = best, runner_up
    lag = candidates.lags[best]
    ranking.lag = lone_partial(spectrum, correlator, lag) or refine(correlator.history, lag)
    ranking.pitch = pitch_of(ranking.lag)
