"""Moving a stream of MIDI messages so that its notes begin and end on a grid."""

from dataclasses import dataclass
from typing import TypeAlias

from ....engine.midi.messages import NOTE_OFF, NOTE_ON, channel_of, is_note_on, kind_of

Timed: TypeAlias = tuple[int, bytes]  # A tick, and the message at it.
_Key: TypeAlias = tuple[int, int]  # A channel and a note number.


@dataclass
class _Waiting:
    tick: int
    played_tick: int
    message: bytes


class Quantizer:
    """A note lasts at least one step. Bends and controllers keep their place among the notes."""

    def __init__(self, grid_ticks: int) -> None:
        self._step = grid_ticks
        self._waiting: list[_Waiting] = []
        self._starts: dict[_Key, int] = {}
        self._last_start = 0

    def add(self, tick: int, message: bytes) -> list[Timed]:
        """Take a message, and give those that no later one can come before."""
        key = _key(message)
        if key is None:
            self._waiting.append(_Waiting(max(tick, self._last_start), tick, message))
        elif is_note_on(message):
            self._start(tick, message, key)
        else:
            end = max(self._snap(tick), self._starts.get(key, 0) + self._step)
            self._waiting.append(_Waiting(end, tick, message))
        return self._release(tick - self._step)

    def finish(self) -> list[Timed]:
        return self._release(float("inf"))

    def _start(self, tick: int, message: bytes, key: _Key) -> None:
        start = self._last_start = self._snap(tick)
        for each in self._waiting:
            # A note's opening bend is sent with it, and the last note's must not reach into it.
            if _key(each.message) is None and (each.played_tick == tick or each.tick > start):
                each.tick = start
        late_ends = [e for e in self._waiting if _key(e.message) == key and e.tick > start]
        if late_ends:  # One key cannot be struck twice at once, so the two notes become one.
            self._waiting.remove(late_ends[0])
        else:
            self._starts[key] = start
            self._waiting.append(_Waiting(start, tick, message))

    def _snap(self, tick: int) -> int:
        return (tick + self._step // 2) // self._step * self._step

    def _release(self, before: float) -> list[Timed]:
        ready = sorted((e for e in self._waiting if e.tick < before), key=lambda e: e.tick)
        self._waiting = [each for each in self._waiting if each.tick >= before]
        return [(each.tick, each.message) for each in ready]


def _key(message: bytes) -> _Key | None:
    return (channel_of(message), message[1]) if kind_of(message) in (NOTE_ON, NOTE_OFF) else None
