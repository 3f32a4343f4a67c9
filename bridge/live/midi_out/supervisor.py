"""The host's side of the MIDI process."""

import socket
from dataclasses import replace
from functools import partial

from ....engine.midi.messages import is_ending
from ...devices.midi_ports import MidiApi, MidiTarget
from ..clock.messages import SyncReport
from ..ipc.protocol import (
    Announce,
    Connections,
    Failed,
    FellBack,
    Notify,
    OutputReport,
    PortBack,
    PortLost,
    PortOpened,
    Received,
)
from ..ipc.supervisor import Supervisor
from ..session import Session
from ..state.devices import Choice, Part
from .process import Handover, InputTarget, MidiOutJob, run_midi_out

# It reports four times a second, and ten times while a note is on. Replacing it can cost the DAW
# its connection, so only a note that would hang is a reason for haste.
_FROZEN_S, _FROZEN_IN_A_NOTE_S = 2.0, 0.4


class MidiOutSupervisor(Supervisor[MidiOutJob]):
    def __init__(self, session: Session, target: MidiTarget, pipe: socket.socket) -> None:
        super().__init__("MIDI output", run_midi_out)
        self._session = session
        self._target = self._first_target = target
        self._pipe = pipe
        self._port: PortOpened | None = None  # Open, though its other end may have gone.
        self._handover = Handover()
        self._trying: dict[Part, Choice] = {}  # The choices that the target has taken up,
        self._waiting: dict[Part, Choice] = {}  # and those that are still to come.
        self._last_control = target.control
        session.panics.subscribe(self._send)
        session.output_choices.subscribe(partial(self._on_choice, "MIDI output"))
        session.midi_input_choices.subscribe(partial(self._on_choice, "MIDI input"))

    def _job(self) -> MidiOutJob:
        for part in list(self._waiting):
            self._take_choice(part)
        return MidiOutJob(self._target, self._pipe, self._handover)

    def _on_choice(self, part: Part, choice: Choice) -> None:
        self._waiting[part] = choice
        self._move()

    def _move(self) -> None:
        """One at a time, so that each answer is known to belong to its choice."""
        if self._port and self._waiting and not self._trying:
            self._take_choice(part := next(iter(self._waiting)))
            self._send(InputTarget(**vars(self._target)) if part == "MIDI input" else self._target)

    def _take_choice(self, part: Part) -> None:
        target, state = self._target, self._session.state
        self._trying[part] = choice = self._waiting.pop(part)
        name = choice.name
        api = MidiApi(state.devices.midi_api or MidiApi.AUTO)
        if state.available:  # The session has then taken the name from that list.
            target = replace(target, listed=target.listed | {name})
        if part == "MIDI input":
            self._last_control = target.control
            self._target = _with_control(target, name, api)
            self._handover = replace(self._handover, input_peers=None)
        else:
            self._target = replace(target, api=api, port=name, fallback=self._target)
            self._handover = replace(self._handover, output_peers=None)

    def _on_report(self, report: object) -> None:
        match report:
            case FellBack(part, cause):
                self._on_fallback(part, cause)
            case PortOpened():
                self._on_opened(report)
            case PortLost(cause):
                self._session.port_lost(cause)
            case PortBack(name) if self._port:
                self._port = replace(self._port, name=name)
                self._session.port_opened(self._port)
                self._set_up_receiver()
            case Connections(peers, control_peers):
                known = self._handover.output_peers
                if known is not None and peers - known:  # A newcomer needs the bend range.
                    self._session.announcements.publish(Announce())
                self._handover = replace(
                    self._handover, output_peers=peers, input_peers=control_peers
                )
            case OutputReport():
                if report.pending != self._handover.pending:
                    self._handover = replace(self._handover, pending=report.pending)
                is_sounding = any(map(is_ending, report.pending))
                self._patience_s = _FROZEN_IN_A_NOTE_S if is_sounding else _FROZEN_S
                self._session.output_reported(report)
            case Received(messages):
                for message in messages:
                    self._session.midi_received.publish(message)
            case SyncReport():
                self._session.sync_reports.publish(report)
            case Notify(text):
                self._session.say(text)

    def _on_fallback(self, part: Part, cause: str) -> None:
        was_chosen = self._trying.pop(part, None) is not None
        if part == "MIDI output":
            self._target = self._target.fallback or self._target
        elif was_chosen:  # The process has opened its own port, and the last one is to come back.
            self._target = replace(self._target, control=None)
            if self._last_control:
                self._waiting.setdefault(part, Choice(self._last_control, None))
        self._session.fell_back(part, cause, was_chosen)

    def _on_opened(self, port: PortOpened) -> None:
        is_late = self.has_started.is_set() or self._session.state.input is not None
        self._mark_working(_FROZEN_S)
        self._port, self._handover = port, replace(self._handover, client=port.client)
        # From here on it waits for this output on this system, and plays on without the input.
        self._target = replace(
            self._target,
            api=MidiApi(port.api),
            fallback=None,
            needs_control=False,
            control_api=self._target.control_api or self._target.api,
        )
        if port.api == MidiApi.WINMM:  # What was typed may fit another port after a renumbering.
            control = port.control or self._target.control
            listed = frozenset({port.name, control})
            self._target = replace(self._target, port=port.name, control=control, listed=listed)
        tried, self._trying = self._trying, {}
        self._session.port_opened(port, tried.get("MIDI output"), tried.get("MIDI input"))
        if is_late:
            self._set_up_receiver()
        self._move()

    def _set_up_receiver(self) -> None:
        """It may have missed a note-off, the bend range and the preset's program."""
        self._session.panic()
        self._session.announcements.publish(Announce())

    def _on_fault(self, fault: Failed) -> None:
        self._port = None
        if not self.has_started.is_set():  # It starts over, with every fallback.
            self._target, self._waiting = self._first_target, self._trying | self._waiting
            self._trying = {}
            self._session.starting_over("MIDI output", "MIDI input")
        self._session.port_lost(fault.cause)


def _with_control(target: MidiTarget, name: str | None, api: MidiApi) -> MidiTarget:
    """It and its fallbacks, since the input is opened with whichever of them opens."""
    fallback = target.fallback and _with_control(target.fallback, name, api)
    return replace(target, control=name, control_api=api, needs_control=False, fallback=fallback)
