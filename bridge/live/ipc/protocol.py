"""All that the host and its children say to each other, apart from `Snapshot`s of the settings."""

import pickle
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Literal

from ....engine.events import Event, Note
from ...presets.snapshot import Snapshot

if TYPE_CHECKING:  # The MIDI process imports this module, and stays small without numpy.
    import numpy as np
    from numpy.typing import NDArray


@dataclass(frozen=True)
class Announce:
    """To the audio process: send the bend range again, and leave the note on."""


@dataclass(frozen=True)
class Panic:
    """To either child: release every note, and play on."""


@dataclass(frozen=True)
class Stop:
    """To either child: release every note, report what is left, and exit."""


@dataclass(frozen=True)
class Failed:
    """From either child: why it is about to exit."""

    cause: str
    is_refusal: bool  # The cause lies in the user's set-up, and the text gives the remedy.


@dataclass(frozen=True)
class EngineLoading:
    """From the audio process: the input exists, and the engine is being loaded or compiled."""


@dataclass(frozen=True)
class Compiling:
    """From the audio process, on a first start."""

    done: float  # From 0 to 1.


@dataclass(frozen=True)
class EngineReady:
    """From the audio process: the engine is ready. It opens the input at the first `Snapshot`."""


@dataclass(frozen=True)
class StreamOpened:
    """From the audio process: a stream has begun. Its samples, and its engine's, count from 0."""

    name: str
    rate_hz: int
    latency_s: float  # What the driver says that it adds.
    clock_s: float  # When sample 0 was played, by time.perf_counter. This spans restarts.
    channels: int = 1  # How many the device has,
    channel: int = 1  # and the one that is heard.


@dataclass(frozen=True)
class AudioReport:
    """From the audio process: some blocks of the input, and all that came of it.

    One begins where the last ended, unless the host stalled for so long that some were dropped.
    """

    start_sample: int
    clock_s: float  # When its last block arrived, by time.perf_counter.
    audio: "NDArray[np.float32]"
    frames: "NDArray[np.void]"
    events: list[Event]
    notes: list[Note]
    dropouts: list[int]  # The samples before which the driver lost some input.
    snapshot: Snapshot | None = None  # They held throughout.

    @property
    def end_sample(self) -> int:
        return self.start_sample + len(self.audio)

    def __reduce__(self) -> tuple[Any, ...]:
        """The frames' type and the controls seldom change, and would be most of the work."""
        steady = _pickled(self.frames.dtype), _pickled(self.snapshot)
        arrays = self.audio.tobytes(), self.frames.tobytes()
        found = self.events, self.notes, self.dropouts
        return _heard, (steady, self.start_sample, self.clock_s, arrays, found)


_pickled, _unpickled = lru_cache(2)(pickle.dumps), lru_cache(2)(pickle.loads)


def _heard(steady: Any, start_sample: int, clock_s: float, arrays: Any, found: Any) -> AudioReport:
    import numpy as np

    frame, snapshot = map(_unpickled, steady)
    audio, frames = np.frombuffer(arrays[0], np.float32), np.frombuffer(arrays[1], frame)
    events, notes, dropouts = found
    return AudioReport(start_sample, clock_s, audio, frames, events, notes, dropouts, snapshot)


@dataclass(frozen=True)
class Ended:
    """From the audio process: the input has run out, or it was told to stop."""


@dataclass(frozen=True)
class PortOpened:
    """From the MIDI process."""

    name: str
    api: str
    control: str | None = None  # The name of the MIDI input, if one is open.
    client: str | None = None  # The name by which other programs know this one.


@dataclass(frozen=True)
class PortLost:
    """From the MIDI process: the other end takes nothing, and it waits for that to change."""

    cause: str


@dataclass(frozen=True)
class PortBack:
    """From the MIDI process: a receiver is back, and may have missed anything."""

    name: str


@dataclass(frozen=True)
class Connections:
    """From either child: the connections of its JACK port, for the child that replaces it."""

    peers: frozenset[str]
    control_peers: frozenset[str] | None = None


@dataclass(frozen=True)
class Notify:
    """From either child: a notice for the player."""

    text: str


@dataclass(frozen=True)
class FellBack:
    """From the MIDI process: a port did not open, and it goes on to the next best."""

    part: Literal["MIDI output", "MIDI input"]
    cause: str


@dataclass(frozen=True)
class Received:
    """From the MIDI process: program changes and CCs from the MIDI input, less its own."""

    messages: list[bytes]


@dataclass(frozen=True)
class DeviceList:
    """From the device scan: the names that can be chosen."""

    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    midi_inputs: tuple[str, ...] = ()


@dataclass(frozen=True)
class OutputReport:
    """From the MIDI process, which also shows with it that it is alive."""

    delays_s: list[float]  # For each note-on, from its block's arrival to the port.
    released: list[bytes]  # What it sent of its own accord, to end notes.
    pending: tuple[bytes, ...] = ()  # What would silence the receiver now, and put it to rest.
    late_notes: int = 0  # Left out, because they reached it too late.
