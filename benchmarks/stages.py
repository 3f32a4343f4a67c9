"""Switches a signal stage off, by holding its features at their mean wherever they are weighed."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from pitchwire.engine.nn.dense import fill_layer, read_layer
from pitchwire.engine.notes.features import NoteFeatures
from pitchwire.engine.pipeline import Pipeline
from pitchwire.engine.pitch.features import PitchFeatures
from pitchwire.engine.structs import Floats
from pitchwire.engine.weights import shipped_weights
from training.corpus import Recording

from .ours import preset, read

# The features that each stage supplies, by how their names begin.
STAGES = {
    "Noise floor and zero crossings": ("over_floor", "crossings", "mains"),
    "Centre clipping": ("centre_clipped",),
    "Octave check": ("octave_check",),
    "Harmonics' levels": ("harmonics", "quick_rise", "slow_rise"),
    "YIN": ("yin",),
    "Cancelling the last note": (
        "residual",
        "cancelled",
    ),
    "Spectral novelty": ("novelty", "new_harmonics", "is_newest"),
    "The player's notes and tuning": ("expectation",),
    "Onsets by level": ("level_rise", "hop_level", "under_peak", "growth"),
    "Onsets by pitch": ("small_steps", "large_steps", "from_settled"),
    "Onsets by timbre": ("bands", "quick_band_rise", "slow_band_rise", "flux"),
}


def mean_features(recordings: Sequence[Recording]) -> Floats:
    rows = []
    for recording in recordings:
        samples, rate_hz = read(recording.audio)
        pipeline = Pipeline(rate_hz)
        pipeline.configure(preset(recording.preset))
        for block in np.array_split(samples, 200):
            if pipeline.process(block)["voiced"][-1:].any():
                rows.append(pipeline._analyser.extractor.features.row.copy())
    return np.asarray(np.mean(rows, axis=0))


def _columns(beginnings: tuple[str, ...]) -> list[int]:
    """The pitch features come first in the note features, so one numbering serves both."""
    kinds = (PitchFeatures, NoteFeatures)
    spans = [
        kind.columns(n) for kind in kinds for n in kind.__annotations__ if n.startswith(beginnings)
    ]
    return [column for span in spans for column in range(span.start, span.stop)]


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
