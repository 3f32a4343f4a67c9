"""Weighs each candidate's cues with a small fitted perceptron, and picks the played pitch."""

import math

import numpy as np

from ..kernel import Record, f32, record, stage
from ..nn.dense import LINEAR, RECTIFIED, dense, dense_layer
from ..nn.lstm import softmax
from ..timebase import RATE_HZ
from .autocorrelation import refine
from .candidates import MOST
from .features import CUES
from .inharmonic import lone_partial

CUE_COUNT = CUES["row"].shape[0]
WIDTH = 64

RANKER_WEIGHTS = record(
    first=dense_layer(CUE_COUNT, WIDTH),
    second=dense_layer(WIDTH, WIDTH),
    score=dense_layer(WIDTH, 1),
)

RANKING = record(
    cues=CUES,
    rows=(f32, (MOST, CUE_COUNT)),
    first=(f32, WIDTH),
    second=(f32, WIDTH),
    chances=(f32, MOST + 1),  # Of each candidate, and after the last, of none.
    best=np.int64,
    runner_up=np.int64,  # The same as `best` if there is no other.
    lag=np.float64,
    pitch=np.float64,  # As a MIDI note number, with A4 at 440 Hz.
)


@stage
def pitch_of(lag: float) -> float:
    return 69 + 12 * math.log2(RATE_HZ / 440 / lag)


@stage
def rank(
    ranking: Record, weights: Record, candidates: Record, correlator: Record, spectrum: Record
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
    ranking.best, ranking.runner_up = best, runner_up
    lag = candidates.lags[best]
    ranking.lag = lone_partial(spectrum, correlator, lag) or refine(correlator.history, lag)
    ranking.pitch = pitch_of(ranking.lag)
