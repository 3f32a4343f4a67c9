"""The host's side of the audio process."""

import asyncio
import socket
from dataclasses import replace

from ...errors import UserError
from ...kernel_cache import DAMAGED, discard_kernels
from ..ipc.protocol import (
    Announce,
    AudioReport,
    Compiling,
    Connections,
    Ended,
    EngineLoading,
    EngineReady,
    Failed,
    Notify,
    Stop,
    StreamOpened,
)
from ..ipc.supervisor import DIED, Supervisor
from ..session import Session
from ..state import Change, Choice
from .process import AudioInJob, run_audio_in
from .signal_checks import SignalChecks
from .sources import DeviceSource, Source

_COMPILE_PATIENCE_S = 600.0  # A first start compiles, perhaps on a slow and busy computer.
_OPEN_PATIENCE_S = 30.0  # macOS may be asking the user for the microphone.
_FROZEN_S = 1.0  # Longer than the longest block.


class AudioInSupervisor(Supervisor[AudioInJob]):
    def __init__(self, session: Session, source: Source, pipe: socket.socket | None) -> None:
        super().__init__("audio input", run_audio_in)
        self.has_found_input = asyncio.Event()
        self._session = session
        self._source = self._first_source = source
        self._block_size = source.block_size  # As it is wanted, which the source may not have yet.
        self._pipe = pipe
        self._stream: StreamOpened | None = None
        self._heard_samples = 0
        self._may_open = False
        self._is_waiting_to_open = False
        self._is_warming = False
        self._may_discard_kernels = True
        self._peers: frozenset[str] | None = None
        self._signal_checks = SignalChecks(session.say)
        self._choice: Choice | None = None  # That which the source is trying.
        self._next_choice: Choice | None = None
        session.input_choices.subscribe(self._on_choice)
        session.changes.subscribe(self._on_change)
        session.panics.subscribe(self._send)
        session.announcements.subscribe(self._send)

    def allow_opening(self) -> None:
        """Until this is called it only loads the engine, so that no note precedes the port."""
        self._may_open = True
        self._open_if_ready()

    def _open_if_ready(self) -> None:
        if self._may_open and self._is_waiting_to_open and self._ipc:
            self._is_waiting_to_open = False
            self._ipc.send(self._session.state.snapshot)

    def _job(self) -> AudioInJob:
        self._is_waiting_to_open = self._is_warming = False
        was_open = self._stream is not None
        if self._stream:
            self._leave_stream(self._stream)
            self._session.input_closed()
        if choice := self._next_choice:
            self._choice, self._next_choice = choice, None
            channel = choice.channel or 1
            self._source = DeviceSource(choice.name, channel, self._block_size, self._source)
            self._peers, self._signal_checks = None, SignalChecks(self._session.say)
        elif self._must_resize and isinstance(last := self._source, DeviceSource):
            self._source = replace(last, block_size=self._block_size)
            if was_open:
                self._source = replace(self._source, fallback=last)
        return AudioInJob(self._source, self._session.state.settings, self._pipe, self._peers)

    def _on_choice(self, choice: Choice) -> None:
        """An audio process that is still starting makes way as soon as it has started."""
        self._next_choice = choice
        self._make_way()

    @property
    def _must_resize(self) -> bool:
        source = self._source
        return isinstance(source, DeviceSource) and source.block_size != self._block_size

    def _make_way(self) -> None:
        if self._stream and (self._next_choice or self._must_resize):
            self._is_replacing = True
            self._send(Stop())

    def _on_change(self, change: Change) -> None:
        before, after = change.before, change.after
        is_switched = after.bypass != before.bypass or after.hold != before.hold
        if is_switched or after.settings is not before.settings:
            self._send(self._session.state.snapshot)
        # Saving gives a new preset too, but leaves the settings, and must leave the synth alone.
        if after.preset is not before.preset and after.settings is not before.settings:
            self._send(Announce())
        if after.preferences.block_size != before.preferences.block_size:
            self._block_size = after.preferences.block_size
            self._make_way()

    def _on_report(self, report: object) -> None:
        match report:
            case EngineLoading():
                self.has_found_input.set()
                self._patience_s = _COMPILE_PATIENCE_S
                self._is_warming = True
            case Compiling(done) if self._is_warming:
                self._session.compiled(done)
            case EngineReady():
                self._session.compiled(None)
                self._patience_s = _OPEN_PATIENCE_S
                self._is_warming, self._is_waiting_to_open = False, True
                self._open_if_ready()
            case StreamOpened():
                self._stream, self._heard_samples = report, 0
                self._mark_working(_FROZEN_S)
                self._send(self._session.state.snapshot)  # They may have changed while it started.
                if isinstance(self._source, DeviceSource):
                    self._source = replace(self._source, fallback=None)
                choice, self._choice = self._choice, None
                self._session.input_opened(report, choice)
                self._make_way()
            case AudioReport():
                self._heard_samples = report.end_sample
                self._session.audio_reported(report)
                if self._stream and isinstance(self._source, DeviceSource):
                    self._signal_checks.follow(report, self._stream.rate_hz)
            case Connections(peers):
                self._peers = peers
            case Notify(text):
                self._session.say(text)
            case Ended():
                self._is_finished = not self._is_replacing

    def _falls_back(self, fault: Failed) -> bool:
        # Not for one that was killed on stage, where compiling would take too long.
        is_suspect = self._is_warming and not (fault is DIED and self.has_started.is_set())
        if is_suspect and self._may_discard_kernels and discard_kernels():
            self._may_discard_kernels = False
            self._session.warn(DAMAGED)
            return True
        if not (isinstance(self._source, DeviceSource) and self._source.fallback):
            return False
        was_chosen = self._choice is not None or self.has_started.is_set()
        self._source, self._choice = self._source.fallback, None
        self._session.fell_back("audio input", fault.cause, was_chosen)
        if self._must_resize and self.has_started.is_set():  # Back to the size that worked.
            self._block_size = self._source.block_size
            self._session.set_preferences({"block_size": self._block_size})
        return True

    def _on_fault(self, fault: Failed) -> None:
        if fault.is_refusal and not self._source.may_come_back:
            raise UserError(fault.cause)
        if self._stream:
            self._leave_stream(self._stream)
        if not self.has_started.is_set():
            self._source = self._first_source  # With every fallback again.
            self._session.starting_over("audio input")
        self._session.compiled(None)
        self._session.input_lost(fault.cause)

    def _leave_stream(self, stream: StreamOpened) -> None:
        self._source = self._source.resumed(stream.name, self._heard_samples)
        self._stream = None
