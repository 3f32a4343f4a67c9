"""Wires the signal stages together: one hop of sound in, one frame's evidence out."""

import numpy as np

from .kernel import SILENCE_DB, Record, Records, copy, f32, new, record, stage
from .notes.onsets import ONSETS, gather_evidence
from .pitch.autocorrelation import CORRELATOR, LAGS, MIN_LAG, correlate
from .pitch.candidates import CANDIDATES, propose
from .pitch.cues import describe
from .pitch.echo import ECHO, cancel_echo
from .pitch.octave import clip_spectrum
from .pitch.ranking import RANKING, rank
from .pitch.yin import YIN, update_yin
from .settings import SOURCES
from .sound.gate import GATE, measure_level, update_gate
from .sound.history import (
    HIGH_PASS,
    HISTORY,
    LENGTH,
    remember,
    remove_rumble,
    soften,
    tune_high_pass,
)
from .sound.resample import RESAMPLER
from .sound.spectrum import BINS, SPECTRUM, update_spectrum
from .timebase import RATE_HZ

_MARGIN = 2 ** (1 / 12)  # The search runs a semitone past each end of the range.
_RUMBLE_BELOW = 0.7  # Of the lowest note's frequency.

EAR = record(
    resampler=RESAMPLER,
    high_pass=HIGH_PASS,
    history=HISTORY,
    gate=GATE,
    spectrum=SPECTRUM,
    correlator=CORRELATOR,
    yin=YIN,
    echo=ECHO,
    candidates=CANDIDATES,
    ranking=RANKING,
    onsets=ONSETS,
    clipped_samples=(f32, LENGTH),
    clipped_spectrum=(f32, BINS),
)


def new_ear(rate_hz: int) -> Records:
    """An ear that has heard only silence."""
    ear = new(EAR)
    ear["resampler"]["rate_hz"] = rate_hz
    ear["spectrum"]["fine_db"] = ear["spectrum"]["bands_db"] = SILENCE_DB
    ear["onsets"]["levels_db"] = SILENCE_DB
    return ear


def tune_ear(
    ear: Record, lowest_hz: float, highest_hz: float, source: str, gate_db: float, gain_db: float
) -> None:
    """Takes hold at the next frame, and may be called while a note sounds."""
    lags = min(LAGS, int(RATE_HZ * _MARGIN / lowest_hz) + 4)
    for correlator in (ear["correlator"], ear["echo"]["correlator"]):
        if lags != correlator["lags"]:
            correlator["products"][:, lags:] = correlator["quick"][:, lags:] = 0
        correlator["lags"] = lags
    shortest = np.clip(int(RATE_HZ / _MARGIN / highest_hz), MIN_LAG, lags - 3)
    ear["candidates"]["shortest"] = shortest
    ear["gate"]["threshold_db"] = gate_db
    ear["onsets"]["source"] = SOURCES.index(source)
    tune_high_pass(ear["high_pass"], _RUMBLE_BELOW * lowest_hz, gain_db)


@stage
def hear(ear: Record, ranker: Record) -> None:
    """Run every stage on the resampler's newest hop."""
    hop = ear.resampler.hop
    remove_rumble(ear.high_pass, hop)
    remember(ear.history, hop)
    measure_level(ear.gate, ear.history)
    update_spectrum(ear.spectrum, ear.history)
    clip_spectrum(ear.spectrum, ear.clipped_spectrum)

    soften(ear.history, hop)
    correlate(ear.correlator, hop)
    update_yin(ear.yin, ear.correlator, ear.candidates.shortest)
    cancel_echo(ear.echo, ear.correlator.history, ear.yin)
    propose(ear.candidates, ear.correlator, ear.yin, ear.echo)
    update_gate(ear.gate, ear.history, ear.yin.confidence)

    for index in range(ear.candidates.count):
        describe(ear.ranking.cues, ear, ear.candidates.lags[index])
        copy(ear.ranking.cues.row, ear.ranking.rows[index])
    rank(ear.ranking, ranker, ear.candidates, ear.correlator.history)
    gather_evidence(ear.onsets, ear)
