"""Tell pitchwire's own controllers from a player's, when its output is looped back to its input."""

from collections import deque

from ....engine.midi.messages import CONTROL, is_control, is_pedal

_ECHO_S = 1.0  # Longer than the way through any DAW.
PROBE = bytes([CONTROL, 101, 127])  # Half of the null RPN, which changes nothing in a receiver.


class LoopbackFilter:
    """Each CC that was sent explains one that comes in, on any channel, since a DAW may move it.

    A foot repeats the very values that it caused, so the pedal counts as an echo only while other
    CCs come back too. Sending PROBE at each move of the pedal sees to it that there are some.
    """

    def __init__(self) -> None:
        self._awaited: deque[tuple[float, bytes]] = deque()
        self._looped_until_s = 0.0

    def sent(self, message: bytes, now_s: float) -> None:
        if is_control(message):
            self._expire(now_s)
            self._awaited.append((now_s, message[1:]))

    def is_echo(self, message: bytes, now_s: float) -> bool:
        self._expire(now_s)
        found = next((each for each in self._awaited if each[1] == message[1:]), None)
        if found is None or not is_control(message):
            return False
        if not is_pedal(message):
            self._looped_until_s = now_s + _ECHO_S
        elif now_s >= self._looped_until_s:
            return False
        self._awaited.remove(found)
        return True

    def _expire(self, now_s: float) -> None:
        while self._awaited and now_s - self._awaited[0][0] > _ECHO_S:
            self._awaited.popleft()
