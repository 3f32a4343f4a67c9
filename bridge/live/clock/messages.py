"""What the MIDI process gathers of the DAW's time, for the host to make sense of."""

from dataclasses import dataclass

from ...devices.jack_transport import TransportReading, read_transport
from ...devices.midi_systems import Arrival
from ...devices.port_connection import PortConnection

_REPORT_S = 0.035  # All is stamped with its time, so only the display waits for this.


@dataclass(frozen=True)
class SyncReport:
    """From the MIDI process."""

    arrivals: list[Arrival]  # The system messages of the MIDI input.
    transport: TransportReading | None = None  # While it rolls, and once more when it stops.


class SyncReader:
    """It never wakes the MIDI process, and is asked only after the notes have gone out."""

    def __init__(self, port: PortConnection, control: PortConnection | None) -> None:
        self._input = control.port.client if control else None
        self._jack = (control and control.jack) or port.jack
        self._read_at_s = 0.0
        self._was_rolling = self._jack is not None  # The process before this may have said so.

    def read(self, now_s: float) -> SyncReport | None:
        if now_s < self._read_at_s:
            return None
        self._read_at_s = now_s + _REPORT_S
        arrivals = self._input.receive_system() if self._input else []
        reading = read_transport(self._jack) if self._jack else None
        if reading:
            is_news = reading.is_rolling or self._was_rolling
            self._was_rolling, reading = reading.is_rolling, reading if is_news else None
        return SyncReport(arrivals, reading) if arrivals or reading else None
