"""Which audio track of a video to take. A screen recording has one for each source."""

from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass

from .decoders import Decoder, UnreadableError, swing

_MOST_COMPARED = 16  # Each is a process.
_STEP_S = 0.1
_ENOUGH_STEPS = 100  # Once a track has had sound for this long, the rest is not heard.
_SOUND = 10 ** (-60 / 20)
_FAINT = 10 ** (-30 / 20)  # Against the loudest track: the hiss of an input that nobody uses.
_BRIEF = 0.25  # Against the fullest track: a desktop's beep.


@dataclass
class _Track:
    number: int
    decoder: Decoder
    peak: float = 0.0
    steps_with_sound: int = 0

    def step(self) -> bool:
        """Whether there was more to hear."""
        rows = self.decoder.read(max(round(_STEP_S * self.decoder.rate_hz), 1))
        level = max(map(swing, rows.T)) if len(rows) else 0.0
        self.peak = max(self.peak, level)
        self.steps_with_sound += level > _SOUND
        return len(rows) > 0


def first_with_sound(count: int, open_track: Callable[[int], Decoder]) -> int:
    """Tracks count from 1. They are heard side by side, so a silent one is not read to its end."""
    tracks = []
    with ExitStack() as stack:
        for number in range(1, min(count, _MOST_COMPARED) + 1):
            with suppress(UnreadableError):
                tracks.append(_Track(number, stack.enter_context(closing(open_track(number)))))
        playing = tracks
        while playing and max(track.steps_with_sound for track in tracks) < _ENOUGH_STEPS:
            playing = [track for track in playing if track.step()]
    if not tracks:
        raise UnreadableError
    loudest = max(track.peak for track in tracks)
    audible = [track for track in tracks if track.peak >= _FAINT * loudest]
    fullest = max(track.steps_with_sound for track in audible)
    return next(track.number for track in audible if track.steps_with_sound >= _BRIEF * fullest)
