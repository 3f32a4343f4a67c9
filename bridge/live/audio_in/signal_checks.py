"""What is wrong with a sound card's signal, and what to do about it. Each is said once."""

import sys
from collections import deque
from collections.abc import Callable

import numpy as np

from ..ipc.protocol import AudioReport

_ZEROS_S = 3.0  # Any working microphone has some noise.
_FULL_SCALE, _CLIPPED_SAMPLES = 0.999, 4  # One sample may just touch the top.
_MANY_DROPOUTS, _WITHIN_S = 10, 10.0  # A few come whenever a program starts.


class SignalChecks:
    def __init__(self, say: Callable[[str], None]) -> None:
        self._say = say
        self._checks = [self._zeros, self._clipping, self._dropouts]
        self._zeros_s = 0.0
        self._dropouts_s: deque[float] = deque(maxlen=_MANY_DROPOUTS)

    def follow(self, report: AudioReport, rate_hz: int) -> None:
        for check in tuple(self._checks):
            if len(report.audio) and (hint := check(report, rate_hz)):
                self._checks.remove(check)
                self._say(hint)

    def _zeros(self, report: AudioReport, rate_hz: int) -> str | None:
        is_zeros = not (report.audio[0] or report.audio.any())
        self._zeros_s = self._zeros_s + len(report.audio) / rate_hz if is_zeros else 0.0
        if self._zeros_s < _ZEROS_S:
            return None
        self._checks.append(self._sound_at_last)
        where = {
            "darwin": "that pitchwire or its terminal may use the microphone (Settings, Privacy)",
            "win32": "that desktop apps may use the microphone (Settings, Privacy)",
        }.get(sys.platform, "that it is connected and not muted")
        return (
            f"The input is completely silent. Check {where}, "
            "or try another channel (in Set-up, or with --input-channel)."
        )

    def _sound_at_last(self, report: AudioReport, _rate_hz: int) -> str | None:
        """Or the hint about zeros would stay on show."""
        return "Sound is coming in now." if report.audio.any() else None

    def _clipping(self, report: AudioReport, _rate_hz: int) -> str | None:
        if np.count_nonzero(np.abs(report.audio) >= _FULL_SCALE) < _CLIPPED_SAMPLES:
            return None
        return "The input clips, which causes wrong notes. Turn its gain down."

    def _dropouts(self, report: AudioReport, _rate_hz: int) -> str | None:
        recent = self._dropouts_s
        recent += [report.clock_s] * len(report.dropouts)
        if len(recent) < _MANY_DROPOUTS or recent[-1] - recent[0] > _WITHIN_S:
            return None
        return (
            "The input keeps dropping out. Close other programs, "
            "or raise the buffer size (in Set-up, or with --block-size)."
        )
