"""Joins what any number of listeners heard into one run of stretches, with the gaps measured."""

from collections import deque
from collections.abc import Callable

from ...engine.events import Event
from ...engine.midi.kinds import is_note_off
from ..live.ipc.protocol import Controls, Heard, Listening
from ..live.state import State
from .chunk import Stretch, to_pcm
from .midi_state import Receiver

_JITTER_S = 0.05  # A block may come this late with nothing lost, so the clock cannot tell less.
_RECENT_REPORTS = 32  # About a second, in which the card's clock cannot drift far.


class Timeline:
    def __init__(self, on_stretch: Callable[[Stretch], None]) -> None:
        self.receiver = Receiver()  # As it stands after the last stretch.
        self._on_stretch = on_stretch
        self._stream: Listening | None = None
        self._last: Stretch | None = None
        self._end_sample = 0
        # When each report implies that sample 0 was played. The earliest was the least delayed.
        self._origins_s: deque[float] = deque(maxlen=_RECENT_REPORTS)
        self._released: list[bytes] = []

    def add(self, heard: Heard, state: State) -> None:
        if not (stream := state.input):
            return
        origin_s = heard.clock_s - heard.end_sample / stream.rate_hz
        gap_s = self._gap_before(heard, stream, origin_s)
        if stream is not self._stream or heard.start_sample != self._end_sample:
            self.break_off()
        if gap_s is not None:
            self._origins_s.clear()
        self._origins_s.append(origin_s)
        self._stream, self._end_sample = stream, heard.end_sample

        own = [Event(max(at - heard.start_sample, 0), message) for at, message in heard.events]
        # At a panic both processes end the note, and the listener knows the sample.
        ended = {message[:2] for _, message in own}
        self._end_notes([message for message in self._released if message[:2] not in ended])
        controls = heard.controls or Controls(state.settings, state.bypass, state.preset.name)
        self._tell(Stretch(stream.rate_hz, to_pcm(heard.audio), own, controls, gap_s))

    def released(self, messages: list[bytes]) -> None:
        """By the sender, of its own accord. They count from where the sound had got to."""
        self._released += filter(is_note_off, messages)

    def break_off(self) -> None:
        """The listener has gone, or some of its reports, and with them any note-off."""
        self._end_notes(self.receiver.sounding.endings)

    def _gap_before(self, heard: Heard, stream: Listening, origin_s: float) -> float | None:
        if not self._stream:
            return None
        start_s = heard.start_sample / stream.rate_hz
        end_s = self._end_sample / self._stream.rate_hz
        if stream is not self._stream:
            return max(stream.clock_s + start_s - min(self._origins_s) - end_s, 0.0)
        if heard.start_sample != self._end_sample:
            return max(start_s - end_s, 0.0)
        if heard.dropouts:
            lost_s = origin_s - min(self._origins_s)
            return lost_s if lost_s > _JITTER_S else 0.0
        return None

    def _end_notes(self, messages: list[bytes]) -> None:
        self._released = []
        if messages and self._last:
            events = [Event(0, message) for message in messages]
            self._tell(self._last._replace(pcm=b"", events=events, gap_s=None))

    def _tell(self, stretch: Stretch) -> None:
        self._last = stretch._replace(events=self.receiver.follow(stretch.events))
        self._on_stretch(self._last)
