"""Samples in, frames out: the ear, the network and the tracker, in one compiled loop."""

import numpy as np
from numpy.typing import ArrayLike

from .analyser import forget, hear, new_ear, tune_ear
from .dsp.gate import is_mains_pitch
from .dsp.resample import design_filter, take
from .frame import FRAME
from .kernel import SILENCE_DB, Floats, Record, Records, copy, f32, kernel, new, stage
from .notes.features import EVIDENCE
from .notes.foreground import UNIT_DB
from .notes.network import ELSEWHERE, NETWORK, weigh
from .notes.tracker import TRACKER, set_tracker, track
from .pitch.ranking import pitch_of
from .settings import Settings
from .timebase import FRAME_S, HOP, MAX_INPUT_RATE_HZ, MIN_INPUT_RATE_HZ, RATE_HZ
from .weights import shipped_weights

_STEADY, _SAME_LAG = 0.98, 0.01
_NO_EVIDENCE = new(EVIDENCE, 0)


@stage
def _fill_frame(frame: Record, ear: Record, verdict: Record) -> None:
    ranking, gate = ear.ranking, ear.gate
    hz = RATE_HZ / ranking.lag
    frame.sample, frame.time_s = ear.resampler.taken, (ear.resampler.hops - 1) * FRAME_S
    frame.pitch, frame.hz = ranking.pitch, hz if gate.level_db > SILENCE_DB + 1 else 0.0
    frame.level_db, frame.floor_db = ear.onsets.level_db, gate.floor_db
    frame.centroid_hz = ear.spectrum.centroid_hz
    frame.may_sound = gate.is_open and not (gate.near_floor and is_mains_pitch(hz))
    frame.may_start = gate.level_db > gate.threshold_db
    frame.under_player_db = -UNIT_DB * ear.onsets.evidence.standing.under_player
    confidence = f32(0)
    for chance in verdict.place[:ELSEWHERE]:
        confidence += chance
    # A tone may be no note, such as an echo, and still have a pitch worth showing on a tuner.
    is_steady = ear.yin.confidence > _STEADY and abs(ear.yin.lag / ranking.lag - 1) < _SAME_LAG
    frame.confidence = (ear.yin.confidence if is_steady else min(confidence, 1)) if frame.hz else 0
    frame.voiced = frame.may_sound and frame.confidence > 0.5
    for index in range(ear.candidates.count):
        frame.candidate_pitches[index] = pitch_of(ear.candidates.lags[index])
        frame.candidate_chances[index] = ranking.chances[index]


@kernel
def _listen(
    ears: Records,
    networks: Records,
    trackers: Records,
    weights: Records,
    table: Floats,
    samples: Floats,
    frames: Records,
    evidence: Records,
) -> int:
    ear, network = ears[0], networks[0]
    used = count = 0
    while used < len(samples):
        taken, is_new_hop = take(ear.resampler, table, samples[used:])
        used += taken
        if is_new_hop:
            hear(ear, weights[0].ranker)
            if len(evidence):
                copy(ear.onsets.evidence.row, evidence[count].row)
            else:
                weigh(network, weights[0].network, ear.onsets.evidence)
            _fill_frame(frames[count], ear, network.verdict)
            if not len(evidence):
                track(trackers[0], network.verdict, frames[count])
            count += 1
    return count


def as_samples(block: ArrayLike) -> Floats:
    """In the one form that the kernels are compiled for."""
    samples = np.asarray(block)
    if samples.ndim != 1 or (samples.dtype.kind != "f" and len(samples)):
        raise ValueError(
            "A block must be one channel of floats from -1 to 1, "
            f"not {samples.dtype} of shape {samples.shape}."
        )
    if samples.dtype == f32 and samples.flags.carray:
        return samples
    with np.errstate(over="ignore", invalid="ignore"):
        return samples.astype(f32)


class Hearing:
    def __init__(self, rate_hz: float) -> None:
        if not MIN_INPUT_RATE_HZ <= rate_hz <= MAX_INPUT_RATE_HZ:
            raise ValueError(
                f"The sample rate must be from {MIN_INPUT_RATE_HZ:,} to "
                f"{MAX_INPUT_RATE_HZ:,} Hz, not {rate_hz:,}."
            )
        self.rate_hz = round(rate_hz)
        self.samples_heard = 0
        self._heard_as: tuple[object, ...] = ()
        self._ear, self._network, self._tracker = new_ear(self.rate_hz), new(NETWORK), new(TRACKER)
        self._weights, self._table = shipped_weights(), design_filter(self.rate_hz)

    def tune(self, settings: Settings) -> None:
        heard_as = (settings.source, settings.lowest_note, settings.highest_note, settings.gain_db)
        if (*heard_as, settings.ignore_background) != self._heard_as:
            self._heard_as = (*heard_as, settings.ignore_background)
            self.forget_player()
        tune_ear(self._ear[0], settings)
        set_tracker(self._tracker[0], settings)

    def forget_player(self) -> None:
        forget(self._ear[0])
        self._tracker["tuning"]["drift"] = 0

    def listen(self, samples: Floats, evidence: Records = _NO_EVIDENCE) -> Records:
        """The frames that these samples complete.

        Given `evidence`, with a row for each, it fills that and leaves the notes to the caller.
        """
        frames = new(FRAME, len(samples) * RATE_HZ // (self.rate_hz * HOP) + 2)
        state = (self._ear, self._network, self._tracker, self._weights, self._table)
        self.samples_heard += len(samples)
        return frames[: _listen(*state, samples, frames, evidence)]
