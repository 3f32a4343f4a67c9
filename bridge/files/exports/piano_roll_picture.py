"""Drawing a piano roll. It needs matplotlib."""

import math
import textwrap
import warnings
from collections.abc import Sequence
from typing import BinaryIO

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from ....engine.events import Note
from ....engine.music import note_name
from .fonts import fonts_for

_NOTE_FILL, _NOTE_EDGE, _CURVE, _BLACK_KEY = "#9ecae1", "#2b6c9e", "#c2410c", "#f1f1f1"
_INCHES_PER_S, _WIDTH_INCHES, _HEIGHT_INCHES, _DPI = 0.8, (9, 32), 5.5, 120
_MIN_ROWS, _MARGIN_ROWS = 12, 2
_MAX_NAMED_ROWS = 30  # With more, only each C is named.
_LEAP_SEMITONES = 1.5  # No line joins two points this far apart, since nothing was played between.


def piano_roll(
    notes: Sequence[Note], curve: Sequence[tuple[float, float]], duration_s: float, title: str
) -> Figure:
    width = float(np.clip(duration_s * _INCHES_PER_S, *_WIDTH_INCHES))
    figure = Figure((width, _HEIGHT_INCHES), _DPI, layout="constrained")
    axes = figure.subplots()
    _draw_keys(axes, [note.number for note in notes] or [60])
    bars = PolyCollection(
        [_corners(note) for note in notes],
        facecolors=_NOTE_FILL,
        edgecolors=_NOTE_EDGE,
        linewidths=0.6,
        gid="notes",
        label="Notes",
    )
    axes.add_collection(bars, autolim=False)
    time_s, pitch = np.array(curve).reshape(-1, 2).T
    pitch[1:][np.abs(np.diff(pitch)) > _LEAP_SEMITONES] = np.nan
    axes.plot(time_s, pitch, color=_CURVE, linewidth=0.9, gid="pitch", label="Pitch as played")
    axes.set(xlim=(0, duration_s), xlabel="Time (s)")
    title = textwrap.fill(title, round(width * 7), max_lines=1, placeholder="...")
    axes.set_title(title, loc="left", parse_math=False, fontfamily=fonts_for(title))
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False, borderaxespad=0)
    return figure


def save(figure: Figure, file: BinaryIO, image_type: str) -> None:
    # In SVG, text stays text, and the viewer finds a font for it.
    with matplotlib.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(file, format=image_type)


def _corners(note: Note) -> list[tuple[float, float]]:
    low, high = note.number - 0.5, note.number + 0.5
    return [(note.start_s, low), (note.end_s, low), (note.end_s, high), (note.start_s, high)]


def _draw_keys(axes: Axes, numbers: Sequence[int]) -> None:
    margin = max(math.ceil((_MIN_ROWS - max(numbers) + min(numbers)) / 2), _MARGIN_ROWS)
    rows = range(min(numbers) - margin, max(numbers) + margin + 1)
    for row in rows:
        if "#" in note_name(row):
            axes.axhspan(row - 0.5, row + 0.5, color=_BLACK_KEY, linewidth=0, zorder=0)
    named = [row for row in rows if len(rows) <= _MAX_NAMED_ROWS or row % 12 == 0]
    axes.set_yticks(named, [note_name(row) for row in named], fontsize=8)
    axes.set_ylim(rows[0] - 0.5, rows[-1] + 0.5)
