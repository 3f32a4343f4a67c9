"""The partials as a table of numbers, a row for each partial of each frame."""

import numpy as np

from ....engine.analysis.partials.harmonics import Labels, decibels
from ....engine.analysis.partials.stream import PartialsFrame

HEADER = b"time_s,hz,level_db,phase_rad,smr_db,order,pitch_hz,harmonic\n"


def rows(frame: PartialsFrame, labels: Labels) -> bytes:
    """From low to high."""
    partials = frame.partials
    order = np.argsort(partials.hz)
    levels_db = decibels(partials.amplitude**2)
    columns = (partials.hz, levels_db, partials.phase_rad, partials.smr_db)
    values = (*(column[order] for column in columns), order + 1, labels.harmonic[order])
    row = f"{frame.time_s:.6f},%.3f,%.2f,%.3f,%.1f,%d,{labels.pitch_hz:.3f},%d\n"
    return "".join(
        row % each for each in zip(*map(np.ndarray.tolist, values), strict=True)
    ).encode()
