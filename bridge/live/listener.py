"""The listener: a process that runs the engine on the input, and does nothing else."""

import gc
import socket
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...engine.settings import Settings
from ..kernel_cache import prepare_kernel_cache
from ..midi.wire import WireWriter
from .link import Link
from .messages import Controls, Opening, Warming
from .pump import Pump
from .sources import Source

if TYPE_CHECKING:
    from ...engine.converter import Converter

_WARM_UP_S = 0.1  # Enough frames to pass through every kernel.


@dataclass(frozen=True)
class ListenerJob:
    source: Source
    controls: Controls
    wire: socket.socket | None  # None when no MIDI is sent.


def listen(link: Link, job: ListenerJob) -> None:
    stream = job.source.find()  # First, so that a wrong name is refused at once.
    link.send(Warming())
    converter = _warm_converter(stream.rate_hz, job.controls.settings)
    converter.bypass = job.controls.bypass
    pump = Pump(converter, stream, link, WireWriter(job.wire) if job.wire else None)
    link.send(Opening())
    gc.freeze()  # A full collection of numba's objects would take many blocks.
    stream.play(pump.feed)
    pump.finish()


def _warm_converter(rate_hz: int, settings: Settings) -> "Converter":
    """A new converter whose first block will not wait for a kernel to load."""
    prepare_kernel_cache()
    from ...engine.converter import Converter  # Here, because the host must not load numba.

    rehearsal = Converter(rate_hz, settings)
    rehearsal.process(np.zeros(round(_WARM_UP_S * rate_hz), np.float32))
    rehearsal.release()
    rehearsal.finish()
    return Converter(rate_hz, settings)
