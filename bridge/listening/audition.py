"""Gets the sound to calibrate on: from a file, or from a player who is told what to do."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..audio.files import AudioFile
from ..live.host import Service, host
from ..live.listener.sources import Source
from ..live.messages import Heard
from ..live.session import Session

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
    guide = _Guide(session, playing_s)
    session.hearings.watch(guide.hear)
    host(session, source, None, services)
    return guide.sound


class _Guide:
    def __init__(self, session: Session, playing_s: int) -> None:
        self.sound: Sound | None = None
        self._session = session
        self._end_s = _QUIET_S + playing_s
        self._script = [
            (0, f"Stay quiet for {_QUIET_S} seconds."),
            (_QUIET_S, f"Now play for {playing_s} seconds. First, your lowest and highest notes."),
            (_QUIET_S + playing_s / 2, "Now a tune, from very soft to very loud."),
        ]
        self._said = 0
        self._blocks: list[NDArray[np.float32]] = []

    def hear(self, heard: Heard) -> None:
        stream = self._session.state.input
        if self.sound or not stream:
            return
        if heard.start_sample == 0:  # An input that was lost and is back starts afresh.
            self._said, self._blocks = 0, []
        self._blocks.append(heard.audio)
        heard_s = heard.end_sample / stream.rate_hz
        if self._said < len(self._script) and heard_s >= self._script[self._said][0]:
            self._session.say(self._script[self._said][1])
            self._said += 1
        if heard_s >= self._end_s:
            self.sound = Sound(np.concatenate(self._blocks), stream.rate_hz)
            self._session.stop()
