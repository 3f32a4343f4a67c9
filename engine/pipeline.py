"""Samples in, frames out: the analyser, the network and the tracker, in one compiled loop."""

import numpy as np
from numpy.typing import ArrayLike

from .analyser import Analyser, analyse, configure_analyser, forget, new_analyser
from .dsp.gate import is_mains_pitch
from .dsp.resample import design_filter, take
from .frame import Frame
from .kernel import copy, f32, kernel, stage
from .notes.features import NoteFeatures
from .notes.foreground import UNIT_DB
from .notes.network import ELSEWHERE, Network, run_network
from .notes.tracker import Tracker, configure_tracker, track
from .pitch.ranking import pitch_of
from .settings import PARAMETERS, Settings
from .structs import Floats, Records, Rows
from .timebase import FRAME_S, HOP, MAX_INPUT_RATE_HZ, MIN_INPUT_RATE_HZ, RATE_HZ, SILENCE_DB
from .weights import Weights, shipped_weights

_STEADY, _SAME_LAG = 0.98, 0.01
# A change in any of these makes what was learned of the player useless.
_OF_THE_PLAYER = ("source", "lowest_note", "highest_note", "gain_db", "ignore_background")
_USED = [name for name, row in PARAMETERS.items() if row.group in ("Input", "Tracking")]
_NO_FEATURES = NoteFeatures.zeros(0)


@stage
def _fill_frame(frame: Frame, analyser: Analyser, network: Network) -> None:
    ranking, gate, yin = analyser.ranking, analyser.gate, analyser.yin
    hz = RATE_HZ / ranking.lag * 2 ** (network.shift / 12)
    frame.sample, frame.time_s = analyser.resampler.taken, (analyser.resampler.hops - 1) * FRAME_S
    frame.ranked_pitch, frame.pitch = ranking.pitch, ranking.pitch + network.shift
    frame.hz = hz if gate.level_db > SILENCE_DB + 1 else 0.0
    frame.level_db, frame.floor_db = analyser.extractor.level_db, gate.floor_db
    frame.centroid_hz = analyser.spectrum.centroid_hz
    frame.may_sound = gate.is_open and not (gate.near_floor and is_mains_pitch(hz))
    frame.may_start = gate.level_db > gate.threshold_db
    frame.under_player_db = -UNIT_DB * analyser.extractor.features.prominence.under_player
    confidence = f32(0)
    for chance in network.posterior.offsets[:ELSEWHERE]:
        confidence += chance
    # A tone may be no note, such as an echo, and still have a pitch worth showing on a tuner.
    is_steady = yin.confidence > _STEADY and abs(yin.lag / ranking.lag - 1) < _SAME_LAG
    frame.confidence = (yin.confidence if is_steady else min(confidence, 1)) if frame.hz else 0
    frame.voiced = frame.may_sound and frame.confidence > 0.5
    for index in range(analyser.candidates.count):
        frame.candidate_pitches[index] = pitch_of(analyser.candidates.lags[index])
        frame.candidate_chances[index] = ranking.chances[index]


@kernel
def _process(
    analysers: Rows[Analyser],
    networks: Rows[Network],
    trackers: Rows[Tracker],
    weights: Rows[Weights],
    table: Floats,
    samples: Floats,
    frames: Rows[Frame],
    features: Rows[NoteFeatures],
) -> int:
    analyser, network = analysers[0], networks[0]
    used = count = 0
    while used < len(samples):
        taken, is_new_hop = take(analyser.resampler, table, samples[used:])
        used += taken
        if is_new_hop:
            analyse(analyser, weights[0].ranker)
            if len(features):
                copy(analyser.extractor.features.row, features[count].row)
            else:
                run_network(network, weights[0].network, analyser.extractor.features)
            _fill_frame(frames[count], analyser, network)
            if not len(features):
                track(trackers[0], network.posterior, frames[count])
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


class Pipeline:
    def __init__(self, rate_hz: float) -> None:
        if not MIN_INPUT_RATE_HZ <= rate_hz <= MAX_INPUT_RATE_HZ:
            raise ValueError(
                f"The sample rate must be from {MIN_INPUT_RATE_HZ:,} to "
                f"{MAX_INPUT_RATE_HZ:,} Hz, not {rate_hz:,}."
            )
        self.rate_hz = round(rate_hz)
        self.sample_count = 0
        self._values: list[object] = []
        self._instrument: list[object] = []
        self._analyser = new_analyser(self.rate_hz)
        self._network, self._tracker = Network(), Tracker()
        self._weights, self._table = shipped_weights(), design_filter(self.rate_hz)

    def configure(self, settings: Settings) -> None:
        values = [getattr(settings, name) for name in _USED]
        if values == self._values:  # A fader may move 30 times a second, in the audio callback.
            return
        self._values = values
        instrument = [getattr(settings, name) for name in _OF_THE_PLAYER]
        if instrument != self._instrument:
            self._instrument = instrument
            self.forget_player()
        configure_analyser(self._analyser, settings)
        configure_tracker(self._tracker, settings)

    def forget_player(self) -> None:
        forget(self._analyser)
        self._tracker.tuning.drift = 0

    def process(self, samples: Floats, features: Records = _NO_FEATURES) -> Records:
        """The frames that these samples complete.

        Given `features`, with a row for each, it fills that and leaves the notes to the caller.
        """
        frames = Frame.zeros(len(samples) * RATE_HZ // (self.rate_hz * HOP) + 2)
        state = (self._analyser.array, self._network.array, self._tracker.array, self._weights)
        self.sample_count += len(samples)
        return frames[: _process(*state, self._table, samples, frames, features)]
