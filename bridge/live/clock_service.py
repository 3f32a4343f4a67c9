"""The host's service that follows the DAW, and records with it if that is asked for."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from .clock.follower import Command, Follower
from .clock.messages import SyncReport
from .clock.song_time import Cue
from .session import Session

_LOOP_S = 0.3  # At a loop or a jump, many DAWs stop and at once continue. The take goes on.
_GONE_S = 1.0


@asynccontextmanager
async def daw_clock(session: Session) -> AsyncIterator[None]:
    service = _DawClock(session)
    unsubscribe = session.sync_reports.subscribe(service.follow)
    try:
        yield
    finally:
        unsubscribe()
        service.close()


class _DawClock:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._loop = asyncio.get_running_loop()
        self._follower = Follower()
        self._is_playing = False
        self._heard_s = 0.0
        self._stopping: asyncio.TimerHandle | None = None
        self._watching: asyncio.TimerHandle | None = None

    def follow(self, report: SyncReport) -> None:
        session, preferences = self._session, self._session.state.preferences
        pulses, commands = self._follower.follow(report, preferences.metre)
        offset_s = preferences.clock_offset_ms / 1000
        session.song_moved(self._follower.song)
        if pulses:
            session.pulses.publish(
                [each._replace(time_s=each.time_s + offset_s) for each in pulses]
            )
            self._heard_s = self._loop.time()
            self._watching = self._watching or self._loop.call_later(_GONE_S, self._watch)
        for time_s, command in commands:
            self._obey(command, Cue(time_s + offset_s))

    def close(self) -> None:
        for timer in filter(None, (self._stopping, self._watching)):
            timer.cancel()

    def _obey(self, command: Command, cue: Cue) -> None:
        if command is Command.RECORD_EXIT:
            self._record(False, cue)
        elif command is Command.STOP:
            self._stopping = self._stopping or self._loop.call_later(_LOOP_S, self._stop, cue)
        else:
            if self._stopping:
                self._stopping.cancel()
            if command is Command.RECORD or not self._is_playing:
                self._record(True, cue)
            self._stopping, self._is_playing = None, True

    def _stop(self, cue: Cue) -> None:
        self._stopping, self._is_playing = None, False
        self._record(False, cue)

    def _record(self, is_on: bool, cue: Cue) -> None:
        if self._session.state.preferences.follow_transport:
            self._session.set_recording(is_on, cue)

    def _watch(self) -> None:
        """A clock that goes without a Stop ends no take: the player may well be playing on."""
        session, song, self._watching = self._session, self._follower.song, None
        if (left_s := self._heard_s + _GONE_S - self._loop.time()) > 0:
            self._watching = self._loop.call_later(left_s, self._watch)
        elif song and song.is_running:
            self._follower.halt()
            self._is_playing = False
            session.song_moved(self._follower.song)
            take = " The take goes on at the last tempo." if session.state.recording else ""
            session.say(f"The {song.source} has gone silent.{take}")
