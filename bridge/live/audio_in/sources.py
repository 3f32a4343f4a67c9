"""What to listen to. A source is a plain description, from which a stream is made."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar, Protocol, Self

from ...devices.audio_inputs import choose_input
from ...errors import UserError
from . import demo_phrase
from .streams import Block, DeviceStream, PacedStream, Stream

_PACED_BLOCK_S = 0.004  # About what a sound card delivers at low latency.
_FILE_SUFFIX = re.compile(r"\.[a-z][a-z0-9]{1,3}$", re.IGNORECASE)


class Source(Protocol):
    may_come_back: ClassVar[bool]  # Whether it is worth waiting for once it has gone.

    @property
    def block_size(self) -> int | None: ...

    def find(self) -> Stream:
        """Called in the audio process. Raises UserError if there is no such input."""

    def resumed(self, name: str, heard_samples: int) -> Self:
        """The source for the next audio process, given the stream that the last one had."""


@dataclass(frozen=True)
class DeviceSource:
    may_come_back: ClassVar[bool] = True

    name: str | None = None  # Part of it, or None for the default input.
    channel: int = 1
    block_size: int | None = None
    fallback: Source | None = None  # What to listen to if it does not open.

    def find(self) -> Stream:
        device = choose_input(self.name)
        if self.channel > device.channels:
            raise UserError(
                f'The input "{device.name}" has no channel {self.channel}. '
                f"Choose from 1 to {device.channels}."
            )
        return DeviceStream(device, self.channel, self.block_size)

    def resumed(self, name: str, heard_samples: int) -> Self:
        """It stays with one device: the default may by now be the laptop's own microphone."""
        return replace(self, name=name)


@dataclass(frozen=True)
class RecordingSource:
    may_come_back: ClassVar[bool] = False

    path: Path | None  # None for the demo's phrase.
    channel: int | None = None  # None mixes them.
    block_size: int | None = None
    skipped_samples: int = 0
    track: int | None = None  # Of a video's audio tracks. None takes one that has sound.

    def find(self) -> Stream:
        if self.path is None:
            return self._paced("the demo phrase", demo_phrase.RATE_HZ, [demo_phrase.play_phrase()])
        from ...files.audio.audio_file import AudioFile  # A device needs no decoder.

        file = AudioFile(self.path, self.track)  # It stays open until the process ends.
        name = self.path.name + (f" (audio track {file.track})" if file.track_count > 1 else "")
        stream = self._paced(name, file.rate_hz, file.blocks(channel=self.channel))
        return replace(stream, warning=lambda: file.warning)

    def _paced(self, name: str, rate_hz: int, chunks: Iterable[Block]) -> PacedStream:
        block_size = self.block_size or round(_PACED_BLOCK_S * rate_hz)
        return PacedStream(name, rate_hz, chunks, block_size, self.skipped_samples)

    def resumed(self, name: str, heard_samples: int) -> Self:
        return replace(self, skipped_samples=self.skipped_samples + heard_samples)


def named_source(
    name: str | None, channel: int | None, block_size: int | None, track: int | None = None
) -> Source:
    """A name that ends like a file's is one even if it is missing, so that the error fits."""
    if name and (os.path.isfile(name) or _FILE_SUFFIX.search(name)):  # noqa: PTH113 (Never raises.)
        return RecordingSource(Path(name), channel, block_size, track=track)
    return DeviceSource(name, channel or 1, block_size)
