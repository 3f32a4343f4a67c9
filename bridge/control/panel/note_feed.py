"""Notes for a page's synth, pushed as they happen. All else waits until the page asks."""

import asyncio
import time
from collections.abc import Awaitable, Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress

from ...live.ipc.protocol import AudioReport
from ...live.session import Session
from ...live.state import Change
from ...live.topic import Topic
from .synth_cues import Cue, Voices

_SIGN_OF_LIFE_S = 0.25  # A page that hears nothing for a second falls silent.
_MOST_WAITING = 256  # Cues, for a page that has stalled. It then gets the present instead.
_SILENCE: Cue = ("silence",)


class Mute:
    """Silences every page, while the microphone must hear the player alone."""

    def __init__(self) -> None:
        self.holders = 0
        self.changes: Topic[None] = Topic()

    @contextmanager
    def held(self) -> Iterator[None]:
        self.holders += 1
        self.changes.publish(None)
        try:
            yield
        finally:
            self.holders -= 1
            self.changes.publish(None)


class NoteFeed:
    """Each cue begins with the seconds after its arrival at which it is due."""

    def __init__(
        self, session: Session, send: Callable[[object], Awaitable[None]], mute: Mute | None = None
    ) -> None:
        self._session, self._send, self._mute = session, send, mute or Mute()
        self._voices = Voices()
        self._is_on = False
        self._waiting: list[Cue] = []
        self._has_news = asyncio.Event()
        self._next_sample = 0

    def watching(self) -> ExitStack:
        session, stack = self._session, ExitStack()
        stack.callback(session.audio_reports.subscribe(self._on_audio))
        stack.callback(session.releases.subscribe(self._on_released))
        stack.callback(session.panics.subscribe(lambda _: self._silence()))
        stack.callback(session.changes.subscribe(self._on_change))
        stack.callback(self._mute.changes.subscribe(lambda _: self._start_afresh()))
        return stack

    def switch(self, is_on: bool) -> None:
        self._is_on = is_on
        self._start_afresh()

    async def run(self) -> None:
        while True:
            with suppress(TimeoutError):
                async with asyncio.timeout(_SIGN_OF_LIFE_S if self._is_on else None):
                    await self._has_news.wait()
            self._has_news.clear()
            cues, self._waiting = self._waiting, []
            if self._is_on:
                await self._send({"cues": cues, "sent_s": round(time.perf_counter(), 4)})

    def _on_audio(self, report: AudioReport) -> None:
        state = self._session.state
        if report.start_sample != self._next_sample:  # A note-off may have been lost between.
            self._silence()
        self._next_sample = report.end_sample
        if not (report.events and state.input):
            return
        settings = report.snapshot.settings if report.snapshot else state.settings
        is_mpe = settings.midi_mode == "mpe"
        self._voices.bend_range = settings.mpe_bend_range if is_mpe else settings.bend_range
        for sample, message in report.events:
            # A note ends a report at once. Bends come in batches, and are spread out again.
            after_s = round(max(sample - report.start_sample, 0) / state.input.rate_hz, 4)
            for cue in self._voices.follow(message):
                if not state.bypass:
                    self._push([cue], after_s if cue[0] == "bend" else 0)

    def _on_released(self, messages: list[bytes]) -> None:
        for message in messages:
            self._push(self._voices.follow(message))

    def _on_change(self, change: Change) -> None:
        before, after = change.before, change.after
        if (after.bypass and not before.bypass) or (before.input and not after.input):
            self._silence()

    def _silence(self) -> None:
        self._voices.release()
        self._start_afresh()

    def _start_afresh(self) -> None:
        sounding = [] if self._mute.holders else self._voices.sounding()
        self._waiting = [(0, *cue) for cue in (_SILENCE, *sounding)]
        self._has_news.set()

    def _push(self, cues: Iterable[Cue], after_s: float = 0) -> None:
        for cue in cues if self._is_on and not self._mute.holders else ():
            self._waiting.append((after_s, *cue))
            self._has_news.set()
        if len(self._waiting) > _MOST_WAITING:
            self._start_afresh()
