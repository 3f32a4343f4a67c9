"""The MIDI process. It is small, and owns the ports, so that they outlive the audio process."""

import os
import socket
import sys
from contextlib import ExitStack, nullcontext, suppress
from dataclasses import dataclass, replace

from ...devices.midi_client_name import free_client_name
from ...devices.midi_ports import MidiApi, MidiTarget, Port, open_input, open_output
from ...devices.port_connection import PortConnection
from ...errors import UserError
from ...quick_start import keep_collections_short
from ..ipc.channel import IpcChannel
from ..ipc.child import exit_if_stuck
from ..ipc.protocol import FellBack, PortOpened
from .loop import OutputLoop

# Looking at the names closes a client, and libjack can hang in that for good if another client
# leaves meanwhile, as the last process's do. A note may be waiting for its end. Keeping the client
# open is no way out: a synchronous server may then stall.
_NAMING_S = 6.0


@dataclass(frozen=True)
class Handover:
    """What a MIDI process leaves to the one that replaces it."""

    client: str | None = None
    output_peers: frozenset[str] | None = None
    input_peers: frozenset[str] | None = None
    pending: tuple[bytes, ...] = ()  # The note-offs and resets that it had yet to send.


@dataclass(frozen=True)
class MidiOutJob:
    target: MidiTarget
    pipe: socket.socket
    handover: Handover


class InputTarget(MidiTarget):
    """From the host: move the input, and leave the output with its connections."""


def run_midi_out(ipc: IpcChannel, job: MidiOutJob) -> None:
    """Any other MidiTarget from the host moves the output, and leaves the input as it is."""
    job.pipe.setblocking(False)
    target: MidiTarget | None = job.target
    handover, control = job.handover, None
    may_hang = handover.client and job.target.api is MidiApi.JACK
    with exit_if_stuck(_NAMING_S) if may_hang else nullcontext():
        client = free_client_name(job.target.api, handover.client)
    with ExitStack() as inputs, ExitStack() as outputs:
        while target:
            moves_input = target is job.target or isinstance(target, InputTarget)
            if not isinstance(target, InputTarget):
                outputs.close()
                port, target = _open_output(outputs, ipc, target, client)
                output = PortConnection(port, handover.output_peers)
            if moves_input:
                inputs.close()
                opened = _open_input(inputs, ipc, target, port.api, client)
                control = opened and PortConnection(opened, handover.input_peers)
            loop = OutputLoop(ipc, job.pipe, output, control, handover.pending)
            keep_collections_short()
            _take_priority()
            control_name = control.port.name if control else None
            ipc.send(PortOpened(output.port.name, port.api.value, control_name, client))
            target, handover = loop.serve(), Handover()


def _take_priority() -> None:
    """The lowest real-time one, where the user may have it, so that a busy DAW delays no note.

    JACK's callbacks need the GIL too, and must not wait for a thread that has been set aside.
    """
    if sys.platform == "linux":
        with suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_FIFO | os.SCHED_RESET_ON_FORK, os.sched_param(1))


def _open_output(
    stack: ExitStack, ipc: IpcChannel, target: MidiTarget, client: str
) -> tuple[Port, MidiTarget]:
    try:
        return stack.enter_context(open_output(target, client)), target
    except UserError as error:
        if not target.fallback:
            raise
        ipc.send(FellBack("MIDI output", str(error)))
        return _open_output(stack, ipc, target.fallback, client)


def _open_input(
    stack: ExitStack, ipc: IpcChannel, target: MidiTarget, api: MidiApi, client: str
) -> Port | None:
    if target.control is None and api is MidiApi.WINMM:
        return None
    searched = (target.control_api or target.api) if target.control else api
    try:
        return stack.enter_context(open_input(target, searched, client))
    except UserError as error:
        if target.needs_control:
            raise
        ipc.send(FellBack("MIDI input", str(error)))
    if target.control:
        return _open_input(stack, ipc, replace(target, control=None), api, client)
    return None
