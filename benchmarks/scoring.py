"""The measures. docs/figures.md defines them."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from mir_eval.transcription import match_notes
from mir_eval.util import midi_to_hz
from numpy.typing import NDArray

from training.corpus import Recording

Notes: TypeAlias = NDArray[Any]  # Rows of onset (s), offset (s) and pitch.
Trial: TypeAlias = tuple[Notes, Notes]  # What was played, and what was sent.
Figures: TypeAlias = dict[str, float]

_CENTS = 75
_EARLY_S = 0.05
_LATEST_S = 0.15
_LONG_S = 0.2


def matches(trial: Trial, late_s: float = _LATEST_S, with_offsets: bool = False) -> Notes:
    """Rows of two indices: a played note, and the note-on that is right for it."""
    played, sent = trial
    if not (len(played) and len(sent)):
        return np.zeros((0, 2), int)
    found = match_notes(
        played[:, :2] + (late_s - _EARLY_S) / 2,
        midi_to_hz(played[:, 2]),
        sent[:, :2],
        midi_to_hz(sent[:, 2]),
        onset_tolerance=(late_s + _EARLY_S) / 2,
        pitch_tolerance=_CENTS,
        offset_ratio=0.2 if with_offsets else None,
    )
    return np.array(found, int).reshape(-1, 2)


def delays(trials: Sequence[Trial]) -> Notes:
    """Rows of pitch and of the time to the note-on in ms, for the notes that were right."""
    rows = []
    for played, sent in trials:
        which, by = matches((played, sent)).T
        rows.append(np.c_[played[which, 2], 1000 * (sent[by, 0] - played[which, 0])])
    return np.concatenate(rows)


def _f_measure(trials: Sequence[Trial], late_s: float, with_offsets: bool = False) -> float:
    right = sum(len(matches(trial, late_s, with_offsets)) for trial in trials)
    return 2 * right / max(1, sum(len(notes) for trial in trials for notes in trial))


def spoiled(trial: Trial) -> NDArray[np.bool_]:
    """For each long note: whether the right key is down for less than half of it."""
    played, sent = trial
    long = played[played[:, 1] - played[:, 0] >= _LONG_S]
    shared_s = np.minimum(long[:, 1:2], sent[:, 1]) - np.maximum(long[:, :1], sent[:, 0])
    is_right = 100 * np.abs(long[:, 2:] - sent[:, 2]) <= _CENTS
    return np.asarray((shared_s.clip(0) * is_right).sum(axis=1) < (long[:, 1] - long[:, 0]) / 2)


def live_figures(trials: Sequence[Trial]) -> Figures:
    delays_ms = delays(trials)[:, 1]
    long = np.concatenate([spoiled(each) for each in trials])
    played, sent = (sum(len(trial[side]) for trial in trials) for side in (0, 1))
    return {
        **{f"F{ms}": _f_measure(trials, ms / 1000) for ms in (30, 60, 150)},
        "Median ms": float(np.median(delays_ms)) if len(delays_ms) else np.nan,
        "Wrong per 100": 100 * (sent - len(delays_ms)) / max(1, played),
        "Missed per 100": 100 * (played - len(delays_ms)) / max(1, played),
        "Spoiled per 100": 100 * float(np.mean(long)) if len(long) else np.nan,
    }


def attack_figures(trials: Sequence[Trial]) -> Figures:
    """Note-ons against onsets, whatever their keys: with bend, the key is not what is heard."""
    keyless = [tuple(np.c_[notes[:, :2], np.full(len(notes), 60)] for notes in t) for t in trials]
    figures = live_figures([(played, sent) for played, sent in keyless])
    return {key: figures[key] for key in ("Wrong per 100", "Missed per 100")}


def file_figures(trials: Sequence[Trial]) -> Figures:
    return {"F": _f_measure(trials, 0.05), "F offsets": _f_measure(trials, 0.05, True)}


def tabulate(
    recordings: Sequence[Recording],
    sent: Sequence[Notes],
    measure: Callable[[Sequence[Trial]], Figures],
    by: str = "set_name",
) -> dict[str, Figures]:
    """A row for each set or preset, and their plain mean."""
    groups = defaultdict(list)
    for recording, notes in zip(recordings, sent, strict=True):
        groups[getattr(recording, by)].append((recording.notes(), notes))
    table = {name: measure(groups[name]) for name in sorted(groups)}
    rows = list(table.values())
    table["mean"] = {key: float(np.nanmean([row[key] for row in rows])) for key in rows[0]}
    return table


def markdown(title: str, table: dict[str, Figures]) -> str:
    keys = list(next(iter(table.values())))
    lines = [[title, *keys], ["---", *["--:"] * len(keys)]]
    for name, row in table.items():
        lines.append([name, *(f"{row[key]:.{3 if key[0] == 'F' else 1}f}" for key in keys)])
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)
