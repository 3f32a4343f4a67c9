"""Deliver an input's blocks in real time: from a sound card, or from a recording by the clock."""

import atexit
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...devices.audio_inputs import JACK, InputDevice, deepen_buffer, jack_port, load_sounddevice
from ...devices.jack_connections import JackConnections
from ...devices.jack_graph import JackGraph
from ...devices.midi_systems import SystemDownError
from ...errors import UserError
from ..ipc.protocol import Connections, Notify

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

        def callback(buffer: Any, count: int, _times: Any, status: Any) -> None:
            if is_over.is_set() or not count:
                return
            try:
                block = np.frombuffer(bytearray(buffer), np.float32)
                if len(block) > count:
                    block = block[self.channel - 1 :: len(block) // count].copy()
                if not feed(block, status.input_overflow):
                    is_over.set()
            except Exception as error:  # PortAudio would end the stream without a word.
                errors.append(error)
                is_over.set()

        stream = self._open(callback)
        connections = self._connections(peers)
        while not is_over.wait(_CHECK_S):
            if not stream.active:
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
        sounddevice = load_sounddevice()
        # Asked for one channel, a sound server mixes both sides into it. JACK never mixes.
        fewest = 1 if self._device.system == JACK else min(2, self.channels)
        # WASAPI may refuse any count of channels but the card's own.
        counts = [max(self.channel, fewest), self.channel, self.channels]
        buffer_s = deepen_buffer(self._device, self._block_size)
        for channels in dict.fromkeys(counts):
            try:
                stream = sounddevice.RawInputStream(
                    device=self._device.number,
                    samplerate=self.rate_hz,
                    channels=channels,
                    blocksize=self._block_size or 0,  # 0 takes the driver's own, unbuffered.
                    dtype="float32",
                    latency=buffer_s or "low",
                    callback=callback,
                )
                atexit.register(stream.close)  # Not sooner, since it hangs if its server has died.
                if not buffer_s:  # Otherwise that is the whole buffer, which is nearly empty.
                    self.latency_s = stream.latency
                stream.start()
            except sounddevice.PortAudioError as error:
                refusal = error
            else:
                return stream
        raise UserError(
            f'The input "{self.name}" did not open ({refusal}). Close any program that holds it, '
            "or choose another in the panel or with --input."
        )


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
