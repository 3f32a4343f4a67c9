"""Finds lost input by the clock, for WASAPI, where PortAudio reports none."""

import math

_DRIFT = 0.001  # A card's clock may be this much slower than the computer's.


class DropoutClock:
    """A block that is later than the driver's buffer is long has found that buffer overrun."""

    def __init__(self, rate_hz: int) -> None:
        self._rate_hz = rate_hz
        self._due_s = math.inf  # When the last block would have come, had nothing held it up.

    def follows_dropout(self, samples: int, now_s: float, buffer_s: float) -> bool:
        due_s = self._due_s + samples / self._rate_hz * (1 + _DRIFT)
        is_overrun = now_s - due_s > buffer_s
        self._due_s = now_s if is_overrun else min(due_s, now_s)
        return is_overrun
