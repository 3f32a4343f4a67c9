"""Edited notes as MIDI messages again. Each takes its bends and swells along."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from operator import itemgetter

from ....engine.midi import messages
from .recorded_notes import Recorded, TakeNote, Timed

# The order of messages that are due at one time.
_NOTE_OFF, _SET_UP, _EXPRESSION, _NOTE_ON, _LEGATO_OFF, _CLOSING = range(6)
_time_of = itemgetter(0)

_Ranked = tuple[float, int, bytes]


def perform(
    notes: Sequence[TakeNote], recorded: Recorded, from_s: float, to_s: float, *, legato: bool
) -> list[Timed]:
    """`notes` are in order, and within the two times. No note or controller is left on."""
    ranked = [*_keys(notes, legato), *_expression(notes, recorded)]
    for time_s, message in recorded.set_up:
        ranked.append((min(max(time_s, from_s), to_s), _SET_UP, message))
    last_s = max((each.end_s for each in notes), default=from_s)
    rests = (messages.at_rest(curve[0][1]) for curve in recorded.curves.values())
    ranked += ((last_s, _CLOSING, message) for message in rests if message)
    return [(time_s, message) for time_s, _, message in sorted(ranked, key=itemgetter(0, 1))]


def _keys(notes: Sequence[TakeNote], legato: bool) -> list[_Ranked]:
    """A key cannot be down twice, so a note ends when another takes its key."""
    next_start_s: dict[tuple[int, int], float] = {}
    ranked: list[_Ranked] = []
    for note in reversed(notes):
        key = note.channel, note.number
        taken_s = next_start_s.get(key, float("inf"))
        if (end_s := min(note.end_s, taken_s)) > note.start_s:
            rank = _LEGATO_OFF if legato and end_s < taken_s else _NOTE_OFF
            ranked.append((end_s, rank, messages.note_off(*key)))
            ranked.append((note.start_s, _NOTE_ON, messages.note_on(*key, note.velocity)))
            next_start_s[key] = note.start_s
    return ranked[::-1]


def _expression(notes: Sequence[TakeNote], recorded: Recorded) -> Iterator[_Ranked]:
    leaders: dict[int, list[TakeNote]] = {}  # The notes that each channel's controllers follow.
    for note in notes:
        before = leaders.setdefault(note.channel, [])
        if not (note.is_harmony and before and before[-1].end_s > note.start_s):
            before.append(note)
    for address, curve in recorded.curves.items():
        led = leaders.get(messages.channel_of(address), [])
        for note, following in zip(led, [*led[1:], None], strict=False):
            until_s = min(note.end_s, following.start_s) if following else note.end_s
            for time_s, message in _along(note, curve):
                if time_s < until_s:
                    yield time_s, _EXPRESSION, message


def _along(note: TakeNote, curve: Sequence[Timed]) -> Iterator[Timed]:
    """A longer note stretches its curve. A shorter one cuts it, lest its vibrato quicken."""
    first = bisect_right(curve, note.from_s, key=_time_of)
    is_straight = not note.source and messages.kind_of(curve[0][1]) == messages.BEND
    if opening := curve[first - 1][1] if first and not is_straight else None:
        yield note.start_s, opening
    elif rest := messages.at_rest(curve[0][1]):
        yield note.start_s, rest
    for time_s, message in curve[first : bisect_left(curve, note.to_s, key=_time_of)]:
        stretch = max((note.end_s - note.start_s) / (note.to_s - note.from_s), 1)
        yield note.start_s + (time_s - note.from_s) * stretch, message
