"""The listener: a process that runs the engine on the input, and does nothing else."""

import select
import socket
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ....engine.settings import Settings
from ...kernel_cache import prepare_kernel_cache
from ...quick_start import keep_collections_short, load_numba_quickly
from ..ipc.channel import Link
from ..ipc.protocol import Controls, Said, Warm, Warming
from ..midi_out.pipe import WireWriter
from .block_processor import Pump
from .sources import Source

if TYPE_CHECKING:
    from ....engine.converter import Converter

_WARM_UP_S = 0.1  # Enough frames to pass through every kernel.


@dataclass(frozen=True)
class ListenerJob:
    source: Source
    settings: Settings  # For the warm-up.
    wire: socket.socket | None  # None when no MIDI is sent.
    peers: frozenset[str] | None  # The JACK connections of the listener that it replaces.


def listen(link: Link, job: ListenerJob) -> None:
    stream = job.source.find()  # First, so that a wrong name is refused at once.
    link.send(Warming())
    make_converter = _warm_up(link, stream.rate_hz, job.settings)
    link.send(Warm())
    controls = _wait_for_controls(link)
    converter = make_converter(stream.rate_hz, controls.settings)
    pump = Pump(converter, controls, stream, link, WireWriter(job.wire) if job.wire else None)
    keep_collections_short()
    stream.play(pump.feed, job.peers, pump.tell)
    pump.finish()


def _wait_for_controls(link: Link) -> Controls:
    while link.is_open:
        select.select([link], [], [])
        for command in link.receive():
            if isinstance(command, Controls):
                return command
    raise ConnectionError("the host has gone")


def _warm_up(link: Link, rate_hz: int, settings: Settings) -> "type[Converter]":
    """Load every kernel, so that the first block will not wait for one."""
    prepare_kernel_cache()
    load_numba_quickly()
    from ....engine.converter import Converter  # Here, because the host must not load numba.
    from .compile_progress import CompileProgress

    CompileProgress(lambda text: link.send(Said(text)))
    rehearsal = Converter(rate_hz, settings)
    rehearsal.process(np.zeros(round(_WARM_UP_S * rate_hz), np.float32))
    rehearsal.release()
    rehearsal.finish()
    return Converter
