"""The sender: a small process that owns the MIDI ports, so that they outlive the listener."""

import os
import socket
import sys
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace

from ...devices.midi_client_name import free_client_name
from ...devices.midi_ports import MidiApi, MidiTarget, Port, open_input, open_output
from ...devices.port_connection import Tie
from ...errors import UserError
from ...quick_start import keep_collections_short
from ..ipc.channel import Link
from ..ipc.protocol import FellBack, PortOpened
from .loop import Sending


@dataclass(frozen=True)
class Legacy:
    """What a sender leaves to the one that replaces it."""

    client: str | None = None
    output_peers: frozenset[str] | None = None
    input_peers: frozenset[str] | None = None
    owed: tuple[bytes, ...] = ()  # The note-offs and resets that it had yet to send.


@dataclass(frozen=True)
class SenderJob:
    target: MidiTarget
    wire: socket.socket
    legacy: Legacy


def send_midi(link: Link, job: SenderJob) -> None:
    """A MidiTarget from the host moves the output, and leaves the input as it is."""
    job.wire.setblocking(False)
    target: MidiTarget | None = job.target
    legacy, control = job.legacy, None
    client = free_client_name(job.target.api, legacy.client)
    with ExitStack() as inputs:
        while target:
            with ExitStack() as outputs:
                port, used = _open_output(outputs, link, target, client)
                if target is job.target:
                    opened = _open_input(inputs, link, used, port.api, client)
                    control = opened and Tie(opened, legacy.input_peers)
                output = Tie(port, legacy.output_peers)
                sending = Sending(link, job.wire, output, control, legacy.owed)
                keep_collections_short()
                _take_priority()
                control_name = control.port.name if control else None
                link.send(PortOpened(port.name, port.api.value, control_name, client))
                target, legacy = sending.serve(), Legacy()


def _take_priority() -> None:
    """The lowest real-time one, where the user may have it, so that a busy DAW delays no note.

    JACK's callbacks need the GIL too, and must not wait for a thread that has been set aside.
    """
    if sys.platform == "linux":
        with suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_FIFO | os.SCHED_RESET_ON_FORK, os.sched_param(1))


def _open_output(
    stack: ExitStack, link: Link, target: MidiTarget, client: str
) -> tuple[Port, MidiTarget]:
    try:
        return stack.enter_context(open_output(target, client)), target
    except UserError as error:
        if not target.fallback:
            raise
        link.send(FellBack("MIDI output", str(error)))
        return _open_output(stack, link, target.fallback, client)


def _open_input(
    stack: ExitStack, link: Link, target: MidiTarget, api: MidiApi, client: str
) -> Port | None:
    if target.control is None and api is MidiApi.WINMM:
        return None
    searched = (target.control_api or target.api) if target.control else api
    try:
        return stack.enter_context(open_input(target, searched, client))
    except UserError as error:
        if target.needs_control:
            raise
        link.send(FellBack("MIDI input", str(error)))
    if target.control:
        return _open_input(stack, link, replace(target, control=None), api, client)
    return None
