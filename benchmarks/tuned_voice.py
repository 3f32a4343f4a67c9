"""What a synth sounds for singers with the preset tuned-voice, beside voice. Draws some of it.

An attack is right within 150 ms after a labelled onset or 50 ms before it, whatever its key.
"In tune" is the share of the synth's sounding time within 5 cents of a semitone. "On the note" is
the share of the labelled notes' time for which it sounds within 75 cents of the label. A warble is
a bend to another note and back within 0.25 s. The mean is over sets.
"""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import mido
import numpy as np
from matplotlib.figure import Figure

from pitchwire.engine import Converter, Event, Settings

from . import ours
from .scoring import Figures, Notes, live_figures, markdown

_STEP_S = 0.002
_WARBLE_S = 0.25
_DRAWN, _DRAWN_S = 6, 7.0


class Heard(NamedTuple):
    played: Notes
    attacks_s: Notes
    pitches: Notes  # For each _STEP_S: the key plus the bend, or NaN in a rest.


def listen(played: Notes, events: Sequence[Event], rate_hz: int, bend_range: int) -> Heard:
    """As a synth with one voice does."""
    end = round(max(played[:, 1].max(), events[-1].sample / rate_hz) / _STEP_S) + 1
    pitches, attacks_s, key, bend, since = np.full(end, np.nan), [], np.nan, 0.0, 0
    for sample, data in events:
        message, step = mido.Message.from_bytes(data), round(sample / rate_hz / _STEP_S)
        pitches[since:step], since = key + bend, step
        if message.type == "note_on":
            key = message.note
            attacks_s.append(sample / rate_hz)
        elif message.type == "note_off" and message.note == key:
            key = np.nan
        elif message.type == "pitchwheel":
            bend = message.pitch / 8192 * bend_range
    return Heard(played, np.array(attacks_s), pitches)


def _warbles(heard: Heard) -> int:
    count = 0
    for note in np.split(heard.pitches, np.round(heard.attacks_s / _STEP_S).astype(int)):
        keys = np.round(note[np.isfinite(note)])
        moves = np.flatnonzero(np.diff(keys))
        is_back = keys[moves[:-1]] == keys[moves[1:] + 1]
        count += int(np.sum(is_back & (np.diff(moves) * _STEP_S < _WARBLE_S)))
    return count


def figures(all_heard: Sequence[Heard]) -> Figures:
    def keyless(starts_s: Notes) -> Notes:
        return np.column_stack([starts_s, starts_s + 0.1, np.full(len(starts_s), 60)])

    attacks = live_figures([(keyless(h.played[:, 0]), keyless(h.attacks_s)) for h in all_heard])
    sounding = np.concatenate([each.pitches[np.isfinite(each.pitches)] for each in all_heard])
    errors = [
        each.pitches[round(start_s / _STEP_S) : round(end_s / _STEP_S)] - pitch
        for each in all_heard
        for start_s, end_s, pitch in each.played
    ]
    return {
        "Median ms": attacks["Median ms"],
        "Extra per 100": attacks["Wrong per 100"],
        "Missed per 100": attacks["Missed per 100"],
        "In tune %": 100 * float(np.mean(np.abs(sounding - np.round(sounding)) <= 0.05)),
        "On the note %": 100 * float(np.mean(np.abs(np.concatenate(errors)) <= 0.75)),
        "Warbles per 100": 100 * sum(map(_warbles, all_heard)) / len(errors),
    }


def by_set(heard: dict[str, list[Heard]]) -> dict[str, Figures]:
    table = {name: figures(heard[name]) for name in sorted(heard)}
    rows = list(table.values())
    return table | {"mean": {key: float(np.mean([row[key] for row in rows])) for key in rows[0]}}


def draw(shown: Sequence[tuple[Heard, Notes]], path: Path) -> None:
    """The voice is grey, the labels are green, and the synth is red, with a dot at each attack."""
    figure = Figure(figsize=(16, 2.4 * len(shown)), layout="constrained")
    for axes, (heard, frames) in zip(
        figure.subplots(len(shown), squeeze=False).flat, shown, strict=True
    ):
        start_s = heard.played[len(heard.played) // 3, 0] - 0.2
        near = heard.played[np.abs(heard.played[:, 0] - start_s - _DRAWN_S / 2) < _DRAWN_S / 2]
        voiced = frames[frames["voiced"]]
        axes.plot(near[:, :2].T, near[:, [2, 2]].T, color="#b2f2bb", linewidth=9)
        axes.plot(voiced["time_s"], voiced["pitch"], ".", color="gray", markersize=1.5)
        axes.plot(np.arange(len(heard.pitches)) * _STEP_S, heard.pitches, "r", linewidth=1)
        attacks = np.round(heard.attacks_s / _STEP_S).astype(int)
        axes.plot(heard.attacks_s, heard.pitches[attacks], "r.")
        axes.set_xlim(start_s, start_s + _DRAWN_S)
        axes.set_ylim(near[:, 2].min() - 2.5, near[:, 2].max() + 2.5)
    figure.savefig(path, dpi=100)


def _sing(audio: Path, played: Notes, settings: Settings) -> tuple[Heard, Notes]:
    samples, rate_hz = ours.read(audio)
    converter = Converter(rate_hz, settings)
    events, frames = converter.process(samples), converter.frames
    return listen(played, events + converter.finish(), rate_hz, settings.bend_range), frames


def main() -> None:
    parser = ours.corpus_arguments(__doc__)
    parser.add_argument("--picture", type=Path, default=Path("tuned-voice.png"))
    given = parser.parse_args()
    singers = [each for each in ours.chosen_recordings(given) if each.group == "singers"]
    drawn = singers[:: max(1, len(singers) // _DRAWN)][:_DRAWN]
    for preset in ("voice", "tuned-voice"):
        heard, shown = defaultdict(list), []
        for each in singers:
            sung = _sing(each.audio, each.notes(), ours.preset(preset))
            heard[each.set_name].append(sung[0])
            shown += [sung] * (each in drawn)
        print(markdown(preset, by_set(heard)))
    draw(shown, given.picture)


if __name__ == "__main__":
    main()
