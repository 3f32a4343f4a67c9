"""The MIDI process's loop: pass notes on, read the input, and watch both ports."""

import select
import socket
import time
from collections.abc import Iterable

from ....engine.midi.messages import (
    is_control,
    is_ending,
    is_note_on,
    is_program_change,
)
from ...devices.jack_client import JackClient
from ...devices.midi_ports import MidiTarget
from ...devices.port_connection import PortConnection
from ..clock.messages import SyncReader
from ..ipc.channel import IpcChannel
from ..ipc.child import exit_soon
from ..ipc.protocol import (
    Connections,
    Failed,
    Notify,
    OutputReport,
    Panic,
    PortBack,
    PortLost,
    Received,
    Stop,
)
from .output import MidiOutput
from .pipe import read_packets

_CHECK_S = 0.25  # Between looks at the ports, and between signs of life for the host.
_SOUNDING_REPORT_S = 0.1  # Between signs of life while a note is on, which a freeze would prolong.
_INPUT_POLL_S = 0.01  # The longest that a footswitch waits, on a system that must be asked.
_WINDING_DOWN_S = 1.2  # Enough for the resets and their repeats, though a receiver stays frozen.
_DRAIN_S = 0.1  # JACK delivers in its next period, and drops what a closed port still held.


class OutputLoop:
    def __init__(
        self,
        ipc: IpcChannel,
        pipe: socket.socket,
        port: PortConnection,
        control: PortConnection | None,
        pending: Iterable[bytes],
    ) -> None:
        """`pending` is what the MIDI process before this one had yet to send."""
        self._ipc = ipc
        self._pipe = pipe
        self._port = port
        self._control = control
        overrun_s = port.jack.last_overrun_s if port.jack else None
        self._output = MidiOutput(port.port.client.send, overrun_s, may_loop=control is not None)
        self._sync = SyncReader(port, control)
        self._delays_s: list[float] = []
        self._report_at_s = 0.0
        self._connections: Connections | None = None  # As the host knows it, like the next.
        self._problem = ""
        self._output.settle(pending, time.perf_counter())

    def serve(self) -> MidiTarget | None:
        """Until the host says stop, is gone, or names the next target."""
        try:
            return self._serve()
        finally:
            self._wind_down()

    def _serve(self) -> MidiTarget | None:
        ipc, output = self._ipc, self._output
        pipe_number, ipc_number = watched = [self._pipe.fileno(), ipc.fileno()]
        control = self._control.port.client if self._control else None
        input_number = control.arrivals.fileno() if isinstance(control, JackClient) else None
        watched += [] if input_number is None else [input_number]
        is_polled = control is not None and input_number is None
        now_s = check_at_s = time.perf_counter()
        while ipc.is_open:
            wait_s = min(output.next_s, check_at_s, self._report_at_s, output.quiet_at_s) - now_s
            wait_s = max(min(wait_s, _INPUT_POLL_S) if is_polled else wait_s, 0)
            ready, _, _ = select.select(watched, [], [], wait_s)
            # Before the pipe is read: if this process was held up, the writer is not to blame.
            now_s = time.perf_counter()
            if pipe_number in ready or now_s >= output.quiet_at_s:
                self._forward()
            if ipc_number in ready:
                commands = ipc.receive()
                if Panic() in commands:
                    output.panic(now_s)
                if Stop() in commands:
                    break
                if targets := [each for each in commands if isinstance(each, MidiTarget)]:
                    return targets[-1]
            if is_polled or input_number in ready:
                self._read_control(now_s)
            output.release_if_quiet(now_s)
            if now_s >= check_at_s:
                if not self._check(now_s):
                    break
                check_at_s = now_s + _CHECK_S
                self._report_at_s = now_s  # One wake-up does for both.
            if now_s >= output.next_s:
                output.send_due(now_s)
            # A successor must know at once of a new note. It does no harm to end an old one twice.
            if now_s >= self._report_at_s or output.has_more_pending:
                self._report()
            if heard := self._sync.read(now_s):
                ipc.send(heard)
        return None

    def _wind_down(self) -> None:
        """End the note, and stay for its repeats and resets. What is played meanwhile is lost."""
        output, jack = self._output, self._port.jack
        output.release(time.perf_counter())
        self._report()
        latest_s = time.perf_counter() + _WINDING_DOWN_S
        while output.next_s < latest_s and not (jack and jack.is_gone):
            time.sleep(min(max(output.next_s - time.perf_counter(), 0), _SOUNDING_REPORT_S))
            output.send_due(time.perf_counter())
            self._report()
        time.sleep(_DRAIN_S)
        list(read_packets(self._pipe))

    def _forward(self) -> None:
        for packet in read_packets(self._pipe):
            self._output.forward(packet, time.perf_counter())
            if any(map(is_note_on, packet.messages)):
                self._delays_s.append(time.perf_counter() - packet.clock_s)

    def _read_control(self, now_s: float) -> None:
        messages = [
            message
            for message in (self._control.port.client.receive() if self._control else ())
            if (is_control(message) or is_program_change(message))
            and not self._output.loopback.is_echo(message, now_s)
        ]
        if messages:
            self._ipc.send(Received(messages))

    def _report(self) -> None:
        pending = self._output.take_pending()
        released, late_notes = self._output.take_released(), self._output.take_late_notes()
        self._ipc.send(OutputReport(self._delays_s, released, pending, late_notes))
        self._delays_s = []
        is_sounding = any(map(is_ending, pending))
        self._report_at_s = time.perf_counter() + (_SOUNDING_REPORT_S if is_sounding else _CHECK_S)

    def _check(self, now_s: float) -> bool:
        """False once the ports are lost for good, since only a new process can open others."""
        port, control = self._port, self._control
        if any(each and each.jack and each.jack.is_gone for each in (port, control)):
            self._ipc.send(Failed("The JACK server has stopped.", is_refusal=True))
            exit_soon()  # Closing a port would wait for the server.
            return False
        is_stalled = bool(port.jack and port.jack.is_stalled())
        is_back = self._output.check_port(is_stalled, now_s)
        if not is_stalled:  # Connecting would wait for the server too.
            is_back |= port.check(self._output.is_blocked)
            self._check_control()
        problem = "is taking no messages" if self._output.is_blocked else ""
        problem = "has gone" if port.is_gone else problem
        if problem and problem != self._problem:
            self._ipc.send(PortLost(f'"{port.port.name}" {problem}.'))
        elif is_back and not problem:
            self._ipc.send(PortBack(port.port.name))
        self._problem = problem
        connections = Connections(port.peers, control.peers if control else None)
        if connections != self._connections:
            self._connections = connections
            self._ipc.send(connections)
        return True

    def _check_control(self) -> None:
        if control := self._control:
            was_gone = control.is_gone
            control.check()
            if control.is_gone != was_gone:
                news = "has gone" if control.is_gone else "is back"
                self._ipc.send(Notify(f'The MIDI input "{control.port.name}" {news}.'))
