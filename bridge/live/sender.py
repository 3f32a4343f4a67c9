"""The sender: a small process that owns the MIDI ports, so that they outlive the listener."""

import gc
import select
import socket
import time
from contextlib import ExitStack
from dataclasses import dataclass, replace

from ..errors import UserError
from ..midi.echo import PROBE, Echoes, is_control, is_pedal
from ..midi.inputs import InputPort, open_input
from ..midi.ports import MidiApi, MidiTarget, Port, open_output
from ..midi.relay import Relay
from ..midi.sounding import PROGRAM_CHANGE, is_note_on
from ..midi.wire import read_packets
from .link import Link
from .messages import FellBack, Panic, PortOpened, Received, Sent, Stop

_REPORT_S = 0.25
_INPUT_POLL_S = 0.01  # At the longest: the input is also read after every block.
_DRAIN_S = 0.1  # JACK delivers in its next period, and drops what a closed port still held.


@dataclass(frozen=True)
class SenderJob:
    target: MidiTarget
    wire: socket.socket


def send_midi(link: Link, job: SenderJob) -> None:
    """A MidiTarget from the host moves the output, and leaves the input as it is."""
    job.wire.setblocking(False)
    target: MidiTarget | None = job.target
    control = None
    with ExitStack() as inputs:
        while target:
            with ExitStack() as outputs:
                port, used = _open_output(outputs, link, target)
                if target is job.target:
                    control = _open_input(inputs, link, used, port.api)
                gc.freeze()
                link.send(PortOpened(port.name, port.api.value, control.name if control else None))
                target = _Sender(link, job.wire, port, control).serve()


def _open_output(stack: ExitStack, link: Link, target: MidiTarget) -> tuple[Port, MidiTarget]:
    try:
        return stack.enter_context(open_output(target)), target
    except UserError as error:
        if not target.fallback:
            raise
        link.send(FellBack("MIDI output", str(error)))
        return _open_output(stack, link, target.fallback)


def _open_input(stack: ExitStack, link: Link, target: MidiTarget, api: MidiApi) -> InputPort | None:
    if target.control is None and api is MidiApi.WINMM:
        return None
    try:
        return stack.enter_context(
            open_input(target.api if target.control else api, target.control)
        )
    except UserError as error:
        if target.needs_control:
            raise
        link.send(FellBack("MIDI input", str(error)))
    return _open_input(stack, link, replace(target, control=None), api) if target.control else None


class _Sender:
    def __init__(
        self, link: Link, wire: socket.socket, port: Port, control: InputPort | None
    ) -> None:
        self._link = link
        self._wire = wire
        self._port = port
        self._control = control
        self._echoes = Echoes()
        self._relay = Relay(self._send)
        self._delays_s: list[float] = []

    def serve(self) -> MidiTarget | None:
        """Until the host says stop, is gone, or names the next target."""
        try:
            return self._serve()
        finally:
            self._relay.release()
            self._link.send(Sent(self._delays_s, self._relay.take_released()))
            time.sleep(_DRAIN_S)

    def _serve(self) -> MidiTarget | None:
        link, relay = self._link, self._relay
        report_at_s = time.perf_counter()
        while link.is_open:
            wait_s = min(relay.quiet_at_s - time.perf_counter(), _INPUT_POLL_S)
            ready, _, _ = select.select(
                [self._wire.fileno(), link.fileno()], [], [], max(wait_s, 0)
            )
            self._forward()
            commands = link.receive() if link.fileno() in ready else []
            if Panic() in commands:
                relay.panic()
            if Stop() in commands:
                break
            if targets := [each for each in commands if isinstance(each, MidiTarget)]:
                return targets[-1]
            now_s = time.perf_counter()
            self._read_control(now_s)
            relay.release_if_quiet(now_s)
            released = relay.take_released()
            if released or now_s >= report_at_s:
                link.send(Sent(self._delays_s, released))
                self._delays_s, report_at_s = [], now_s + _REPORT_S
        return None

    def _forward(self) -> None:
        for packet in read_packets(self._wire):
            self._relay.forward(packet, time.perf_counter())
            if any(map(is_note_on, packet.messages)):
                self._delays_s.append(time.perf_counter() - packet.clock_s)

    def _read_control(self, now_s: float) -> None:
        messages = [
            message
            for message in (self._control.read() if self._control else ())
            if (len(message) == 2 and message[0] & 0xF0 == PROGRAM_CHANGE)
            or (is_control(message) and not self._echoes.is_echo(message, now_s))
        ]
        if any(map(is_pedal, messages)):
            self._send(PROBE)
        if messages:
            self._link.send(Received(messages))

    def _send(self, message: bytes) -> None:
        self._port.client.send_message(message)
        self._echoes.sent(message, time.perf_counter())
