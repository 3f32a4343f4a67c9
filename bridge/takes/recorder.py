"""The host's service that records, captures, and finishes takes, its own and abandoned ones."""

import asyncio
import math
import threading
import time
from collections.abc import AsyncIterator, Coroutine
from contextlib import ExitStack, asynccontextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import UserError
from ..folders import expand_user
from ..kernel_cache import prepare_kernel_cache
from ..live.host import stop_signals_setting
from ..live.ipc.background import in_background
from ..live.session import Session
from ..live.state import Change
from ..tasks import Progress
from .capture import Capture
from .chunk import Chunk
from .folder import Claim, abandoned
from .recording import Recording, in_thread
from .staging import discard_abandoned
from .timeline import Timeline

CAPTURE_GAP_S = 2.0  # Each capture makes a take, so a stuck button must not fill the disk.
_SLOW_END_S = 3.0  # A quit that takes longer would look like a hang.


@asynccontextmanager
async def recorder(session: Session, takes: Path, *, recovers: bool = True) -> AsyncIterator[None]:
    """On leaving, it waits until every take is whole, or until it is told to stop once more."""
    keeper = _Recorder(session, expand_user(takes).absolute())
    if recovers:
        keeper.start(keeper.recover())
    try:
        with keeper.watching():
            yield
    finally:
        await keeper.close()


def clock(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(round(seconds), 60))


def _finish_take(folder: Path, _: Progress) -> float:
    """In the background."""
    prepare_kernel_cache()
    from .finishing import finish

    return finish(folder)


class _Recorder:
    def __init__(self, session: Session, takes: Path) -> None:
        self._session, self._takes = session, takes
        self._timeline = Timeline(self._on_chunk)
        self._capture = Capture()
        self._captured_s = -math.inf
        self._capturing: Recording | None = None
        self._recording: Recording | None = None
        self._is_playing = True
        self._tasks: set[asyncio.Task[None]] = set()
        self._finisher_turn = asyncio.Lock()  # Each finisher loads the engine.
        session.takes_changed(self._takes)
        self._follow_switch()

    def watching(self) -> ExitStack:
        session, timeline, stack = self._session, self._timeline, ExitStack()
        stack.callback(
            session.audio_reports.subscribe(lambda report: timeline.add(report, session.state))
        )
        stack.callback(session.releases.subscribe(timeline.released))
        stack.callback(session.captures.subscribe(lambda _: self._save_capture()))
        stack.callback(session.changes.subscribe(self._on_change))
        return stack

    def start(self, work: Coroutine[Any, Any, None]) -> None:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    async def recover(self) -> None:
        await in_thread(lambda: discard_abandoned(self._takes))
        for claim in await in_thread(lambda: abandoned(self._takes)):
            await self._finish(claim, "Recovered the unfinished take")

    async def close(self) -> None:
        self._is_playing = False
        self._session.set_recording(False)
        self._follow_switch()
        is_over = asyncio.Event()
        work = asyncio.gather(*self._tasks)
        work.add_done_callback(lambda _: is_over.set())
        notice = "Finishing the take. Ctrl-C leaves that to the next run."
        saying = asyncio.get_running_loop().call_later(_SLOW_END_S, self._session.say, notice)
        has_signals = threading.current_thread() is threading.main_thread()
        with stop_signals_setting(is_over) if has_signals else nullcontext():
            await is_over.wait()
        saying.cancel()
        work.cancel()
        await asyncio.gather(work, return_exceptions=True)

    def _on_change(self, change: Change) -> None:
        if change.before.input and not change.after.input:
            self._timeline.break_off()
        if change.before.recording != change.after.recording:
            self._follow_switch()

    def _follow_switch(self) -> None:
        if self._session.state.recording and not self._recording:
            self._recording = Recording(self._takes, self._timeline.midi_state.catch_up())
            self.start(self._keep(self._recording, "Saved the take"))
            self._session.say(f'Recording a take in "{self._takes}".')
        elif self._recording and not self._session.state.recording:
            self._recording.stop()
            self._recording = None

    def _on_chunk(self, chunk: Chunk) -> None:
        self._capture.add(chunk)
        if recording := self._recording:
            recording.add(chunk)
            self._session.recorded(recording.length_s)
            if recording.is_swamped:
                self._session.set_recording(False)
                self._session.say("Stopped recording, as the disk does not keep up.")

    def _save_capture(self) -> None:
        capture, session = self._capture, self._session
        is_writing = self._capturing and not self._capturing.written.done()
        if not capture.length_s:
            session.say("There is nothing to capture yet.")
        elif is_writing or time.monotonic() < self._captured_s + CAPTURE_GAP_S:
            session.say("A capture was made a moment ago.")
        else:
            self._captured_s, opening = time.monotonic(), capture.midi_state.catch_up()
            self._capturing = Recording(self._takes, opening, "capture", capture.length_s)
            for chunk in capture.chunks:
                self._capturing.add(chunk)
            self._capturing.stop()
            self.start(self._keep(self._capturing, "Saved the capture"))
            session.say(f"Capturing the last {clock(capture.length_s)}.")

    async def _keep(self, recording: Recording, success: str) -> None:
        try:
            await recording.written
        except Exception as error:  # Whatever it was, the player must not think that it records.
            recording.problem = f"{type(error).__name__}: {error}."
        if recording is self._recording:
            self._session.set_recording(False)
        if recording.problem:
            self._session.say(f"Stopped recording. {recording.problem}")
            success = f"Stopped recording. {recording.problem} What was written is in"
        if recording.claim:
            await self._finish(recording.claim, success)

    async def _finish(self, claim: Claim, success: str) -> None:
        self._session.takes_changed(self._takes)
        try:
            async with self._finisher_turn:
                work = partial(_finish_take, claim.folder)
                if length_s := await in_background(work, gives_way=self._is_playing):
                    self._session.say(f'{success} "{claim.folder}" ({clock(length_s)}).')
        except UserError as error:
            cause = str(error).rstrip(".")
            self._session.say(
                f'The take "{claim.folder}" is kept, but not finished: {cause}. '
                "The next run tries again."
            )
        await in_thread(claim.release)
        self._session.takes_changed(self._takes)
