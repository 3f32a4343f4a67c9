"""Sorts the live tracker's mistakes by kind, and draws some over their spectrograms."""

from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import signal

from pitchwire.engine import Converter
from training.corpus import Recording

from . import ours
from .scoring import Notes, matches

_AROUND_S = 0.4


class Mistake(NamedTuple):
    kind: str
    recording: Recording
    at_s: float
    pitch: float


def _kind_of_wrong(at_s: float, pitch: float, played: Notes) -> str:
    near = played[(played[:, 0] - 0.12 < at_s) & (at_s < played[:, 1] + 0.03)]
    if not len(near):
        return "wrong: in a rest"
    apart = np.abs(near[:, 2] - pitch)
    if apart.min() <= 0.75:
        is_early = at_s < near[apart <= 0.75, 0].max()
        return "wrong: right key, too early" if is_early else "wrong: right key, again or late"
    if apart.min() < 2.5:
        return "wrong: a neighbouring key"
    return "wrong: an octave" if np.any(np.abs(apart - 12) < 1) else "wrong: another key"


def find_mistakes(recording: Recording) -> list[Mistake]:
    played, sent = recording.notes(), ours.convert(Converter, recording)
    found, right = matches((played, sent)).T
    wrong = [
        Mistake(_kind_of_wrong(at_s, pitch, played), recording, at_s, pitch)
        for at_s, _, pitch in np.delete(sent, right, axis=0)
    ]
    missed = np.delete(played, found, axis=0)
    return wrong + [Mistake("missed", recording, at_s, pitch) for at_s, _, pitch in missed]


def _draw(axes: Axes, mistake: Mistake) -> None:
    """Played notes are green, sent ones red, and the frames' pitch is blue."""
    recording, start_s = mistake.recording, max(0.0, mistake.at_s - _AROUND_S)
    samples, rate_hz = ours.read(recording.audio)
    sent, frames = ours.hear(Converter, samples, rate_hz, ours.preset(recording.preset))
    part, window = samples[int(start_s * rate_hz) :][: int(2 * _AROUND_S * rate_hz)], rate_hz // 20
    hz, times_s, spectra = signal.stft(part, rate_hz, "hann", window, window * 9 // 10, 4 * window)
    pitches, limits = 69 + 12 * np.log2(hz[1:] / 440), (mistake.pitch - 15, mistake.pitch + 20)
    shown = (limits[0] - 2 < pitches) & (pitches < limits[1] + 2)
    levels_db = 20 * np.log10(np.abs(spectra[1:][shown]) + 1e-9)
    axes.pcolormesh(
        start_s + times_s, pitches[shown], levels_db, vmin=levels_db.max() - 50, cmap="gray_r"
    )
    axes.plot(frames["time_s"], frames["pitch"], "c.", markersize=3)
    for notes, style in ((recording.notes(), "g|-"), (sent, "r.-")):
        axes.plot(notes[:, :2].T, notes[:, [2, 2]].T, style)
    axes.set(xlim=(start_s, start_s + 2 * _AROUND_S), ylim=limits)
    axes.set_title(f"{recording.preset}/{recording.audio.stem}, {mistake.kind}", size=10)


def main() -> None:
    parser = ours.corpus_arguments(__doc__)
    parser.add_argument("--sets", nargs="*", help="only these")
    parser.add_argument("--seed", type=int, default=0, help="picks the mistakes to draw")
    parser.add_argument("--picture", type=Path, default=Path("mistakes.png"))
    given = parser.parse_args()
    chosen = [
        each
        for each in ours.chosen_recordings(given)
        if each.set_name in (given.sets or [each.set_name])
    ]
    mistakes = [mistake for recording in chosen for mistake in find_mistakes(recording)]
    for (name, kind), count in sorted(
        Counter((m.recording.set_name, m.kind) for m in mistakes).items()
    ):
        print(f"{name:12}{kind:36}{count:5}")
    figure = Figure(figsize=(18, 13), layout="constrained")
    order = np.random.default_rng(given.seed).permutation(len(mistakes))
    for axes, index in zip(figure.subplots(4, 4).flat, order, strict=False):
        _draw(axes, mistakes[index])
    figure.savefig(given.picture, dpi=80)


if __name__ == "__main__":
    main()
