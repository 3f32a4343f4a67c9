"""The host's service that records and captures takes."""

import asyncio
import math
import time
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager
from pathlib import Path

from ..folders import expand_user
from ..live.clock.song_time import Cue
from ..live.session import Session
from ..live.state import Change
from .capture import Capture
from .chunk import Chunk
from .finisher import NO_SOUND, Finisher, clock
from .lead_in import LeadIn, Opening
from .recording import Recording
from .timeline import Timeline

__all__ = ["CAPTURE_GAP_S", "clock", "recorder"]

CAPTURE_GAP_S = 2.0  # Each capture makes a take, so a stuck button must not fill the disk.
_CATCH_UP_S = 2.0  # The most that a stopped take waits for sound that was held up.


@asynccontextmanager
async def recorder(session: Session, takes: Path, *, recovers: bool = True) -> AsyncIterator[None]:
    """On leaving, it waits until every take is whole, or until it is told to stop once more."""
    takes = expand_user(takes).absolute()
    finisher = Finisher(session, takes)
    keeper = _Recorder(session, takes, finisher)
    if recovers:
        finisher.start(finisher.recover())
    try:
        with keeper.watching():
            yield
    finally:
        keeper.close()
        await finisher.close()


class _Recorder:
    def __init__(self, session: Session, takes: Path, finisher: Finisher) -> None:
        self._session, self._takes, self._finisher = session, takes, finisher
        self._timeline = Timeline(self._on_chunk)
        self._capture, self._lead_in = Capture(), LeadIn()
        self._captured_s = -math.inf
        self._capturing: Recording | None = None
        self._recording: Recording | None = None
        self._ending: dict[Recording, float] = {}  # Each was stopped then, and awaits its sound.
        session.takes_changed(self._takes)
        if session.state.recording:
            self._begin(None)

    def watching(self) -> ExitStack:
        session, timeline, stack = self._session, self._timeline, ExitStack()
        stack.callback(
            session.audio_reports.subscribe(lambda report: timeline.add(report, session.state))
        )
        stack.callback(session.releases.subscribe(timeline.released))
        stack.callback(session.pulses.subscribe(timeline.clocked))
        stack.callback(session.captures.subscribe(lambda _: self._save_capture()))
        stack.callback(session.changes.subscribe(self._on_change))
        return stack

    def close(self) -> None:
        self._session.set_recording(False)
        self._end()
        for recording in list(self._ending):
            self._stop(recording)

    def _on_change(self, change: Change) -> None:
        if change.before.input and not change.after.input:
            self._timeline.break_off()
        if change.after.recording and not change.before.recording:
            self._begin(change.origin.time_s if isinstance(change.origin, Cue) else None)
        elif change.before.recording and not change.after.recording:
            self._end()

    def _begin(self, cue_s: float | None) -> None:
        state = self._session.state
        has_clock = bool(state.song and state.song.is_running)
        opening = state.input and self._lead_in.opening(time.perf_counter(), cue_s, has_clock)
        opening = opening or Opening(self._timeline.midi_state.catch_up(), [], 0.0)
        self._recording = Recording(self._takes, opening)
        self._finisher.start(self._keep(self._recording, "Saved the take"))
        self._session.say(f'Recording a take in "{self._takes}".')

    def _end(self) -> None:
        recording, self._recording, now_s = self._recording, None, time.perf_counter()
        if recording and self._session.state.input and self._lead_in.is_behind(now_s):
            self._ending[recording] = now_s
            asyncio.get_running_loop().call_later(_CATCH_UP_S, self._stop, recording)
        elif recording:
            recording.stop()

    def _stop(self, recording: Recording) -> None:
        if self._ending.pop(recording, None):
            recording.stop()

    def _on_chunk(self, chunk: Chunk) -> None:
        self._capture.add(chunk)
        self._lead_in.add(chunk, time.perf_counter())
        for ending, stopped_s in list(self._ending.items()):
            ending.add(chunk)
            if chunk.played_s >= stopped_s:
                self._stop(ending)
        if recording := self._recording:
            recording.add(chunk)
            self._session.recorded(recording.length_s)
            if recording.is_swamped:
                self._session.set_recording(False)
                self._session.warn("Stopped recording, as the disk does not keep up.")

    def _save_capture(self) -> None:
        capture, session = self._capture, self._session
        is_writing = self._capturing and not self._capturing.written.done()
        if not capture.length_s:
            session.warn("There is nothing to capture yet.")
        elif is_writing or time.monotonic() < self._captured_s + CAPTURE_GAP_S:
            session.warn("A capture was made a moment ago.")
        else:
            self._captured_s = time.monotonic()
            opening = Opening(capture.midi_state.catch_up(), list(capture.chunks), 0.0)
            self._capturing = Recording(self._takes, opening, "capture", capture.length_s)
            self._capturing.stop()
            self._finisher.start(self._keep(self._capturing, "Saved the capture"))
            session.say(f"Capturing the last {clock(capture.length_s)}.")

    async def _keep(self, recording: Recording, success: str) -> None:
        """Whatever becomes of it, the player is told."""
        try:
            await recording.written
        except Exception as error:  # Whatever it was, the player must not think that it records.
            recording.problem = f"{type(error).__name__}: {error}."
        if recording is self._recording:
            self._session.set_recording(False)
        if recording.problem:
            self._session.warn(f"Stopped recording. {recording.problem}")
            success = f"Stopped recording. {recording.problem} What was written is in"
        if recording.claim:
            await self._finisher.finish(
                recording.claim, success, "" if recording.problem else NO_SOUND
            )
        elif not recording.problem:
            self._session.warn(NO_SOUND)
