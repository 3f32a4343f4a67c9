"""Keeps every client up to date with the session."""

import asyncio
import itertools
from collections import deque
from collections.abc import Callable, Iterable

from ....engine.analysis.tuner import Tuner
from ...live.ipc.protocol import AudioReport
from ...live.session import Session
from ...live.state import Change
from . import feedback
from .dispatcher import FADER
from .feedback import View
from .subscriber import Address, Subscriber

TICKS_PER_S = 30  # Enough for a meter to look smooth.
MAX_CLIENTS = 8  # Each costs packets at every tick, and UDP never says that one has left.
REPEATS_PER_TICK = 3  # So the whole state is said again every few seconds.
_KEPT_REPORTS = 64  # About two seconds, which is more than the tuner looks back.


class Subscribers:
    """Give it the session's changes and audio reports, and keep `run` going."""

    def __init__(self, session: Session, watchers: Iterable[Address]) -> None:
        self._session = session
        self._tuner = Tuner()
        self._unread: deque[AudioReport] = deque(maxlen=_KEPT_REPORTS)  # Read only for a client.
        self._peak_db: float | None = None  # Since the last tick, if anything was heard.
        self._drawn = session.state
        self._view = feedback.news_view(session.state)
        self._view |= self._meters() | feedback.parameter_view(session.state.settings)
        self._view |= feedback.slot_view(session.state)
        self._watchers = {address: self._subscriber(address) for address in set(watchers)}
        self._senders: dict[Address, Subscriber] = {}  # The one that was last heard comes last.
        self._has_a_sender = asyncio.Event()
        # A note or a beat that came twice would look like a new one.
        once = (feedback.NOTE, feedback.BEAT)
        self._repeats = itertools.cycle([each for each in self._view if each not in once])

    def admit(self, address: Address) -> Subscriber:
        """A newcomer gets the whole state, and may take the place of the longest silent."""
        if address in self._watchers:
            return self._watchers[address]
        client = self._senders.pop(address, None) or self._subscriber(address)
        self._senders[address] = client
        self._has_a_sender.set()
        if len(self._senders) > MAX_CLIENTS:
            self._senders.pop(next(iter(self._senders))).close()
        return client

    def keep_only(self, allows: Callable[[str], bool]) -> None:
        """Forget each sender whose host is no longer let in."""
        for address in [each for each in self._senders if not allows(each[0])]:
            self._senders.pop(address).close()

    def sync(self, client: Subscriber) -> None:
        client.release(self._view)
        client.queue(self._view)

    def view(self) -> View:
        """The value of every outgoing address now."""
        self._session.look_for_presets(if_changed=True)
        self._draw_settings()
        return self._view | self._meters()

    def on_audio(self, report: AudioReport) -> None:
        self._unread.append(report)

    def on_change(self, change: Change) -> None:
        before, after = change.before, change.after
        if after.input is not before.input:
            self._tuner = Tuner()
            self._unread.clear()
        if after.reading is not before.reading and (self._watchers or self._senders):
            level_db = after.reading.level_db
            self._peak_db = level_db if self._peak_db is None else max(self._peak_db, level_db)
        if after.settings is not before.settings:
            self._release_faders(change)
        if before.reading is not after.reading and before.note is after.note:
            return  # Most changes are the meters', which go with the next tick.
        is_news_again = {
            feedback.STATUS: after.status is not before.status,
            feedback.PRESET: after.preset is not before.preset,
            feedback.NOTE: after.note_count != before.note_count,
        }
        for address, values in feedback.news_view(after).items():
            if values != self._view[address] or is_news_again.get(address):
                self._view[address] = values
                for client in self._clients():
                    client.tell(address)

    async def run(self) -> None:
        loop = asyncio.get_running_loop()
        self._session.look_for_presets(if_changed=True)
        due_s, had_clients = loop.time(), False
        for count in itertools.count():
            if clients := self._clients():
                if count % TICKS_PER_S == 0 or not had_clients:
                    self._session.look_for_presets(if_changed=True)
                self._tick(clients)
            self._peak_db, had_clients = None, bool(clients)
            if not clients:
                await self._has_a_sender.wait()
            due_s = max(due_s + 1 / TICKS_PER_S, loop.time())
            await asyncio.sleep(due_s - loop.time())

    def close(self) -> None:
        for client in self._clients():
            client.close()

    def _subscriber(self, address: Address) -> Subscriber:
        return Subscriber(address, self._view, self._session.warn)

    def _clients(self) -> list[Subscriber]:
        return [*self._watchers.values(), *self._senders.values()]

    def _tick(self, clients: list[Subscriber]) -> None:
        self._draw(self._meters())
        self._draw_settings()
        # UDP loses packets, and a tablet sleeps: in time, all is said again.
        again = list(itertools.islice(self._repeats, REPEATS_PER_TICK))
        if self._peak_db is not None:
            again += [feedback.PITCH, feedback.LEVEL]
        for client in clients:
            client.queue(again)
            client.tick()

    def _meters(self) -> View:
        while self._unread:
            self._tuner.follow(self._unread.popleft().frames)
        state = self._session.state
        level_db = state.reading.level_db if self._peak_db is None else self._peak_db
        return feedback.meter_view(state, level_db, self._tuner.read(state.settings.a4_hz))

    def _draw_settings(self) -> None:
        drawn, self._drawn = self._drawn, self._session.state
        if self._drawn.settings is not drawn.settings:
            self._draw(feedback.parameter_view(self._drawn.settings, drawn.settings))
        if self._drawn.preset is not drawn.preset or self._drawn.catalogue is not drawn.catalogue:
            self._draw(feedback.slot_view(self._drawn))

    def _draw(self, part: View) -> None:
        changed = [address for address in part if part[address] != self._view[address]]
        self._view.update(part)
        for client in self._clients():
            client.queue(changed)

    def _release_faders(self, change: Change) -> None:
        """What a preset or another hand has moved must show, even on a fader just let go."""
        is_new_preset = change.after.preset is not change.before.preset
        others = [each for each in self._clients() if is_new_preset or each is not change.origin]
        if others:
            before, after = change.before.settings.as_dict(), change.after.settings.as_dict()
            moved = [FADER + name for name in after if after[name] != before[name]]
            for client in others:
                client.release(moved)
