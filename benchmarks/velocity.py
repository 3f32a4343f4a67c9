"""How closely the velocity follows a note's level: its loudest 25 ms in the first 150."""

from collections import defaultdict

import numpy as np
from scipy.ndimage import uniform_filter1d

from pitchwire.engine import Converter
from training.corpus import Recording

from . import ours
from .scoring import Notes, matches

_LOUDEST_S, _ATTACK_S = 0.025, 0.15
_SOFT_DB, _LOUD_DB = -63, 0  # A step of velocity is then half a decibel.


def _errors_db(engine: type[Converter], recording: Recording) -> Notes:
    """Of the notes that were right. A steady offset is only a gain, and is taken out."""
    samples, rate_hz = ours.read(recording.audio)
    levels = {"soft_db": _SOFT_DB, "loud_db": _LOUD_DB, "velocity_min": 1, "velocity_max": 127}
    converter = engine(rate_hz, ours.preset(recording.preset).changed(levels))
    converter.process(samples)
    notes = converter.notes
    converter.finish()
    sent = np.array([note[:4] for note in notes + converter.notes]).reshape(-1, 4)
    sent[:, 1] = np.maximum(sent[:, 1], sent[:, 0] + 1e-4)
    played, power = recording.notes(), uniform_filter1d(samples**2, round(_LOUDEST_S * rate_hz))
    errors_db = []
    for which, by in matches((played, sent[:, :3])):
        onset_s, offset_s, _ = played[which]
        attack = power[int(onset_s * rate_hz) : int(min(offset_s, onset_s + _ATTACK_S) * rate_hz)]
        errors_db.append(sent[by, 3] / 2 - 10 * np.log10(attack.max(initial=1e-12)))
    return np.asarray(np.subtract(errors_db, np.mean(errors_db) if errors_db else 0))


def spread_db(engine: type[Converter], recordings: list[Recording]) -> float:
    """The standard deviation in each set, and then their mean."""
    sets = defaultdict(list)
    for recording in recordings:
        sets[recording.set_name].append(_errors_db(engine, recording))
    return float(np.mean([np.concatenate(errors_db).std() for errors_db in sets.values()]))
