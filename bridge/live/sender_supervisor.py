"""The host's side of the sender."""

import socket

from ..midi.ports import MidiTarget
from .messages import Failed, PortOpened, Sent
from .sender import SenderJob, send_midi
from .session import Session
from .supervisor import Supervisor

_FROZEN_S = 2.0  # It reports four times a second.


class SenderSupervisor(Supervisor[SenderJob]):
    def __init__(self, session: Session, target: MidiTarget, wire: socket.socket) -> None:
        super().__init__("MIDI output", send_midi)
        self._session = session
        self._target = target
        self._wire = wire
        session.panics.watch(self._send)

    def _job(self) -> SenderJob:
        return SenderJob(self._target, self._wire)

    def _on_report(self, report: object) -> None:
        match report:
            case PortOpened():
                is_replacement = self.has_started.is_set()
                self._mark_working(_FROZEN_S)
                self._session.port_opened(report)
                if is_replacement:
                    # The last one may have left a note on, and the receiver needs its set-up.
                    self._session.panic()
            case Sent():
                self._session.sent(report)

    def _on_fault(self, fault: Failed) -> None:
        self._session.port_lost(fault.cause)
