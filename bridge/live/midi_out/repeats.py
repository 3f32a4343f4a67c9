"""After an overrun, send again each message whose loss would leave a synth sounding or silent.

A receiver on JACK that overruns misses the whole of the next cycle, and the MIDI in it. JACK tells
every client of that. Other MIDI systems queue their messages, and lose none in this way.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from ....engine.midi.active_notes import ActiveNotes
from ....engine.midi.messages import (
    address_of,
    is_all_notes_off,
    is_note_off,
    is_note_on,
    is_reset,
)

# At 30, 120 and 400 ms: so uneven that a receiver which overruns regularly cannot miss them all.
# The last waits for the overruns to stop, since a frozen receiver has one in every cycle.
GAPS_S = (0.03, 0.09, 0.28, 0.1)
_AFTER_S = 0.1  # What is sent this soon after an overrun may fall into a cycle that is missed.
_TOLD_S = 0.25  # A message waits for its cycle, and the news of an overrun takes time too.
_LOOK_S = 0.04


class _Ending(NamedTuple):
    message: bytes
    repeats: int  # So far.
    sent_s: float
    look_s: float  # When to see next whether it may have been lost.
    is_lost: bool = False


class Repeats:
    """It has no clock of its own: each call is told the time."""

    def __init__(self, active: ActiveNotes, overrun_s: Callable[[], float] | None) -> None:
        """`overrun_s` tells when the last one was. It is None on a system that has none."""
        self._active = active
        self._overrun_s = overrun_s
        self._pending: dict[bytes, _Ending] = {}  # By address.
        self._waiting: dict[bytes, _Ending] = {}  # While the same note is on in another channel.
        self._doubted_s = -math.inf
        self.next_s = math.inf  # When `due` is next to be called.

    def doubt(self, now_s: float) -> None:
        """A connection that has just been made may not carry anything yet."""
        self._doubted_s = now_s + GAPS_S[0] + GAPS_S[1]

    def follow(self, message: bytes, now_s: float) -> None:
        """For all but repeats, once `active` knows of it. It replaces any on the same address."""
        if not self._overrun_s:
            return
        address = address_of(message)
        self._pending.pop(address, None)
        self._waiting.pop(address, None)
        if is_note_off(message) or is_reset(message) or is_all_notes_off(message):
            self._pending[address] = _Ending(message, 0, now_s, now_s + GAPS_S[0])
            self._pending, self._waiting = self._pending | self._waiting, {}
            self._schedule()
        elif is_note_on(message):
            kept = (each for each in self._pending.items() if not is_all_notes_off(each[1].message))
            self._pending = dict(kept)

    def due(self, now_s: float) -> list[bytes]:
        if not (self._overrun_s and now_s >= self.next_s):
            return []
        overrun_s = max(self._overrun_s(), self._doubted_s)
        held = set(map(_on_any_channel, self._active.addresses))
        messages = []
        for address, ending in [each for each in self._pending.items() if each[1].look_s <= now_s]:
            del self._pending[address]
            is_lost = ending.is_lost or overrun_s >= ending.sent_s - _AFTER_S
            repeats = ending.repeats + 1
            is_too_soon = repeats == len(GAPS_S) and now_s - overrun_s < _AFTER_S
            if (
                is_lost and _on_any_channel(address) in held
            ):  # A synth may take all channels as one.
                self._waiting[address] = ending._replace(is_lost=True)
            elif is_lost and not is_too_soon:
                messages.append(ending.message)
                if repeats < len(GAPS_S):
                    look_s = now_s + GAPS_S[repeats]
                    self._pending[address] = _Ending(ending.message, repeats, now_s, look_s)
            elif is_lost or now_s < ending.sent_s + _TOLD_S:
                self._pending[address] = ending._replace(look_s=now_s + _LOOK_S, is_lost=is_lost)
        self._schedule()
        return messages

    def _schedule(self) -> None:
        self.next_s = min((each.look_s for each in self._pending.values()), default=math.inf)


def _on_any_channel(address: bytes) -> bytes:
    return bytes([address[0] & 0xF0]) + address[1:]
