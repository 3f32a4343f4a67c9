"""What an audio file holds as pitchwire reads it, judged without the tracker."""

import numpy as np

from pitchwire.bridge.files.audio.audio_file import AudioFile
from pitchwire.engine.music import pitch_of_hz


def read(path, **options):
    with AudioFile(path) as audio:
        return np.concatenate(list(audio.blocks(**options))), audio.warning


def tones_in(path, track=None):
    """The note of each tone between rests, when each starts, and the file's warning."""
    with AudioFile(path, track) as audio:
        samples, rate_hz = np.concatenate(list(audio.blocks())), audio.rate_hz
    loud = np.flatnonzero(np.abs(samples) > 0.03)
    runs = np.split(loud, np.flatnonzero(np.diff(loud) > 0.05 * rate_hz) + 1) if len(loud) else []
    peaks_hz = [np.abs(np.fft.rfft(samples[run[0] : run[-1]], rate_hz)).argmax() for run in runs]
    notes = [round(pitch_of_hz(hz)) for hz in peaks_hz]
    return notes, [run[0] / rate_hz for run in runs], audio.warning
