"""Send again each message whose loss would leave a synth sounding, silent or out of tune.

A receiver on JACK that overruns misses the whole of the next cycle, and the MIDI in it.
"""

import math
from typing import NamedTuple

from ....engine.midi.active_notes import ActiveNotes
from ....engine.midi.messages import (
    address_of,
    is_all_notes_off,
    is_note_off,
    is_note_on,
    is_pedal,
    is_reset,
)

# At 30, 120 and 400 ms: so uneven that a receiver which overruns regularly cannot miss them all.
GAPS_S = (0.03, 0.09, 0.28)


class _Repeat(NamedTuple):
    message: bytes
    repeats: int  # So far.
    due_s: float


class Repeats:
    """It has no clock of its own: each call is told the time."""

    def __init__(self, active: ActiveNotes) -> None:
        self._active = active
        self._pending: dict[bytes, _Repeat] = {}  # By address.
        self.next_s = math.inf  # When `due` will next give something.

    def follow(self, message: bytes, now_s: float) -> None:
        """For all but repeats, once `active` knows of it. It replaces any on the same address."""
        address = address_of(message)
        replaced = self._pending.pop(address, None)
        if is_note_off(message) or is_reset(message) or is_all_notes_off(message):
            self._pending[address] = _Repeat(message, 0, now_s + GAPS_S[0])
        elif is_note_on(message):
            kept = (each for each in self._pending.items() if not is_all_notes_off(each[1].message))
            self._pending = dict(kept)
        elif not (replaced or is_pedal(message)):
            return
        self._schedule()

    def due(self, now_s: float) -> list[bytes]:
        messages = []
        for address, (message, count, due_s) in self._free():
            if due_s <= now_s:
                messages.append(message)
                del self._pending[address]
                if count + 1 < len(GAPS_S):
                    self._pending[address] = _Repeat(message, count + 1, now_s + GAPS_S[count + 1])
        self._schedule()
        return messages

    def _schedule(self) -> None:
        self.next_s = min((each.due_s for _, each in self._free()), default=math.inf)

    def _free(self) -> list[tuple[bytes, _Repeat]]:
        """One waits while its note sounds on another channel, which a synth may not tell apart."""
        held = set(map(_on_any_channel, self._active.addresses))
        return [each for each in self._pending.items() if _on_any_channel(each[0]) not in held]


def _on_any_channel(address: bytes) -> bytes:
    return bytes([address[0] & 0xF0]) + address[1:]
