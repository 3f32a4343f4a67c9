"""What was played since a page last asked: the pitch curve, the notes, the tuner and the level."""

from collections import deque
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ....engine.analysis.tuner import Tuner
from ....engine.midi.messages import is_note_off, is_note_on
from ....engine.music import pitch_of_hz
from ....engine.settings import Settings
from ....engine.timebase import SILENCE_DB
from ...live.ipc.protocol import AudioReport, StreamOpened
from ...live.session import Session

_KEPT_REPORTS = 64  # About two seconds. A page that stays away for longer gets a gap.
_FRAMES_PER_POINT = 2  # A point each 8 ms draws vibrato smoothly, at half the traffic.

Point: TypeAlias = tuple[float, float | None]  # A time, and the pitch if there is one.


def curve_of(frames: NDArray[np.void], settings: Settings, offset_s: float = 0.0) -> list[Point]:
    """It is transposed, so that it lies over the notes."""
    curve: list[Point] = []
    columns = (frames[name][::_FRAMES_PER_POINT].tolist() for name in ("time_s", "hz", "voiced"))
    for time_s, hz, voiced in zip(*columns, strict=True):
        pitch = None
        if voiced and hz > 0:
            pitch = round(pitch_of_hz(hz, settings.a4_hz) + settings.transpose, 2)
        curve.append((round(offset_s + time_s, 3), pitch))
    return curve


class Trace:
    """Times are seconds on a clock that runs on when the input changes."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._tuner = Tuner()
        self._kept: deque[tuple[StreamOpened, AudioReport]] = deque(maxlen=_KEPT_REPORTS)

    def keep(self, report: AudioReport) -> None:
        """The work waits until a page asks."""
        if stream := self._session.state.input:
            self._kept.append((stream, report))

    def take(self) -> dict[str, object]:
        if not self._kept:
            return {}
        settings = self._session.state.settings
        curve: list[Point] = []
        notes: list[tuple[float, int, int]] = []
        level_db = SILENCE_DB
        for stream, report in self._kept:
            self._tuner.follow(report.frames)
            level_db = max([level_db, *report.frames["level_db"].tolist()])
            curve += curve_of(report.frames, settings, stream.clock_s)
            for sample, message in report.events:
                if is_note_on(message) or is_note_off(message):
                    time_s = round(stream.clock_s + sample / stream.rate_hz, 3)
                    notes.append((time_s, message[1], message[2] * is_note_on(message)))
        has_gap = len(self._kept) == _KEPT_REPORTS
        self._kept.clear()
        tuning = self._tuner.read(settings.a4_hz)
        trace = {
            "now_s": round(stream.clock_s + report.end_sample / stream.rate_hz, 3),
            "has_gap": has_gap,
            "curve": curve,
            "notes": notes,
            "level_db": round(level_db, 1),
            "tuning": tuning and [round(tuning.hz, 2), tuning.note, round(tuning.cents, 1)],
        }
        return {"trace": trace}
