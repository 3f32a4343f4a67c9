"""The sender's work on one open output: pass notes on, read the input, and watch both ports."""

import math
import select
import socket
import time
from collections.abc import Iterable

from ....engine.midi.active_notes import is_ending
from ....engine.midi.kinds import (
    address_of,
    is_control,
    is_note_off,
    is_note_on,
    is_pedal,
    is_program_change,
    is_reset,
)
from ...devices.jack_client import JackClient
from ...devices.midi_ports import MidiTarget
from ...devices.port_connection import Tie
from ..ipc.channel import Link
from ..ipc.child import exit_soon
from ..ipc.protocol import Failed, Panic, Patched, PortBack, PortLost, Received, Said, Sent, Stop
from .loopback import PROBE, Echoes
from .outlet import Outlet
from .output import Relay
from .pipe import read_packets

_LOOK_S = 0.25  # Between looks at the ports, and between signs of life for the host.
_SOUNDING_REPORT_S = 0.1  # Between signs of life while a note is on, which a freeze would prolong.
_INPUT_POLL_S = 0.01  # The longest that a footswitch waits, on a system that must be asked.
_DRAIN_S = 0.1  # JACK delivers in its next period, and drops what a closed port still held.


class Sending:
    def __init__(
        self,
        link: Link,
        wire: socket.socket,
        output: Tie,
        control: Tie | None,
        owed: Iterable[bytes],
    ) -> None:
        """`owed` is what the sender before this one had yet to send."""
        self._link = link
        self._wire = wire
        self._output = output
        self._control = control
        self._outlet = Outlet(output.port.client, output.jack.is_stalled if output.jack else bool)
        self._echoes = Echoes()
        self._relay = Relay(self._send)
        self._delays_s: list[float] = []
        self._report_at_s = 0.0
        self._owed: set[bytes] = set()  # As the host knows it, like the next two. By address.
        self._patched: Patched | None = None
        self._problem = ""
        self._relay.settle(owed, time.perf_counter())

    def serve(self) -> MidiTarget | None:
        """Until the host says stop, is gone, or names the next target."""
        try:
            return self._serve()
        finally:
            self._wind_down()

    def _send(self, message: bytes) -> None:
        self._outlet.send(message)
        self._echoes.sent(message, time.perf_counter())
        # A successor must know of a new debt at once. It does no harm to pay an old one twice.
        is_known = address_of(message) in self._owed
        if not (is_known or is_note_off(message) or is_reset(message)):
            self._report_at_s = 0.0

    def _serve(self) -> MidiTarget | None:
        link, relay = self._link, self._relay
        wire_number, link_number = watched = [self._wire.fileno(), link.fileno()]
        control = self._control.port.client if self._control else None
        input_number = control.arrivals.fileno() if isinstance(control, JackClient) else None
        watched += [] if input_number is None else [input_number]
        is_polled = control is not None and input_number is None
        now_s = look_at_s = time.perf_counter()
        while link.is_open:
            wait_s = min(relay.next_s, look_at_s, self._report_at_s, relay.quiet_at_s) - now_s
            wait_s = max(min(wait_s, _INPUT_POLL_S) if is_polled else wait_s, 0)
            ready, _, _ = select.select(watched, [], [], wait_s)
            # Before the wire is read: if this process was held up, the listener is not to blame.
            now_s = time.perf_counter()
            if wire_number in ready or now_s >= relay.quiet_at_s:
                self._forward()
            if link_number in ready:
                commands = link.receive()
                if Panic() in commands:
                    relay.panic(now_s)
                if Stop() in commands:
                    break
                if targets := [each for each in commands if isinstance(each, MidiTarget)]:
                    return targets[-1]
            if is_polled or input_number in ready:
                self._read_control(now_s)
            relay.release_if_quiet(now_s)
            if now_s >= look_at_s:
                if not self._look(now_s):
                    break
                look_at_s, self._report_at_s = now_s + _LOOK_S, now_s  # One wake-up does for both.
            if now_s >= relay.next_s:
                relay.send_due(now_s)
            if now_s >= self._report_at_s:
                self._report()
        return None

    def _wind_down(self) -> None:
        """End the note, and stay for its repeats and resets. What is played meanwhile is lost."""
        relay, jack = self._relay, self._output.jack
        relay.release(time.perf_counter())
        self._report()
        while relay.next_s < math.inf and not (jack and jack.is_gone):
            time.sleep(min(max(relay.next_s - time.perf_counter(), 0), _SOUNDING_REPORT_S))
            relay.send_due(time.perf_counter())
            self._report()
        time.sleep(_DRAIN_S)
        list(read_packets(self._wire))

    def _forward(self) -> None:
        for packet in read_packets(self._wire):
            self._relay.forward(packet, time.perf_counter())
            if any(map(is_note_on, packet.messages)):
                self._delays_s.append(time.perf_counter() - packet.clock_s)

    def _read_control(self, now_s: float) -> None:
        messages = [
            message
            for message in (self._control.port.client.receive() if self._control else ())
            if is_program_change(message)
            or (is_control(message) and not self._echoes.is_echo(message, now_s))
        ]
        if messages:
            if any(map(is_pedal, messages)):
                self._send(PROBE)
            self._link.send(Received(messages))

    def _report(self) -> None:
        owed = (*self._outlet.owed, *self._relay.owed)
        self._owed = set(map(address_of, owed))
        released, late_notes = self._relay.take_released(), self._relay.take_late_notes()
        self._link.send(Sent(self._delays_s, released, owed, late_notes))
        self._delays_s = []
        is_sounding = any(map(is_ending, owed))
        self._report_at_s = time.perf_counter() + (_SOUNDING_REPORT_S if is_sounding else _LOOK_S)

    def _look(self, now_s: float) -> bool:
        """False once the ports are lost for good, since only a new process can open others."""
        output, control = self._output, self._control
        if any(tie and tie.jack and tie.jack.is_gone for tie in (output, control)):
            self._link.send(Failed("The JACK server has stopped.", is_refusal=True))
            exit_soon()  # Closing a port would wait for the server.
            return False
        if is_back := self._outlet.look(PROBE):
            self._relay.settle(self._outlet.owed, now_s)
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
