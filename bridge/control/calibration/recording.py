"""Gets the sound to calibrate on: from a file, or from a player who is told what to do."""

from bisect import bisect_right
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...files.audio.audio_file import AudioFile
from ...live.audio_in.sources import Source
from ...live.host import Service, host
from ...live.ipc.protocol import AudioReport
from ...live.session import Session

_QUIET_S = 3
_LONGEST_FILE_S = 300  # It is held in memory whole.


class Sound(NamedTuple):
    samples: NDArray[np.float32]
    rate_hz: int


def from_file(
    path: Path, channel: int | None, warn: Callable[[str], None], track: int | None = None
) -> Sound:
    blocks = []
    with AudioFile(path, track) as audio:
        for block in audio.blocks(channel=channel):
            blocks.append(block)
            if audio.samples_read > _LONGEST_FILE_S * audio.rate_hz:
                warn(f"Only the first {_LONGEST_FILE_S // 60} minutes were used.")
                break
        if audio.warning:
            warn(audio.warning)
        return Sound(np.concatenate(blocks), audio.rate_hz)


def from_player(
    session: Session, source: Source, playing_s: int, services: Iterable[Service]
) -> Sound | None:
    """None if the player stopped it."""
    guide, said = Guide(playing_s), None

    def on_audio(report: AudioReport) -> None:
        nonlocal said
        if guide.sound or not session.state.input:
            return
        guide.on_audio(report, session.state.input.rate_hz)
        if guide.step != said or report.start_sample == 0:
            said = guide.step
            session.say(guide.steps[said])
        if guide.sound:
            session.stop()

    session.audio_reports.subscribe(on_audio)
    host(session, source, None, services)
    return guide.sound


class Guide:
    """Keeps what a player plays, and knows what they should be doing by now."""

    def __init__(self, playing_s: int) -> None:
        self.steps = (
            f"Stay quiet for {_QUIET_S} seconds.",
            f"Now play for {playing_s} seconds. First, your lowest and highest notes.",
            "Now a tune, from very soft to very loud.",
        )
        self.sound: Sound | None = None  # Once there is enough.
        self._starts_s = (0, _QUIET_S, _QUIET_S + playing_s / 2)
        self._end_s = _QUIET_S + playing_s
        self._heard_s = 0.0
        self._blocks: list[NDArray[np.float32]] = []

    @property
    def step(self) -> int:
        return bisect_right(self._starts_s, self._heard_s) - 1

    @property
    def progress(self) -> float:
        return min(self._heard_s / self._end_s, 1)

    def on_audio(self, report: AudioReport, rate_hz: int) -> None:
        if self.sound:
            return
        if report.start_sample == 0:  # An input that was lost and is back starts afresh.
            self._heard_s, self._blocks = 0.0, []
        self._blocks.append(report.audio)
        self._heard_s += len(report.audio) / rate_hz
        if self._heard_s >= self._end_s:
            self.sound = Sound(np.concatenate(self._blocks), rate_hz)
