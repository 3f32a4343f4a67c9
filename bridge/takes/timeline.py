"""Joins what any number of audio processes heard into one run of chunks, with the gaps measured."""

from collections import deque
from collections.abc import Callable

from ...engine.events import Event
from ...engine.midi.messages import is_note_off
from ..live.clock.song_time import Pulse
from ..live.ipc.protocol import AudioReport, StreamOpened
from ..live.state import State
from .chunk import Chunk, to_pcm
from .midi_state import MidiState

_JITTER_S = 0.05  # A block may come this late with nothing lost, so the clock cannot tell less.
_RECENT_REPORTS = 32  # About a second, in which the card's clock cannot drift far.
_WAITING_PULSES = 8192  # Some minutes of them, while there is no input.


class Timeline:
    def __init__(self, on_chunk: Callable[[Chunk], None]) -> None:
        self.midi_state = MidiState()  # As it stands after the last chunk.
        self._on_chunk = on_chunk
        self._stream: StreamOpened | None = None
        self._last: Chunk | None = None
        self._end_sample = 0
        # When each report implies that sample 0 was played. The earliest was the least delayed.
        self._origins_s: deque[float] = deque(maxlen=_RECENT_REPORTS)
        self._released: list[bytes] = []
        self._pulses: deque[Pulse] = deque(maxlen=_WAITING_PULSES)

    def add(self, report: AudioReport, state: State) -> None:
        if not (stream := state.input):
            return
        origin_s = report.clock_s - report.end_sample / stream.rate_hz
        gap_s = self._gap_before(report, stream, origin_s)
        if stream is not self._stream or report.start_sample != self._end_sample:
            self.break_off()
        if gap_s is not None:
            self._origins_s.clear()
        self._origins_s.append(origin_s)
        self._stream, self._end_sample = stream, report.end_sample

        own = [Event(max(at - report.start_sample, 0), message) for at, message in report.events]
        # At a panic both processes end the note, and the audio process knows the sample.
        ended = {message[:2] for _, message in own}
        self._end_notes([message for message in self._released if message[:2] not in ended])
        snapshot = report.snapshot or state.snapshot
        played_s, pulses = report.clock_s - stream.latency_s, []
        while self._pulses and self._pulses[0].time_s <= played_s:
            pulses.append(self._pulses.popleft())
        chunk = Chunk(stream.rate_hz, to_pcm(report.audio), own, snapshot, gap_s)
        self._tell(chunk._replace(played_s=played_s, pulses=tuple(pulses)))

    def clocked(self, pulses: list[Pulse]) -> None:
        """Each waits for the sound that was played at its time."""
        self._pulses += pulses

    def released(self, messages: list[bytes]) -> None:
        """By the MIDI process, of its own accord. They count from where the sound had got to."""
        self._released += filter(is_note_off, messages)

    def break_off(self) -> None:
        """The audio process has gone, or some of its reports, and with them any note-off."""
        self._end_notes(self.midi_state.active.endings)

    def _gap_before(
        self, report: AudioReport, stream: StreamOpened, origin_s: float
    ) -> float | None:
        if not self._stream:
            return None
        start_s = report.start_sample / stream.rate_hz
        end_s = self._end_sample / self._stream.rate_hz
        if stream is not self._stream:
            return max(stream.clock_s + start_s - min(self._origins_s) - end_s, 0.0)
        if report.start_sample != self._end_sample:
            return max(start_s - end_s, 0.0)
        if report.dropouts:
            lost_s = origin_s - min(self._origins_s)
            return lost_s if lost_s > _JITTER_S else 0.0
        return None

    def _end_notes(self, messages: list[bytes]) -> None:
        self._released = []
        if messages and self._last:
            events = [Event(0, message) for message in messages]
            self._tell(self._last._replace(pcm=b"", events=events, gap_s=None, pulses=()))

    def _tell(self, chunk: Chunk) -> None:
        self._last = chunk._replace(events=self.midi_state.follow(chunk.events))
        self._on_chunk(self._last)
