"""The audio process: a process that runs the engine on the input, and does nothing else."""

import select
import socket
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ....engine.settings import Settings
from ...presets.snapshot import Snapshot
from ...quick_start import keep_collections_short, load_engine
from ..ipc.channel import IpcChannel
from ..ipc.protocol import Compiling, EngineLoading, EngineReady
from ..midi_out.pipe import MidiPipeWriter
from .block_processor import BlockProcessor
from .sources import Source

if TYPE_CHECKING:
    from ....engine.converter import Converter

_WARM_UP_S = 0.1  # Enough frames to pass through every kernel.


@dataclass(frozen=True)
class AudioInJob:
    source: Source
    settings: Settings  # For the warm-up.
    pipe: socket.socket | None  # None when no MIDI is sent.
    peers: frozenset[str] | None  # The JACK connections of the audio process that it replaces.


def run_audio_in(ipc: IpcChannel, job: AudioInJob) -> None:
    stream = job.source.find()  # First, so that a wrong name is refused at once.
    ipc.send(EngineLoading())
    make_converter = _warm_up(ipc, stream.rate_hz, job.settings)
    ipc.send(EngineReady())
    snapshot = _wait_for_snapshot(ipc)
    converter = make_converter(stream.rate_hz, snapshot.settings)
    processor = BlockProcessor(
        converter, snapshot, stream, ipc, MidiPipeWriter(job.pipe) if job.pipe else None
    )
    keep_collections_short()
    stream.play(processor.feed, job.peers, processor.tell)
    processor.finish()


def _wait_for_snapshot(ipc: IpcChannel) -> Snapshot:
    while ipc.is_open:
        select.select([ipc], [], [])
        for command in ipc.receive():
            if isinstance(command, Snapshot):
                return command
    raise ConnectionError("the host has gone")


def _warm_up(ipc: IpcChannel, rate_hz: int, settings: Settings) -> "type[Converter]":
    """Load every kernel, so that the first block will not wait for one."""
    load_engine()
    from ....engine.converter import Converter  # Here, because the host must not load numba.
    from .compile_progress import CompileProgress

    CompileProgress(lambda done: ipc.send(Compiling(done)))
    rehearsal = Converter(rate_hz, settings)
    rehearsal.process(np.zeros(round(_WARM_UP_S * rate_hz), np.float32))
    rehearsal.release()
    rehearsal.finish()
    return Converter
