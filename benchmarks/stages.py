"""Switches a signal stage off, by holding its cues at their mean wherever they are weighed."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from pitchwire.engine.kernel import Floats
from pitchwire.engine.nn.dense import fill_layer, read_layer
from pitchwire.engine.notes.features import EVIDENCE
from pitchwire.engine.pipeline import Hearing
from pitchwire.engine.pitch.features import CUES
from pitchwire.engine.weights import shipped_weights

from .corpus import Recording
from .ours import preset, read

# The cues and evidence that each stage supplies, by how their names begin.
STAGES = {
    "Noise floor and zero crossings": ("over_floor", "crossings", "mains"),
    "Centre clipping": ("centre_clipped",),
    "Octave check": ("octave_check",),
    "Harmonics' levels": ("harmonics", "quick_rise", "slow_rise"),
    "YIN": ("yin",),
    "Echo cancelling": ("echo",),
    "Spectral novelty": ("novelty", "new_harmonics", "is_newest"),
    "The player's keys and tuning": ("expectation",),
    "Onsets by level": ("level_rise", "hop_level", "under_peak", "growth"),
    "Onsets by pitch": ("small_steps", "large_steps", "from_settled"),
    "Onsets by timbre": ("bands", "quick_band_rise", "slow_band_rise", "flux"),
}


def mean_evidence(recordings: Sequence[Recording]) -> Floats:
    rows = []
    for recording in recordings:
        samples, rate_hz = read(recording.audio)
        hearing = Hearing(rate_hz)
        hearing.tune(preset(recording.preset))
        for block in np.array_split(samples, 200):
            if hearing.listen(block)["voiced"][-1:].any():
                rows.append(hearing._ear["onsets"]["evidence"]["row"][0].copy())
    return np.asarray(np.mean(rows, axis=0))


def _columns(beginnings: tuple[str, ...]) -> list[int]:
    """The cues come first in the evidence, so one numbering serves both."""
    fields = {name: row[name] for row in (CUES.fields, EVIDENCE.fields) if row for name in row}
    spans = (fields[name][:2] for name in fields if name.startswith(beginnings))
    return [byte // 4 for kind, at in spans for byte in range(at, at + kind.itemsize, 4)]


@contextmanager
def switched_off(stage: str, means: Floats) -> Iterator[None]:
    weights = shipped_weights()
    whole = weights.copy()
    for part in ("ranker", "network"):
        layer = weights[part]["first"][0]
        weight, bias = read_layer(layer)
        columns = [column for column in _columns(STAGES[stage]) if column < len(weight)]
        bias += means[columns] @ weight[columns]
        weight[columns] = 0
        fill_layer(layer, weight, bias)
    try:
        yield
    finally:
        weights[:] = whole
