"""Wires the signal stages together: one hop of sound in, one frame's features out."""

from typing import Annotated

from .dsp.gate import Gate, measure_level, update_gate
from .dsp.history import (
    LENGTH,
    HighPass,
    History,
    configure_high_pass,
    push_hop,
    remove_rumble,
    soften,
)
from .dsp.novelty import Novelty, update_novelty
from .dsp.resample import Resampler
from .dsp.spectrum import BINS, Spectrum, update_spectrum
from .kernel import copy, stage
from .music import hz_of, pitch_of_hz
from .notes.features import (
    FeatureExtractor,
    extract_level,
    extract_pitch,
    extract_player,
    extract_timbre,
)
from .notes.foreground import forget_player
from .notes.tonality import forget_tonality
from .pitch.autocorrelation import LAGS, MIN_LAG, Correlator, correlate
from .pitch.cancellation import Canceller, cancel_last_note
from .pitch.candidates import Candidates, propose
from .pitch.features import (
    from_autocorrelation,
    from_clipping,
    from_comb,
    from_novelty,
    from_octave_check,
    from_range_and_gate,
    from_spectrum,
    from_yin_and_residual,
)
from .pitch.octave import clip_spectrum
from .pitch.ranking import RankerWeights, Ranking, rank
from .pitch.yin import Yin, update_yin
from .settings import SOURCES, Settings
from .structs import Floats, Struct
from .timebase import HIGHEST_NOTE, RATE_HZ, SILENCE_DB

_MARGIN = 2 ** (1 / 12)  # The search runs a semitone past each end of the range.
# It also takes in the octave above, or a note there would be heard an octave lower, in range.
_HEADROOM, _TOP_HZ = 2, hz_of(HIGHEST_NOTE)
_RUMBLE_BELOW = 0.7  # Of the lowest note's frequency.


class Analyser(Struct):
    resampler: Resampler
    high_pass: HighPass
    history: History
    gate: Gate
    spectrum: Spectrum
    novelty: Novelty
    correlator: Correlator
    yin: Yin
    canceller: Canceller
    candidates: Candidates
    ranking: Ranking
    extractor: FeatureExtractor
    clipped_samples: Annotated[Floats, LENGTH]
    clipped_spectrum: Annotated[Floats, BINS]


def new_analyser(rate_hz: int) -> Analyser:
    """An analyser that has heard only silence."""
    analyser = Analyser()
    analyser.resampler.rate_hz = rate_hz
    spectrum = analyser.spectrum
    spectrum.fine_db[:] = spectrum.bands_db[:] = analyser.extractor.levels_db[:] = SILENCE_DB
    forget(analyser)
    return analyser


def _set_lags(correlator: Correlator, lags: int) -> None:
    if lags != correlator.lags:
        kept = min(lags, correlator.lags)
        correlator.products[:, kept:] = correlator.quick[:, kept:] = 0
    correlator.lags = lags


def configure_analyser(analyser: Analyser, settings: Settings) -> None:
    """Takes hold at the next frame, and may be called while a note sounds."""
    lowest_hz, highest_hz = (
        hz_of(note, settings.a4_hz) for note in (settings.lowest_note, settings.highest_note)
    )
    longest = min(LAGS, int(RATE_HZ * _MARGIN / lowest_hz) + 4)
    _set_lags(analyser.correlator, min(LAGS, 2 * longest))
    _set_lags(analyser.canceller.correlator, longest)
    analyser.candidates.longest = longest
    shortest = int(RATE_HZ / _MARGIN / min(_HEADROOM * highest_hz, _TOP_HZ))
    analyser.candidates.shortest = min(max(shortest, MIN_LAG), longest - 3)
    analyser.gate.threshold_db = settings.gate_db
    analyser.extractor.source = SOURCES.index(settings.source)
    analyser.extractor.foreground.is_on = settings.ignore_background
    analyser.extractor.tonality.reference = pitch_of_hz(settings.a4_hz) - 69
    configure_high_pass(analyser.high_pass, _RUMBLE_BELOW * lowest_hz, settings.gain_db)


def forget(analyser: Analyser) -> None:
    """Drop what has been learned of the player."""
    analyser.gate.peak_db = analyser.gate.level_db
    forget_player(analyser.extractor.foreground)
    forget_tonality(analyser.extractor.tonality)


@stage
def _describe_candidate(analyser: Analyser, lag: float) -> None:
    features, hz = analyser.ranking.features, RATE_HZ / lag
    clarity = from_autocorrelation(features, analyser.correlator, analyser.candidates, lag)
    history = analyser.correlator.history
    from_clipping(features, history, analyser.clipped_samples, lag)
    from_octave_check(features, analyser.clipped_spectrum, hz, clarity)
    from_spectrum(features, analyser.spectrum, hz)
    from_comb(features, analyser.spectrum, hz)
    from_yin_and_residual(features, analyser.yin, analyser.canceller, lag)
    from_novelty(features, analyser.novelty, hz)
    from_range_and_gate(features, analyser.candidates, analyser.gate, lag)


@stage
def analyse(analyser: Analyser, ranker: RankerWeights) -> None:
    """Run every stage on the resampler's newest hop."""
    hop, history, spectrum = analyser.resampler.hop, analyser.history, analyser.spectrum
    remove_rumble(analyser.high_pass, hop)
    push_hop(history, hop)
    measure_level(analyser.gate, history)
    update_spectrum(spectrum, history)
    update_novelty(analyser.novelty, spectrum)
    clip_spectrum(spectrum, analyser.clipped_spectrum)

    correlator, yin, candidates = analyser.correlator, analyser.yin, analyser.candidates
    soften(history, hop)
    correlate(correlator, hop)
    update_yin(yin, correlator, candidates.shortest, candidates.longest)
    cancel_last_note(analyser.canceller, correlator.history, yin)
    propose(candidates, correlator, yin, analyser.canceller, analyser.novelty)
    update_gate(analyser.gate, history, yin.confidence)

    ranking, extractor = analyser.ranking, analyser.extractor
    for index in range(candidates.count):
        _describe_candidate(analyser, candidates.lags[index])
        copy(ranking.features.row, ranking.rows[index])
    rank(ranking, ranker, candidates, correlator, spectrum)

    extractor.frames += 1
    extract_pitch(extractor, ranking, candidates)
    extract_level(extractor, history, analyser.gate, ranking.lag)
    extract_timbre(extractor, spectrum, analyser.canceller)
    extract_player(extractor, ranking.pitch, yin.confidence)
