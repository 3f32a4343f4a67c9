"""Deliver an input's blocks in real time: from a sound card, or from a recording by the clock."""

import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..audio.devices import InputDevice, load_sounddevice
from ..errors import UserError

Block: TypeAlias = NDArray[np.float32]
# Takes a block, and whether input was lost before it. Returns whether it wants another.
Feed: TypeAlias = Callable[[Block, bool], bool]

_ACTIVITY_CHECK_S = 0.1
_CATCH_UP_S = 0.1  # After a longer stall a recording plays on from there, without a burst of notes.


class Stream(Protocol):
    name: str
    rate_hz: int
    latency_s: float

    def play(self, feed: Feed) -> None:
        """Return when `feed` wants no more or the input ends. It is not called after that."""


class DeviceStream:
    def __init__(self, device: InputDevice, channel: int, block_size: int | None) -> None:
        self.name = device.name
        self.rate_hz = device.rate_hz
        self.latency_s = device.latency_s
        self._number = device.number
        self._channel = channel
        self._block_size = block_size

    def play(self, feed: Feed) -> None:
        sounddevice = load_sounddevice()
        is_over = threading.Event()
        errors: list[Exception] = []

        def callback(channels: Block, _count: int, _times: Any, status: Any) -> None:
            if is_over.is_set():
                return
            try:
                if not feed(channels[:, self._channel - 1].copy(), status.input_overflow):
                    is_over.set()
            except Exception as error:  # PortAudio would end the stream without a word.
                errors.append(error)
                is_over.set()

        try:
            stream = sounddevice.InputStream(
                device=self._number,
                samplerate=self.rate_hz,
                channels=self._channel,
                blocksize=self._block_size or 0,  # 0 takes the driver's own blocks, unbuffered.
                dtype="float32",
                latency="low",
                callback=callback,
            )
            self._stream = stream  # It runs, and needs its callback, until PortAudio is unloaded.
            self.latency_s = stream.latency
            stream.start()
        except sounddevice.PortAudioError as error:
            raise UserError(
                f'The input "{self.name}" did not open ({error}). Close any program that holds '
                "it, or choose another with --input."
            ) from error
        while not is_over.wait(_ACTIVITY_CHECK_S):
            if not stream.active:
                raise UserError(f'The input "{self.name}" has gone. Check its cable or its server.')
        if errors:
            raise errors[0]


@dataclass
class PacedStream:
    """Hands each block over at the moment when a sound card would have finished recording it."""

    name: str
    rate_hz: int
    chunks: Iterable[Block]  # Of any length.
    block_size: int
    skipped_samples: int = 0
    latency_s: float = 0.0

    def play(self, feed: Feed) -> None:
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
