"""From a recording of some playing to the settings that suit it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..music import hz_of, note_name, pitch_of_hz
from ..settings import PARAMETERS, Settings
from .intonation import centre_of
from .key_finding import likeliest_key
from .levels import is_clipped, room_db
from .played_notes import PlayedNote, TooFewNotesError, transcribe
from .wording import Wording

_BEYOND_BASE = 5  # Semitones: room for a dropped tuning, or an extended range.
_SHORTEST_S, _HELD_S = 0.07, 0.3
_FEWEST_NOTES = 3
_DYNAMICS_DB = 36.0  # Further under the loud notes, a sound is not the instrument's.
_OVER_ROOM_DB = 6.0  # The gate shuts this far under the level at which it opens.
_UNDER_SOFTEST_DB = (30.0, 12.0)  # At the most, and at the least, so that no note is cut short.
_NARROWEST_DB = 20.0  # With less, the unevenness of plain playing would swing the velocity.
_SPARE_NOTES = 2  # Semitones beyond what was played, since few players show their very limits.
_NARROWEST_RANGE = 12  # Semitones. Less is a tune, not the instrument's range.
_AMBIGUOUS = 0.3  # Semitones from the base's tuning, past which the next key is about as likely.
_AGREEMENT = 0.4  # From 0 when notes lie anywhere between the keys, to 1 when all are alike.


class Calibration(NamedTuple):
    settings: Settings
    notes: list[int]
    room_db: float | None
    key: tuple[str, str] | None
    warnings: list[str]


def calibrated(
    samples: NDArray[np.float32], rate_hz: int, base: Settings, wording: Wording
) -> Calibration:
    """Raises TooFewNotesError if too little was played."""
    wide = replace(
        base,
        gate_db=PARAMETERS["gate_db"].low,
        lowest_note=int(_allowed("lowest_note", base.lowest_note - _BEYOND_BASE)),
        highest_note=int(_allowed("highest_note", base.highest_note + _BEYOND_BASE)),
    )
    transcripts = list(transcribe([samples], rate_hz, wide))
    played = _surely_played([note for each in transcripts for note in each.notes], base)
    room = None
    if played:
        frames = np.concatenate([each.frames for each in transcripts])
        room = room_db(frames, float(np.percentile([note.peak_db for note in played], 75)))
        played = [note for note in played if room is None or note.peak_db > room + 3]
    if len(played) < _FEWEST_NOTES:
        raise TooFewNotesError(_why_too_few(len(played), samples, base, wording))

    warnings = []
    if is_clipped(samples):
        warnings.append("The input clipped. Turn its gain down, and calibrate again.")
    softest_db, loudest_db = np.percentile([note.peak_db for note in played], [3, 97]).tolist()
    a4_hz = _a4_hz(played, base, warnings, wording)
    notes = [round(pitch_of_hz(hz_of(centre_of(note.pitches)), a4_hz)) for note in played]
    values = {
        "a4_hz": a4_hz,
        "gate_db": _gate_db(room, softest_db, base, warnings),
        **_range(notes, base, warnings),
        **_velocity_range(softest_db, loudest_db),
    }
    settings = base.changed({name: _allowed(name, value) for name, value in values.items()})
    key = likeliest_key(notes, [note.length_s for note in played])
    return Calibration(settings, notes, room, key, warnings)


def _allowed(name: str, value: float) -> float:
    return min(max(value, PARAMETERS[name].low), PARAMETERS[name].high)


def _surely_played(notes: list[PlayedNote], base: Settings) -> list[PlayedNote]:
    def is_long_enough(note: PlayedNote) -> bool:
        is_expected = base.lowest_note - 1 < centre_of(note.pitches) < base.highest_note + 1
        return note.length_s >= (_SHORTEST_S if is_expected else _HELD_S)

    notes = list(filter(is_long_enough, notes))
    loud_db = np.percentile([note.peak_db for note in notes], 90) if notes else 0
    return [note for note in notes if note.peak_db > loud_db - _DYNAMICS_DB]


def _why_too_few(count: int, samples: NDArray[np.float32], base: Settings, wording: Wording) -> str:
    if count:
        return (
            f"Only {count} {'note was' if count == 1 else 'notes were'} heard, so nothing was "
            "saved. Play several: your lowest and highest, soft and loud."
        )
    if not samples.any():
        return (
            f"The input is silent, so nothing was saved. Check {wording.choose_input}, "
            "and that pitchwire may use the microphone."
        )
    return (
        "No notes were heard, so nothing was saved. Play one note at a time, from "
        f"{note_name(base.lowest_note)} to {note_name(base.highest_note)}, near the microphone."
    )


def _a4_hz(
    played: list[PlayedNote], base: Settings, warnings: list[str], wording: Wording
) -> float:
    """A mean round the circle of a semitone, so it is within 50 cents of the base's."""
    pitches = np.array([pitch_of_hz(hz_of(centre_of(note.pitches)), base.a4_hz) for note in played])
    weights = [min(note.length_s, 1.0) for note in played]
    mean = np.average(np.exp(2j * np.pi * pitches), weights=weights)
    if abs(mean) < _AGREEMENT:
        warnings.append(f"The notes share no tuning, so A4 stays at {base.a4_hz:g} Hz.")
        return base.a4_hz
    semitones = float(np.angle(mean)) / (2 * np.pi)
    a4_hz = base.a4_hz * 2 ** (semitones / 12)
    other_hz = a4_hz * 2 ** (-np.sign(semitones) / 12)
    if abs(semitones) > _AMBIGUOUS and other_hz == _allowed("a4_hz", other_hz):
        warnings.append(
            f"The notes lie between the keys, so A4 may as well be {other_hz:.0f} Hz. "
            f"If so, calibrate again with {wording.set_a4.format(hz=other_hz)}."
        )
    return round(a4_hz, 1)


def _gate_db(room: float | None, softest_db: float, base: Settings, warnings: list[str]) -> int:
    lowest_db, highest_db = (softest_db - under_db for under_db in _UNDER_SOFTEST_DB)
    if room is None:
        warnings.append("No quiet was heard, so the gate is a guess. Leave a second of it.")
        return round(min(base.gate_db, lowest_db))
    if room > highest_db:
        warnings.append(
            "The softest notes are hardly louder than the room. Move closer to the microphone."
        )
        return round(lowest_db)  # No gate would keep this room out and let the notes in.
    return round(min(max(room + _OVER_ROOM_DB, lowest_db), highest_db))


def _range(notes: list[int], base: Settings, warnings: list[str]) -> dict[str, int]:
    low, high = min(notes) - _SPARE_NOTES, max(notes) + _SPARE_NOTES
    if max(notes) - min(notes) < _NARROWEST_RANGE:
        warnings.append("Less than an octave was played, so the range was not narrowed.")
        low, high = min(low, base.lowest_note), max(high, base.highest_note)
    return {"lowest_note": low, "highest_note": high}


def _velocity_range(softest_db: float, loudest_db: float) -> dict[str, int]:
    """Playing that is all alike lands two thirds of the way up."""
    lacking_db = max(0.0, _NARROWEST_DB - (loudest_db - softest_db))
    loud_db = min(0.0, loudest_db + lacking_db / 3)
    return {"soft_db": round(min(softest_db, loud_db - _NARROWEST_DB)), "loud_db": round(loud_db)}
