"""Records one hum from an input. It ends at a pause."""

from collections.abc import Iterable

import numpy as np

from ...engine.analysis.melody.hum import LONGEST_S
from ...engine.structs import Floats
from ..live.audio_in.sources import Source
from ..live.host import Service, host
from ..live.ipc.protocol import AudioReport
from ..live.session import Session

_PAUSE_S = 2  # Longer than a breath.
_PATIENCE_S = 15
_NOTES_TO_BEGIN = 3  # Fewer may be a cough, or the singer finding a pitch.


def record_hum(
    session: Session, source: Source, services: Iterable[Service]
) -> tuple[Floats, int] | None:
    """Its samples and their rate, or None if the singer stopped it."""
    recorder = _Recorder(session)
    session.audio_reports.subscribe(recorder.on_audio)
    host(session, source, None, services)
    return recorder.sound


class _Recorder:
    def __init__(self, session: Session) -> None:
        self.sound: tuple[Floats, int] | None = None
        self._session = session
        self._blocks: list[Floats] = []
        self._starts_s: list[float] = []
        self._last_sung_s = 0.0

    def on_audio(self, report: AudioReport) -> None:
        stream = self._session.state.input
        if self.sound or not stream:
            return
        if report.start_sample == 0:  # An input that was lost and is back starts afresh.
            self._blocks, self._starts_s, self._last_sung_s = [], [], 0.0
            self._session.say(f"Hum or sing a phrase. A pause of {_PAUSE_S} seconds ends it.")
        self._blocks.append(report.audio)
        self._starts_s += [note.start_s for note in report.notes]
        now_s = report.end_sample / stream.rate_hz
        if report.frames["note"].any():
            self._last_sung_s = now_s
        if self._is_over(now_s):
            self.sound = np.concatenate(self._blocks), stream.rate_hz
            self._session.stop()

    def _is_over(self, now_s: float) -> bool:
        has_paused = now_s > self._last_sung_s + _PAUSE_S
        if len(self._starts_s) < _NOTES_TO_BEGIN:
            return now_s > _PATIENCE_S + (0 if has_paused else LONGEST_S)
        return has_paused or now_s > self._starts_s[0] + LONGEST_S
