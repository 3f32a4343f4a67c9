"""The two charts of the accuracy benchmark."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pitchwire.engine.music import note_name

from .scoring import Figures, Notes

_OURS, _OTHERS = "#0b7285", "#868e96"


def _label(axes: Axes, text: str, point: tuple[float, float], colour: str) -> None:
    axes.annotate(text, point, xytext=(6, 5), textcoords="offset points", color=colour, size=9)


def _save(figure: Figure, axes: Axes, path: Path) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    figure.savefig(path, dpi=110)


def draw_response(curve: dict[float, Figures], peers: dict[str, Figures], path: Path) -> None:
    def point(figures: Figures) -> tuple[float, float]:
        return figures["Median ms"], figures["Wrong per 100"]

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    axes.plot(*zip(*map(point, curve.values()), strict=True), "o-", color=_OURS)
    for response, figures in curve.items():
        _label(
            axes, "0.5, the default" if response == 0.5 else f"{response:g}", point(figures), _OURS
        )
    for name, figures in peers.items():
        axes.plot(*point(figures), "s", color=_OTHERS)
        _label(axes, name, point(figures), "black")
    axes.set(xlabel="Onset to note-on, median (ms)", ylabel="Wrong note-ons per 100 notes")
    axes.set(
        xlim=(0, 80),
        ylim=(0, 1.08 * axes.get_ylim()[1]),
        title="pitchwire at each value of response",
    )
    _save(figure, axes, path)


def draw_latency(delays: Notes, path: Path) -> None:
    """`delays` has rows of pitch and ms."""
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    pitches, delays_ms = delays.T
    groups = np.round(pitches / 6) * 6
    centres = [centre for centre in np.unique(groups) if np.sum(groups == centre) >= 8]
    low, median, high = np.array(
        [np.percentile(delays_ms[groups == centre], (25, 50, 75)) for centre in centres]
    ).T
    axes.fill_between(centres, low, high, color=_OURS, alpha=0.15, label="The middle half")
    axes.plot(centres, median, "o-", color=_OURS, label="Median")
    scale = np.linspace(centres[0], centres[-1])
    axes.plot(
        scale, 2000 / (440 * 2 ** ((scale - 69) / 12)), "--", color=_OTHERS, label="Two periods"
    )
    axes.set_xticks(centres, [note_name(int(centre)) for centre in centres])
    axes.set(
        xlabel="Note", ylabel="Onset to note-on (ms)", ylim=(0, None), title="Latency by pitch"
    )
    axes.legend(frameon=False)
    _save(figure, axes, path)
