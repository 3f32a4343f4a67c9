"""Tell pitchwire's own messages from a player's, when its output is looped back to its input."""

from collections import deque

from ....engine.midi.messages import (
    RPN_GROUP_CC,
    channel_of,
    control,
    is_control,
    is_pedal,
    is_program_change,
)

_ECHO_S = 1.0  # Longer than the way through any DAW.
_MARKED_S = 0.25  # Longer than a mark and its message are ever apart.
# Each begins to name an RPN that does not exist, which changes nothing in a receiver.
_PRESS_MARK, _LIFT_MARK, _PROGRAM_MARK = _MARKS = [
    bytes([RPN_GROUP_CC, n]) for n in (126, 125, 124)
]
PROBE = control(0, RPN_GROUP_CC, 127)  # Half of the null RPN, to see if a port takes messages.


def mark_for(message: bytes) -> bytes | None:
    """What goes just before it, so that its echo is known when it comes back."""
    mark = _mark_of(message)
    return control(channel_of(message), *mark) if mark else None


class LoopbackFilter:
    """It heeds no channel, since a DAW may move a message to another.

    Each CC or program change that was sent explains one that comes in. That cannot work for the
    pedal, as a foot repeats the very values that it caused. So the pedal is an echo only behind its
    mark, and then however late or often it comes. So is a program change.
    """

    def __init__(self) -> None:
        self._awaited: deque[tuple[float, bytes]] = deque()
        self._marks: list[bytes] = []  # That have come back, ahead of their messages.
        self._marked_until_s = 0.0

    def sent(self, message: bytes, now_s: float) -> None:
        is_marked_pedal = is_pedal(message) and _mark_of(message)
        if (is_control(message) or is_program_change(message)) and not is_marked_pedal:
            self._expire(now_s)
            self._awaited.append((now_s, message[1:]))

    def is_echo(self, message: bytes, now_s: float) -> bool:
        """For every CC and program change that comes in, in order."""
        self._expire(now_s)
        found = next((each for each in self._awaited if each[1] == message[1:]), None)
        if found:
            self._awaited.remove(found)
        return self._follow_marks(message, now_s) or found is not None

    def _follow_marks(self, message: bytes, now_s: float) -> bool:
        if message[1:] in _MARKS:
            self._marks.append(message[1:])
            self._marked_until_s = now_s + _MARKED_S
        elif (mark := _mark_of(message)) and mark in self._marks:
            self._marks.remove(mark)
        else:
            return False
        return True

    def _expire(self, now_s: float) -> None:
        while self._awaited and now_s - self._awaited[0][0] > _ECHO_S:
            self._awaited.popleft()
        if now_s > self._marked_until_s:
            self._marks.clear()


def _mark_of(message: bytes) -> bytes | None:
    if is_pedal(message):
        return {0: _LIFT_MARK, 127: _PRESS_MARK}.get(message[2])
    return _PROGRAM_MARK if is_program_change(message) else None
