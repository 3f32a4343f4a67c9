"""What was played since a page last asked: the pitch curve, the notes, the tuner and the level."""

from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ....engine.analysis.tuner import Tuner
from ....engine.events import Accompaniment, Event
from ....engine.midi.messages import is_note_off, is_note_on
from ....engine.music import pitch_of_hz
from ....engine.settings import Settings
from ....engine.timebase import SILENCE_DB
from ...live.ipc.protocol import AudioReport, StreamOpened
from ...live.session import Session
from ...live.state import Change
from .synth_cues import voice_of

_KEPT_REPORTS = 64  # About two seconds. A page that stays away for longer gets a gap.
_FRAMES_PER_POINT = 2  # A point each 8 ms draws vibrato smoothly, at half the traffic.
_EARLIER = -1  # The voice of a note that began before the page opened.

Point: TypeAlias = tuple[float, float | None]  # A time, and the pitch if there is one.
_Played: TypeAlias = tuple[int, int, bool]  # A note, its velocity, and whether it is harmony.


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
        note = session.state.note
        self._sounding: dict[int, _Played] = {_EARLIER: (*note, False)} if note.velocity else {}

    def watching(self) -> ExitStack:
        session, stack = self._session, ExitStack()
        stack.callback(session.audio_reports.subscribe(self._keep))
        stack.callback(session.releases.subscribe(self._on_released))
        stack.callback(session.panics.subscribe(lambda _: self._sounding.clear()))
        stack.callback(session.changes.subscribe(self._on_change))
        return stack

    def _keep(self, report: AudioReport) -> None:
        """Most of the work waits until a page asks."""
        if stream := self._session.state.input:
            self._kept.append((stream, report))
            self._follow(report.events)

    def _on_released(self, messages: list[bytes]) -> None:
        self._follow(Event(0, message) for message in messages)

    def _on_change(self, change: Change) -> None:
        if change.after.bypass or not change.after.input:
            self._sounding.clear()
        elif change.after.note != change.before.note:
            self._sounding.pop(_EARLIER, None)

    def _follow(self, events: Iterable[Event]) -> None:
        for _, voice, played in _notes_in(events):
            if played:
                self._sounding[voice] = played
            else:
                self._sounding.pop(voice, None)

    def take(self) -> dict[str, object]:
        if not self._kept:
            return {}
        settings = self._session.state.settings
        curve: list[Point] = []
        notes: list[tuple[float, int, _Played | None]] = []
        level_db = SILENCE_DB
        for stream, report in self._kept:
            self._tuner.follow(report.frames)
            level_db = max([level_db, *report.frames["level_db"].tolist()])
            curve += curve_of(report.frames, settings, stream.clock_s)
            for sample, voice, played in _notes_in(report.events):
                notes.append((round(stream.clock_s + sample / stream.rate_hz, 3), voice, played))
        has_gap = len(self._kept) == _KEPT_REPORTS
        self._kept.clear()
        tuning = self._tuner.read(settings.a4_hz)
        trace = {
            "now_s": round(stream.clock_s + report.end_sample / stream.rate_hz, 3),
            "has_gap": has_gap,
            "curve": curve,
            "notes": notes,
            "sounding": list(self._sounding.items()),
            "level_db": round(level_db, 1),
            "tuning": tuning and [round(tuning.hz, 2), tuning.note, round(tuning.cents, 1)],
        }
        return {"trace": trace}


def _notes_in(events: Iterable[Event]) -> Iterator[tuple[int, int, _Played | None]]:
    """The sample and the voice of each start, and with None of each end."""
    for event in events:
        sample, message = event
        if is_note_on(message):
            played = message[1], message[2], isinstance(event, Accompaniment)
            yield sample, voice_of(message), played
        elif is_note_off(message):
            yield sample, voice_of(message), None
