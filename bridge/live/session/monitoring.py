"""What is heard and what is sent, as the audio and MIDI processes report it."""

import statistics
from collections import deque
from collections.abc import Iterable

from ....engine.events import Accompaniment, Note
from ....engine.midi.messages import is_note_off, is_note_on
from ..ipc.protocol import AudioReport, OutputReport
from ..meters import read_meters
from ..state import SentNote
from ..topic import Topic
from .part import SessionPart

_RECENT_NOTES = 50  # The delay that is shown is their median.
_KEPT_NOTES = 200  # More than finding the key looks back.


class Monitoring(SessionPart):
    def __init__(self) -> None:
        super().__init__()
        self.audio_reports: Topic[AudioReport] = Topic()  # All of them, in order.
        self.releases: Topic[list[bytes]] = Topic()  # What the MIDI process sent of its own accord.
        self._played: deque[Note] = deque(maxlen=_KEPT_NOTES)
        self._delays_s: deque[float] = deque(maxlen=_RECENT_NOTES)

    def audio_reported(self, report: AudioReport) -> None:
        self.audio_reports.publish(report)
        self._played += report.notes
        shown = self.state.note
        if self.state.hold and any(note.number == shown.number for note in report.notes):
            self._change(note=shown._replace(velocity=0))  # It sounds on, but only as the drone.
        self._follow(each.message for each in report.events if not isinstance(each, Accompaniment))
        if len(report.frames):
            self._change(
                reading=read_meters(report.frames, self.state.settings.a4_hz),
                dropouts=self.state.dropouts + len(report.dropouts),
            )

    def output_reported(self, report: OutputReport) -> None:
        self._follow(report.released)
        if report.late_notes:
            self._change(dropouts=self.state.dropouts + report.late_notes)
        self.releases.publish(report.released)
        if report.delays_s:
            self._delays_s += report.delays_s
            self._change(delay_ms=1000 * statistics.median(self._delays_s))

    def _follow(self, messages: Iterable[bytes]) -> None:
        """One change for each note, however short it is."""
        for message in messages:
            shown = self.state.note
            if is_note_on(message):
                self._change(note=SentNote(*message[1:]), note_count=self.state.note_count + 1)
            elif is_note_off(message) and shown.velocity and message[1] == shown.number:
                self._change(note=shown._replace(velocity=0))
