"""The demo's phrase and what came of it, for a page to play again once the demo has exited."""

import asyncio
from functools import cached_property

from ...live.audio_in import demo_phrase
from ...live.ipc.protocol import AudioReport
from ...live.session import Session
from ...takes import wave_file
from ...takes.chunk import to_pcm
from .synth_cues import Cue, Voices
from .trace import Point, curve_of


class DemoReplay:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._samples = demo_phrase.play_phrase()
        self._voices = Voices()
        self._cues: list[Cue] = []
        self._curve: list[Point] = []
        self._heard_samples = 0
        self._has_ended = asyncio.Event()

    @cached_property
    def wav(self) -> bytes:
        even = self._samples[: len(self._samples) // 2 * 2]
        return wave_file.header(demo_phrase.RATE_HZ, len(even)) + to_pcm(even)

    def on_audio(self, report: AudioReport) -> None:
        # An audio process that replaces another counts from 0 again.
        offset_s = (self._heard_samples - report.start_sample) / demo_phrase.RATE_HZ
        self._curve += curve_of(report.frames, self._session.state.settings, offset_s)
        for sample, message in report.events:
            time_s = round(offset_s + sample / demo_phrase.RATE_HZ, 3)
            self._cues += [(time_s, *cue) for cue in self._voices.follow(message)]
        self._heard_samples += len(report.audio)
        if self._heard_samples >= len(self._samples):
            self._has_ended.set()

    async def score(self) -> dict[str, object]:
        """Once the phrase has ended."""
        await self._has_ended.wait()
        length_s = len(self._samples) / demo_phrase.RATE_HZ
        return {"cues": self._cues, "curve": self._curve, "length_s": length_s}
