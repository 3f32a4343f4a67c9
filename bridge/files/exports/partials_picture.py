"""The picture: one moment's spectrum, above the partials over time. It needs matplotlib."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ....engine.analysis.partials.harmonics import decibels, halfway, remark
from ....engine.analysis.partials.overview import Overview
from ....engine.analysis.partials.pursuit import Pursuit
from ....engine.structs import Doubles
from .fonts import fonts_for
from .titles import as_title

_HARMONIC, _OTHER, _MASK, _SPECTRUM = "#2b6c9e", "#c2410c", "#444444", "#cfcfcf"
_PITCH = "#f59e0b"
_ROWS = 280
_RANGE_DB = 70  # How far below the strongest partial the picture goes.
_STRAY_DB = 60  # Partials further below the strongest do not widen the picture.
_FEWEST_HARMONICS, _MOST_HARMONICS = 6, 32  # With more, their numbers would touch.


def picture(
    overview: Overview, pursuit: Pursuit, duration_s: float, title: str, listening_db: float
) -> Figure:
    figure = Figure((10, 7.5), 110, layout="constrained")
    above, below = figure.subplots(2)
    top_hz = _top_hz(overview, pursuit)
    _draw_moment(above, overview, pursuit, top_hz, listening_db)
    _draw_course(below, overview, pursuit, top_hz, duration_s)
    title = textwrap.fill(as_title(title), 80, max_lines=1, placeholder="...")
    figure.suptitle(title, parse_math=False, fontfamily=fonts_for(title))
    return figure


def _top_hz(overview: Overview, pursuit: Pursuit) -> float:
    """Room for the moment's partials, but not for a stray one in the hiss."""
    frame, labels = overview.moment
    levels_db = decibels(frame.partials.amplitude**2)
    counts = labels.stands_alone & (levels_db > levels_db.max(initial=-np.inf) - _STRAY_DB)
    if labels.pitch_hz:
        highest = labels.harmonic[counts].max(initial=0)
        count = np.clip(highest + 1, _FEWEST_HARMONICS, _MOST_HARMONICS)
        top_hz = (count + 0.5) * labels.pitch_hz
    else:
        top_hz = 1.1 * frame.partials.hz[counts].max(initial=1000)
    return float(min(top_hz, pursuit.hz[-1]))


def _draw_moment(
    axes: Axes, overview: Overview, pursuit: Pursuit, top_hz: float, listening_db: float
) -> None:
    frame, labels = overview.moment
    hz, levels_db = frame.partials.hz, decibels(frame.partials.amplitude**2)
    spectrum_db = decibels(np.abs(frame.spectrum) ** 2)
    top_db = max(spectrum_db.max(), -80)
    floor_db = min(
        top_db - _RANGE_DB, levels_db[labels.stands_alone & (hz < top_hz)].min(initial=0) - 5
    )
    axes.fill_between(pursuit.hz, floor_db, spectrum_db, color=_SPECTRUM, lw=0, label="Spectrum")
    mask_name = f"Masking threshold (full scale at {listening_db:g} dB SPL)"
    axes.plot(pursuit.hz, decibels(frame.threshold), "--", color=_MASK, lw=0.9, label=mask_name)
    is_harmonic = labels.harmonic > 0
    for chosen, colour, name in (
        (is_harmonic, _HARMONIC, "Harmonic"),
        (labels.stands_alone & ~is_harmonic, _OTHER, "Other audible partial"),
    ):
        axes.vlines(hz[chosen], floor_db, levels_db[chosen], color=colour, lw=1.2)
        axes.plot(hz[chosen], levels_db[chosen], "o", color=colour, ms=4, label=name)
    for index in np.flatnonzero(is_harmonic | halfway(frame.partials, labels)):
        number = labels.harmonic[index]
        axes.annotate(
            str(number) if number else f"{int(hz[index] / labels.pitch_hz) or ''}½",
            (hz[index], levels_db[index]),
            xytext=(0, 5),
            textcoords="offset points",
            ha="center",
            fontsize=9,
            color=_HARMONIC if number else _OTHER,
        )
    axes.set(xlim=(0, top_hz), ylim=(floor_db, top_db + 18))
    axes.set(xlabel="Frequency (Hz)", ylabel="Level (dBFS)")
    words = textwrap.fill(remark(frame.partials, labels), 120)
    axes.set_title(f"{overview.moment_name()}\n{words}", loc="left", fontsize=10)
    axes.legend(loc="upper right", ncols=4, frameon=False, fontsize=8)


def _draw_course(
    axes: Axes, overview: Overview, pursuit: Pursuit, top_hz: float, duration_s: float
) -> None:
    times_s, pitches_hz, points = zip(*overview.columns, strict=True)
    top_hz = min(max(top_hz, 3.5 * max(pitches_hz)), pursuit.hz[-1])
    half_s = overview.stride * pursuit.hop / pursuit.rate_hz / 2
    levels_db = _pixels(points, top_hz)
    top_db = max(levels_db.max(), -100)
    image = axes.imshow(
        levels_db,
        cmap="Blues",
        vmin=top_db - _RANGE_DB,
        vmax=top_db,
        extent=(-half_s, times_s[-1] + half_s, 0, top_hz),
        origin="lower",
        aspect="auto",
        interpolation="nearest",
    )
    axes.figure.colorbar(image, ax=axes, label="Level (dBFS)", pad=0.01)
    middle_s, pitch_hz = np.array([times_s, pitches_hz])[:, np.array(pitches_hz) > 0]
    axes.hlines(pitch_hz, middle_s - half_s, middle_s + half_s, _PITCH, label="Tracked pitch")

    frame, labels = overview.moment
    axes.axvline(frame.time_s, color=_MASK, lw=0.8, ls=":", label="The moment above")
    every = int(top_hz / labels.pitch_hz / 20) + 1 if labels.pitch_hz else 1
    for index in np.flatnonzero((labels.harmonic > 0) & ((labels.harmonic - 1) % every == 0)):
        axes.annotate(
            str(labels.harmonic[index]),
            (frame.time_s, frame.partials.hz[index]),
            ha="center",
            va="center",
            fontsize=7,
            bbox={"boxstyle": "round,pad=0.1", "fc": "white", "ec": "none"},
        )
    axes.set(xlim=(0, duration_s), ylim=(0, top_hz), xlabel="Time (s)", ylabel="Frequency (Hz)")
    axes.set_title("Audible partials over time", loc="left", fontsize=10)
    axes.legend(
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=2,
        frameon=False,
        fontsize=8,
        borderaxespad=0,
    )


def _pixels(columns: Sequence[Doubles], top_hz: float) -> Doubles:
    """The strongest level in each cell, or minus infinity. A partial is three rows thick."""
    column = np.repeat(np.arange(len(columns)), [len(each) for each in columns])
    hz, levels_db = np.concatenate(columns).T
    pixels = np.full((_ROWS, len(columns)), -np.inf)
    for step in (-1, 0, 1):
        row = (hz / top_hz * _ROWS).astype(int) + step
        shows = (row >= 0) & (row < _ROWS)
        np.maximum.at(pixels, (row[shows], column[shows]), levels_db[shows])
    return pixels
