"""Deliver an input's blocks in real time: from a sound card, or from a recording by the clock."""

import atexit
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...devices.audio_inputs import JACK, WASAPI, InputDevice, load_sounddevice
from ...devices.audio_streams import did_not_open, jack_port, open_stream
from ...devices.jack_connections import JackConnections
from ...devices.jack_graph import JackGraph
from ...devices.midi_systems import SystemDownError
from ...errors import UserError
from ..ipc.protocol import Connections, Notify
from .dropouts import DropoutClock

Block: TypeAlias = NDArray[np.float32]
# Takes a block, and whether input was lost before it. Returns whether it wants another.
Feed: TypeAlias = Callable[[Block, bool], bool]
Tell: TypeAlias = Callable[[object], None]  # Takes a message for the host, from any thread.

_CHECK_S = 0.25  # Between looks at whether the input is still there, and at its connections.
_CATCH_UP_S = 0.1  # After a longer stall a recording plays on from there, without a burst of notes.


class Stream(Protocol):
    name: str
    rate_hz: int
    latency_s: float
    channels: int  # How many there are to choose from.
    channel: int

    def play(self, feed: Feed, peers: frozenset[str] | None, tell: Tell) -> None:
        """Return when `feed` wants no more or the input ends. It is not called after that.

        `peers` are the JACK connections to restore.
        """


class DeviceStream:
    def __init__(self, device: InputDevice, channel: int, block_size: int | None) -> None:
        self.name = device.name
        self.rate_hz = device.rate_hz
        self.latency_s = device.latency_s
        self.channels, self.channel = device.channels, channel
        self._device = device
        self._block_size = block_size

    def play(self, feed: Feed, peers: frozenset[str] | None, tell: Tell) -> None:
        is_over = threading.Event()
        errors: list[Exception] = []
        clock = DropoutClock(self.rate_hz) if self._device.system == WASAPI else None

        def callback(buffer: Any, count: int, _times: Any, status: Any) -> None:
            if is_over.is_set() or not count:
                return
            try:
                block = np.frombuffer(bytearray(buffer), np.float32)
                if len(block) > count:
                    block = block[self.channel - 1 :: len(block) // count].copy()
                is_after_dropout = status.input_overflow
                if clock and clock.follows_dropout(count, time.perf_counter(), self.latency_s):
                    is_after_dropout = True
                if not feed(block, is_after_dropout):
                    is_over.set()
            except Exception as error:  # PortAudio would end the stream without a word.
                errors.append(error)
                is_over.set()

        stream = self._open(callback)
        connections = self._connections(peers)
        while not is_over.wait(_CHECK_S):
            if not stream.active:
                is_over.set()
                raise UserError(f'The input "{self.name}" has gone. Check its cable or its server.')
            if connections:
                connections.check()
                if connections.peers != peers:
                    tell(Connections(peers := connections.peers))
        if errors:
            raise errors[0]

    def _connections(self, peers: frozenset[str] | None) -> JackConnections | None:
        if self._device.system != JACK or not (port := jack_port(self.channel)):
            return None
        try:
            graph = JackGraph("pitchwire-patch")
        except SystemDownError:
            return None
        atexit.register(graph.close)
        return JackConnections(graph, port, peers)

    def _open(self, callback: Callable[..., None]) -> Any:
        stream, self.latency_s = open_stream(self._device, self.channel, self._block_size, callback)
        atexit.register(stream.close)  # Not sooner, since it hangs if its server has died.
        try:
            stream.start()
        except load_sounddevice().PortAudioError as error:
            raise did_not_open(self._device, error) from error
        return stream


@dataclass
class PacedStream:
    """Hands each block over at the moment when a sound card would have finished recording it."""

    name: str
    rate_hz: int
    chunks: Iterable[Block]  # Of any length.
    block_size: int
    skipped_samples: int = 0
    warning: Callable[[], str | None] = lambda: None  # Asked once the chunks have run out.
    latency_s: float = 0.0
    channels: int = 1
    channel: int = 1

    def play(self, feed: Feed, peers: frozenset[str] | None, tell: Tell) -> None:
        due_s: float | None = None
        to_skip = self.skipped_samples
        for chunk in self.chunks:
            for start in range(to_skip, len(chunk), self.block_size):
                block = np.array(chunk[start : start + self.block_size], np.float32)
                due_s = (due_s or time.perf_counter()) + len(block) / self.rate_hz
                early_s = due_s - time.perf_counter()
                if early_s > 0:
                    time.sleep(early_s)
                elif -early_s > _CATCH_UP_S:
                    due_s -= early_s
                if not feed(block, False):
                    return
            to_skip = max(to_skip - len(chunk), 0)
        if warning := self.warning():
            tell(Notify(f"Warning: {warning}"))
