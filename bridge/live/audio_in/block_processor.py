"""What happens to each block. It runs in the audio callback, so nothing here may wait."""

import math
import time
from collections import deque
from typing import TYPE_CHECKING

import numpy as np

from ....engine.events import Event, Note
from ....engine.midi.messages import (
    is_note_off,
    is_note_on,
    is_program_change,
    is_registered_parameter,
)
from ...presets.snapshot import Snapshot
from ..ipc.channel import IpcChannel
from ..ipc.protocol import Announce, AudioReport, Ended, Panic, Stop, StreamOpened
from ..midi_out.pipe import MidiPipeWriter
from .streams import Block, Stream

if TYPE_CHECKING:
    from ....engine.converter import Converter

_REPORT_S = 0.035  # As often as a meter needs. Each report wakes the host, which costs CPU.
_SIGN_OF_LIFE_S = 0.04  # A small part of the silence after which the MIDI process ends the note.
_SAME_CHOICE_S = 0.05  # A preset's settings and its announcement may come in different blocks.


class BlockProcessor:
    def __init__(
        self,
        converter: "Converter",
        snapshot: Snapshot,
        stream: Stream,
        ipc: IpcChannel,
        pipe: MidiPipeWriter | None,
    ) -> None:
        self._converter = converter
        self._converter.bypass = snapshot.bypass
        self._snapshot = snapshot
        self._stream = stream
        self._ipc = ipc
        self._pipe = pipe
        self._has_begun = False
        self._position = 0  # In samples, as is the next.
        self._reported = 0
        self._program_sample = -math.inf
        self._clock_s = 0.0  # When the last block arrived.
        self._written_s = 0.0
        self._told: deque[object] = deque()
        self._start_report()

    def tell(self, message: object) -> None:
        """From any thread. It goes with the next report: only the callback uses the channel."""
        self._told.append(message)

    def feed(self, block: Block, after_dropout: bool) -> bool:
        """Take a block that nobody else will change, and tell whether more are wanted."""
        clock_s = time.perf_counter()
        rate_hz = self._stream.rate_hz
        block_s = len(block) / rate_hz
        if not self._has_begun:
            self._has_begun = True
            stream = self._stream
            timing = rate_hz, stream.latency_s, clock_s - block_s
            self._ipc.send(StreamOpened(stream.name, *timing, stream.channels, stream.channel))
        events: list[Event] = []
        must_announce = False
        if after_dropout:
            self._cut_report()
        for command in self._ipc.receive():
            match command:
                case Snapshot() if command != self._snapshot:
                    self._cut_report()
                    command.apply_to(self._converter, self._snapshot.preset)
                    self._snapshot = command
                case Announce():
                    must_announce = True
                case Panic():
                    events += self._converter.release()
                    self._notes += self._converter.notes
                case Stop():
                    self._send(events, clock_s, block_s)
                    return False
        events += self._converter.process(block)
        if events and any(is_program_change(event.message) for event in events):
            self._program_sample = self._position
        if must_announce:
            events += self._announcement(events)
        self._send(events, clock_s, block_s)

        self._audio.append(block)
        self._frames.append(self._converter.frames.tobytes())
        self._notes += self._converter.notes
        if after_dropout:
            self._dropouts.append(self._position)
        self._position += len(block)
        self._clock_s = clock_s
        has_note = events and any(is_note_on(each) or is_note_off(each) for _, each in events)
        if has_note or self._position - self._reported >= _REPORT_S * rate_hz:
            self._report(clock_s)
        else:
            self._ipc.flush()  # The socket may have taken only a part of the last report.
        return self._ipc.is_open

    def finish(self) -> None:
        """Call this once no more blocks can come."""
        clock_s = time.perf_counter()
        self._send(self._converter.finish(), clock_s, 0.0)
        self._audio.append(np.zeros(0, np.float32))
        self._frames.append(self._converter.frames.tobytes())
        self._notes += self._converter.notes
        self._report(clock_s)
        self._ipc.send(Ended())

    def _announcement(self, events: list[Event]) -> list[Event]:
        """Without what the engine has just sent, as it does for a new mode or a new program."""
        announcement, sent = self._converter.announce(), {event.message for event in events}
        cut = sum(not is_registered_parameter(event.message) for event in announcement)
        program, set_up = announcement[:cut], announcement[cut:]
        is_chosen = self._position - self._program_sample < _SAME_CHOICE_S * self._stream.rate_hz
        is_set_up = all(event.message in sent for event in set_up)
        return ([] if is_chosen else program) + ([] if is_set_up else set_up)

    def _send(self, events: list[Event], clock_s: float, block_s: float) -> None:
        if self._pipe and (events or clock_s - self._written_s >= _SIGN_OF_LIFE_S):
            self._written_s = clock_s
            self._pipe.write([event.message for event in events], clock_s, block_s)
        self._events += events

    def _cut_report(self) -> None:
        """So that a take has a change or a dropout at its very sample."""
        if self._audio:
            self._report(self._clock_s)

    def _report(self, clock_s: float) -> None:
        audio = np.concatenate(self._audio)
        # Joining the bytes is many times quicker than numpy's field by field concatenation.
        frames = np.frombuffer(b"".join(self._frames), self._converter.frames.dtype)
        found = self._events, self._notes, self._dropouts
        self._ipc.send(AudioReport(self._reported, clock_s, audio, frames, *found, self._snapshot))
        while self._told:
            self._ipc.send(self._told.popleft())
        self._reported = self._position
        self._start_report()

    def _start_report(self) -> None:
        self._audio: list[Block] = []
        self._frames: list[bytes] = []
        self._events: list[Event] = []
        self._notes: list[Note] = []
        self._dropouts: list[int] = []
