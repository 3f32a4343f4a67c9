"""Asking for takes, and what the recorder reports of them."""

from pathlib import Path

from ..state import Takes
from ..topic import Topic
from .part import SessionPart


class Recording(SessionPart):
    def __init__(self) -> None:
        super().__init__()
        self.captures: Topic[object] = Topic()

    def set_recording(self, recording: bool, origin: object = None) -> None:
        if recording != self.state.recording:
            self._change(origin, recording=recording, recorded_s=0)

    def capture(self, origin: object = None) -> None:
        self.captures.publish(origin)

    def recorded(self, length_s: float) -> None:
        if int(length_s) != self.state.recorded_s:
            self._change(recorded_s=int(length_s))

    def takes_changed(self, folder: Path) -> None:
        self._change(takes=Takes(folder, self.state.takes.revision + 1 if self.state.takes else 0))
