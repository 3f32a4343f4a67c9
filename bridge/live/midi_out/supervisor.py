"""The host's side of the MIDI process."""

import socket
from dataclasses import replace

from ....engine.midi.messages import is_ending
from ...devices.midi_ports import MidiApi, MidiTarget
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
from ..state import Choice
from .process import Handover, MidiOutJob, run_midi_out

# It reports four times a second, and ten times while a note is on. Replacing it can cost the DAW
# its connection, so only a note that would hang is a reason for haste.
_FROZEN_S, _FROZEN_IN_A_NOTE_S = 2.0, 0.4


class MidiOutSupervisor(Supervisor[MidiOutJob]):
    def __init__(self, session: Session, target: MidiTarget, pipe: socket.socket) -> None:
        super().__init__("MIDI output", run_midi_out)
        self._session = session
        self._target = target
        self._pipe = pipe
        self._port: PortOpened | None = None  # Open, though its other end may have gone.
        self._handover = Handover()
        self._choice: Choice | None = None  # That which the target is trying.
        self._next_choice: Choice | None = None
        session.panics.subscribe(self._send)
        session.output_choices.subscribe(self._on_choice)

    def _job(self) -> MidiOutJob:
        self._take_next_choice()
        return MidiOutJob(self._target, self._pipe, self._handover)

    def _on_choice(self, choice: Choice) -> None:
        """One move at a time, so that each answer is known to belong to its choice."""
        self._next_choice = choice
        if self._port and not self._choice:
            self._take_next_choice()
            self._send(self._target)

    def _take_next_choice(self) -> None:
        if choice := self._next_choice:
            self._choice, self._next_choice = choice, None
            api = MidiApi(self._session.state.devices.midi_api or MidiApi.AUTO)
            self._target = replace(self._target, api=api, port=choice.name, fallback=self._target)
            if self._session.state.available:  # The session has then taken the name from that list.
                self._target = replace(self._target, listed=self._target.listed | {choice.name})
            self._handover = replace(self._handover, output_peers=None)

    def _on_report(self, report: object) -> None:
        match report:
            case FellBack(part, cause):
                if part == "MIDI output":
                    self._target, self._choice = self._target.fallback or self._target, None
                self._session.fell_back(part, cause)
            case PortOpened():
                self._on_opened(report)
            case PortLost(cause):
                self._session.port_lost(cause)
            case PortBack(name) if self._port:
                self._port = replace(self._port, name=name)
                self._session.port_opened(self._port)
                self._session.panic()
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
            case Notify(text):
                self._session.say(text)

    def _on_opened(self, port: PortOpened) -> None:
        is_replacement = self.has_started.is_set()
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
        choice, self._choice = self._choice, None
        self._session.port_opened(port, choice)
        if is_replacement:
            self._session.panic()  # The receiver needs its set-up, and may have missed a note-off.
        if self._next_choice:
            self._on_choice(self._next_choice)

    def _on_fault(self, fault: Failed) -> None:
        self._port = None
        self._session.port_lost(fault.cause)
