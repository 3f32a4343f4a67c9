"""The sender: a small process that owns the MIDI port, so that the port outlives the listener."""

import gc
import select
import socket
import time
from dataclasses import dataclass

from ..midi.ports import MidiTarget, open_output
from ..midi.relay import Relay
from ..midi.sounding import is_note_on
from ..midi.wire import read_packets
from .link import Link
from .messages import Panic, PortOpened, Sent, Stop

_REPORT_S = 0.25
_DRAIN_S = 0.1  # JACK delivers in its next period, and drops what a closed port still held.


@dataclass(frozen=True)
class SenderJob:
    target: MidiTarget
    wire: socket.socket


def send_midi(link: Link, job: SenderJob) -> None:
    with open_output(job.target) as port:
        relay = Relay(port.client.send_message)
        job.wire.setblocking(False)
        gc.freeze()
        link.send(PortOpened(port.name, port.api.value))
        try:
            _serve(link, job.wire, relay)
        finally:
            relay.release()
            link.send(Sent([], relay.take_released()))
            time.sleep(_DRAIN_S)


def _serve(link: Link, wire: socket.socket, relay: Relay) -> None:
    """Until the host says stop, or is gone."""
    delays_s: list[float] = []
    report_at_s = time.perf_counter()
    is_stopping = False
    while link.is_open and not is_stopping:
        wait_s = min(report_at_s, relay.quiet_at_s) - time.perf_counter()
        readable, _, _ = select.select([wire.fileno(), link.fileno()], [], [], max(wait_s, 0))
        for packet in read_packets(wire):
            relay.forward(packet, time.perf_counter())
            if any(map(is_note_on, packet.messages)):
                delays_s.append(time.perf_counter() - packet.clock_s)
        for command in link.receive() if link.fileno() in readable else ():
            match command:
                case Panic():
                    relay.panic()
                case Stop():
                    is_stopping = True
        now_s = time.perf_counter()
        relay.release_if_quiet(now_s)
        released = relay.take_released()
        if released or is_stopping or now_s >= report_at_s:
            link.send(Sent(delays_s, released))
            delays_s, report_at_s = [], now_s + _REPORT_S
