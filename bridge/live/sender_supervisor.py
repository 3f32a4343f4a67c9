"""The host's side of the sender."""

import socket
from dataclasses import replace

from ..midi.ports import MidiApi, MidiTarget
from .messages import Failed, FellBack, PortOpened, Received, Sent
from .sender import SenderJob, send_midi
from .session import Session
from .state import Choice
from .supervisor import Supervisor

_FROZEN_S = 2.0  # It reports four times a second.


class SenderSupervisor(Supervisor[SenderJob]):
    def __init__(self, session: Session, target: MidiTarget, wire: socket.socket) -> None:
        super().__init__("MIDI output", send_midi)
        self._session = session
        self._target = target
        self._wire = wire
        self._choice: Choice | None = None  # That which the target is trying.
        self._next_choice: Choice | None = None
        session.panics.watch(self._send)
        session.output_choices.watch(self._on_choice)

    def _job(self) -> SenderJob:
        self._take_next_choice()
        return SenderJob(self._target, self._wire)

    def _on_choice(self, choice: Choice) -> None:
        """One move at a time, so that each answer is known to belong to its choice."""
        self._next_choice = choice
        if self._session.state.port and not self._choice:
            self._take_next_choice()
            self._send(self._target)

    def _take_next_choice(self) -> None:
        if choice := self._next_choice:
            self._choice, self._next_choice = choice, None
            api = MidiApi(self._session.state.devices.midi_api or MidiApi.AUTO)
            self._target = replace(self._target, api=api, port=choice.name, fallback=self._target)

    def _on_report(self, report: object) -> None:
        match report:
            case FellBack(part, cause):
                if part == "MIDI output":
                    self._target, self._choice = self._target.fallback or self._target, None
                self._session.fell_back(part, cause)
            case PortOpened():
                is_replacement = self.has_started.is_set()
                self._mark_working(_FROZEN_S)
                # From here on it waits for this output, and plays on without the input.
                self._target = replace(self._target, fallback=None, needs_control=False)
                choice, self._choice = self._choice, None
                self._session.port_opened(report, choice)
                if is_replacement:
                    # The last one may have left a note on, and the receiver needs its set-up.
                    self._session.panic()
                if self._next_choice:
                    self._on_choice(self._next_choice)
            case Sent():
                self._session.sent(report)
            case Received(messages):
                for message in messages:
                    self._session.midi_received.tell(message)

    def _on_fault(self, fault: Failed) -> None:
        self._session.port_lost(fault.cause)
