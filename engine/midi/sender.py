"""Stamps messages with their time, and keeps account of the pedal and of what must be reset."""

from collections.abc import Iterable

from ..events import Event
from . import messages
from .active_notes import ActiveNotes
from .resets import Resets


class Sender:
    def __init__(self, rate_hz: int) -> None:
        self.sample = 0  # The time of whatever is sent next.
        self._rate_hz = rate_hz
        self._events: list[Event] = []
        self._active = ActiveNotes()
        self._resets = Resets(self._active)
        self._is_pedal_down = self._has_sent_in_frame = False

    @property
    def now_s(self) -> float:
        return self.sample / self._rate_hz

    @property
    def has_resets(self) -> bool:
        return self._resets.is_pending

    def collect(self) -> list[Event]:
        events, self._events = self._events, []
        return events

    def begin_frame(self, sample: int) -> None:
        self.sample, self._has_sent_in_frame = sample, False
        if self._resets.is_pending:
            self._send(*self._resets.due(self.now_s))

    def _come_to_rest(self, channel: int) -> None:
        """Before a note's own bend and levels, which a later reset would undo."""
        self._send(*self._resets.take_before_note(channel))

    def _set_pedal(self, is_down: bool, channels: Iterable[int]) -> None:
        if is_down != self._is_pedal_down:
            self._is_pedal_down = is_down
            for channel in channels:
                self._send(messages.control(channel, messages.SUSTAIN_CC, 127 * is_down))

    def _lift_pedals(self) -> None:
        """Also one that is down because a level is sent on its CC."""
        self._is_pedal_down = False
        self._send(*filter(messages.is_pedal, self._active.endings))

    def _send(self, *sent: bytes, kind: type[Event] = Event) -> None:
        for message in sent:
            self._resets.follow(message, self.now_s)
            self._active.follow(message)
            self._events.append(kind(self.sample, message))
            self._has_sent_in_frame = True
