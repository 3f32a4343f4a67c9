"""Asking for takes, and what the recorder and the DAW's clock report."""

from pathlib import Path

from ..clock.messages import SyncReport
from ..clock.song_time import Pulse, SongTime
from ..state import Takes
from ..topic import Topic
from .part import SessionPart


class Recording(SessionPart):
    def __init__(self) -> None:
        super().__init__()
        self.captures: Topic[object] = Topic()
        self.sync_reports: Topic[SyncReport] = Topic()
        self.pulses: Topic[list[Pulse]] = Topic()

    def set_recording(self, recording: bool, origin: object = None) -> None:
        if recording != self.state.recording:
            self._change(origin, recording=recording, recorded_s=0)

    def capture(self, origin: object = None) -> None:
        self.captures.publish(origin)

    def recorded(self, length_s: float) -> None:
        if int(length_s) != self.state.recorded_s:
            self._change(recorded_s=int(length_s))

    def song_moved(self, song: SongTime | None) -> None:
        if song != self.state.song:
            self._change(song=song)

    def takes_changed(self, folder: Path) -> None:
        self._change(takes=Takes(folder, self.state.takes.revision + 1 if self.state.takes else 0))
