"""Wires the signal stages together: one hop of sound in, one frame's evidence out."""

import numpy as np

from .dsp.gate import GATE, measure_level, update_gate
from .dsp.history import HIGH_PASS, HISTORY, LENGTH, remember, remove_rumble, soften, tune_high_pass
from .dsp.novelty import NOVELTY, update_novelty
from .dsp.resample import RESAMPLER
from .dsp.spectrum import BINS, SPECTRUM, update_spectrum
from .kernel import SILENCE_DB, Record, Records, copy, f32, new, record, stage
from .music import hz_of, pitch_of_hz
from .notes.features import ONSETS, gather_evidence
from .notes.foreground import forget_player
from .notes.tonality import forget_tonality
from .pitch.autocorrelation import CORRELATOR, LAGS, MIN_LAG, correlate
from .pitch.cancellation import ECHO, cancel_echo
from .pitch.candidates import CANDIDATES, propose
from .pitch.features import describe
from .pitch.octave import clip_spectrum
from .pitch.ranking import RANKING, rank
from .pitch.yin import YIN, update_yin
from .settings import SOURCES, Settings
from .timebase import HIGHEST_NOTE, RATE_HZ

_MARGIN = 2 ** (1 / 12)  # The search runs a semitone past each end of the range.
# It also takes in the octave above, or a note there would be heard an octave lower, in range.
_HEADROOM, _TOP_HZ = 2, hz_of(HIGHEST_NOTE)
_RUMBLE_BELOW = 0.7  # Of the lowest note's frequency.

EAR = record(
    resampler=RESAMPLER,
    high_pass=HIGH_PASS,
    history=HISTORY,
    gate=GATE,
    spectrum=SPECTRUM,
    novelty=NOVELTY,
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
    forget(ear[0])
    return ear


def _set_lags(correlator: Record, lags: int) -> None:
    if lags != correlator["lags"]:
        correlator["products"][:, lags:] = correlator["quick"][:, lags:] = 0
    correlator["lags"] = lags


def tune_ear(ear: Record, settings: Settings) -> None:
    """Takes hold at the next frame, and may be called while a note sounds."""
    lowest_hz, highest_hz = (
        hz_of(note, settings.a4_hz) for note in (settings.lowest_note, settings.highest_note)
    )
    longest = min(LAGS, int(RATE_HZ * _MARGIN / lowest_hz) + 4)
    _set_lags(ear["correlator"], min(LAGS, 2 * longest))
    _set_lags(ear["echo"]["correlator"], longest)
    ear["candidates"]["longest"] = longest
    ear["candidates"]["shortest"] = np.clip(
        int(RATE_HZ / _MARGIN / min(_HEADROOM * highest_hz, _TOP_HZ)), MIN_LAG, longest - 3
    )
    ear["gate"]["threshold_db"] = settings.gate_db
    ear["onsets"]["source"] = SOURCES.index(settings.source)
    ear["onsets"]["foreground"]["is_on"] = settings.ignore_background
    ear["onsets"]["tonality"]["reference"] = pitch_of_hz(settings.a4_hz) - 69
    tune_high_pass(ear["high_pass"], _RUMBLE_BELOW * lowest_hz, settings.gain_db)


def forget(ear: Record) -> None:
    """Drop what has been learned of the player."""
    forget_player(ear["onsets"]["foreground"])
    forget_tonality(ear["onsets"]["tonality"])


@stage
def hear(ear: Record, ranker: Record) -> None:
    """Run every stage on the resampler's newest hop."""
    hop = ear.resampler.hop
    remove_rumble(ear.high_pass, hop)
    remember(ear.history, hop)
    measure_level(ear.gate, ear.history)
    update_spectrum(ear.spectrum, ear.history)
    update_novelty(ear.novelty, ear.spectrum)
    clip_spectrum(ear.spectrum, ear.clipped_spectrum)

    soften(ear.history, hop)
    correlate(ear.correlator, hop)
    update_yin(ear.yin, ear.correlator, ear.candidates.shortest, ear.candidates.longest)
    cancel_echo(ear.echo, ear.correlator.history, ear.yin)
    propose(ear.candidates, ear.correlator, ear.yin, ear.echo, ear.novelty)
    update_gate(ear.gate, ear.history, ear.yin.confidence)

    for index in range(ear.candidates.count):
        describe(ear.ranking.cues, ear, ear.candidates.lags[index])
        copy(ear.ranking.cues.row, ear.ranking.rows[index])
    rank(ear.ranking, ranker, ear.candidates, ear.correlator, ear.spectrum)
    gather_evidence(ear.onsets, ear)
