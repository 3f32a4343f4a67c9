"""The sender's work on one open output: pass notes on, read the input, and watch both ports."""

import select
import socket
import time

from ...midi.echo import PROBE, Echoes
from ...midi.inputs import read_input
from ...midi.messages import is_control, is_note_on, is_pedal, is_program_change
from ...midi.outlet import Outlet
from ...midi.ports import MidiTarget
from ...midi.relay import Relay
from ...midi.tie import Tie
from ...midi.wire import read_packets
from ..messages import Failed, Panic, Patched, PortBack, PortLost, Received, Said, Sent, Stop
from ..processes.child import exit_soon
from ..processes.link import Link

_LOOK_S = 0.25  # Between looks at the ports, and between signs of life for the host.
_INPUT_POLL_S = 0.01  # The longest that a footswitch waits. Notes wake the sender at once.
_DRAIN_S = 0.1  # JACK delivers in its next period, and drops what a closed port still held.


class Sending:
    def __init__(self, link: Link, wire: socket.socket, output: Tie, control: Tie | None) -> None:
        self._link = link
        self._wire = wire
        self._output = output
        self._control = control
        self._outlet = Outlet(output.port.client, output.jack.is_stalled if output.jack else bool)
        self._echoes = Echoes()
        self._relay = Relay(self.send)
        self._delays_s: list[float] = []
        self._has_sent = False  # Since the last look at what is owed.
        self._owed: list[bytes] = []  # As the host knows it, like the next two.
        self._patched: Patched | None = None
        self._problem = ""

    def send(self, message: bytes) -> None:
        self._outlet.send(message)
        self._echoes.sent(message, time.perf_counter())
        self._has_sent = True

    def serve(self) -> MidiTarget | None:
        """Until the host says stop, is gone, or names the next target."""
        try:
            return self._serve()
        finally:
            self._relay.release()
            self._report()
            time.sleep(_DRAIN_S)

    def _serve(self) -> MidiTarget | None:
        link, relay = self._link, self._relay
        wire_number, link_number = watched = [self._wire.fileno(), link.fileno()]
        look_at_s = time.perf_counter()
        while link.is_open:
            ready, _, _ = select.select(watched, [], [], _INPUT_POLL_S)
            # Before the wire is read: if this process was held up, the listener is not to blame.
            now_s = time.perf_counter()
            if wire_number in ready or now_s >= relay.quiet_at_s:
                self._forward()
            if link_number in ready:
                commands = link.receive()
                if Panic() in commands:
                    relay.panic()
                if Stop() in commands:
                    break
                if targets := [each for each in commands if isinstance(each, MidiTarget)]:
                    return targets[-1]
            self._read_control(now_s)
            relay.release_if_quiet(now_s)
            if now_s >= look_at_s:
                if not self._look():
                    break
                look_at_s = now_s + _LOOK_S
                self._report()
            elif self._has_sent and self._outlet.owed != self._owed:
                self._report()
            self._has_sent = False
        return None

    def _forward(self) -> None:
        for packet in read_packets(self._wire):
            self._relay.forward(packet, time.perf_counter())
            if any(map(is_note_on, packet.messages)):
                self._delays_s.append(time.perf_counter() - packet.clock_s)

    def _read_control(self, now_s: float) -> None:
        messages = [
            message
            for message in (read_input(self._control.port) if self._control else ())
            if is_program_change(message)
            or (is_control(message) and not self._echoes.is_echo(message, now_s))
        ]
        if messages:
            if any(map(is_pedal, messages)):
                self.send(PROBE)
            self._link.send(Received(messages))

    def _report(self) -> None:
        self._owed = self._outlet.owed
        released, late_notes = self._relay.take_released(), self._relay.take_late_notes()
        self._link.send(Sent(self._delays_s, released, tuple(self._owed), late_notes))
        self._delays_s = []

    def _look(self) -> bool:
        """False once the ports are lost for good, since only a new process can open others."""
        output, control = self._output, self._control
        if any(tie and tie.jack and tie.jack.is_gone for tie in (output, control)):
            self._link.send(Failed("The JACK server has stopped.", is_refusal=True))
            exit_soon()  # Closing a port would wait for the server.
            return False
        is_back = self._outlet.look(PROBE)
        if not (output.jack and output.jack.is_stalled()):  # Connecting would wait for it too.
            is_back |= output.look(self._outlet.is_blocked)
            self._look_at_control()
        problem = "is taking no messages" if self._outlet.is_blocked else ""
        problem = "has gone" if output.is_gone else problem
        if problem and problem != self._problem:
            self._link.send(PortLost(f'"{output.port.name}" {problem}.'))
        elif is_back and not problem:
            self._link.send(PortBack(output.port.name))
        self._problem = problem
        patched = Patched(output.peers, control.peers if control else None)
        if patched != self._patched:
            self._patched = patched
            self._link.send(patched)
        return True

    def _look_at_control(self) -> None:
        if control := self._control:
            was_gone = control.is_gone
            control.look()
            if control.is_gone != was_gone:
                news = "has gone" if control.is_gone else "is back"
                self._link.send(Said(f'The MIDI input "{control.port.name}" {news}.'))
