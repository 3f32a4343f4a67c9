"""A take as the page draws and plays it: its notes, and its pitch curve. Both are JSON lists.

A take does not hold its curve, so the engine finds it when the take is first opened.
"""

import asyncio
import hashlib
import json
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

from ...atomic import atomic_file
from ...errors import UserError, reason
from ...folders import cache_folder
from ...live.ipc.background import in_background
from ...quick_start import load_engine
from ...takes.editing.recorded_notes import timed_messages
from ...takes.folder import SETTINGS
from ...takes.settings_file import UNSET, read_changes
from ...tasks import Progress
from .synth_cues import Cue, Voices
from .trace import Point, curve_of

_FORMAT = 1
_MOST_CACHED = 100  # Files: two for each take that was opened.


class TakeData:
    def __init__(self) -> None:
        self._turns = {".mid": asyncio.Lock(), ".wav": asyncio.Lock()}  # Each makes a process.

    async def of(self, source: Path) -> Path:
        """The notes of a take's MIDI file, or the curve of its audio. Raises UserError."""
        try:
            cached = await asyncio.to_thread(_cache_of, source)
        except OSError as error:
            raise UserError(f'Cannot read "{source.name}": {reason(error)}.') from error
        if not await asyncio.to_thread(os.path.isfile, cached):
            async with self._turns[source.suffix]:
                if not await asyncio.to_thread(os.path.isfile, cached):
                    await in_background(partial(_write, source, cached))
        return cached


def _cache_of(source: Path) -> Path:
    inputs = [path for path in (source, source.with_name(SETTINGS)) if path.exists()]
    stamps = [(str(path), path.stat().st_size, path.stat().st_mtime_ns) for path in inputs]
    name = hashlib.sha256(json.dumps(stamps).encode()).hexdigest()[:16]
    return cache_folder() / "scores" / f"{name}-{_FORMAT}.json"


def _write(source: Path, cached: Path, _: Progress) -> None:
    rows: Iterable[object] = _cues(source) if source.suffix == ".mid" else _curve(source)
    with atomic_file(cached, overwrite=True) as file:
        file.write(b"[")
        for count, row in enumerate(rows):
            file.write(b"," * bool(count) + json.dumps(row, separators=(",", ":")).encode())
        file.write(b"]")
    with suppress(OSError):
        by_age = sorted(cached.parent.iterdir(), key=lambda path: path.stat().st_mtime)
        for path in by_age[:-_MOST_CACHED]:
            path.unlink()


def _cues(midi: Path) -> Iterator[Cue]:
    """Each begins with its time."""
    voices = Voices()
    for time_s, message in timed_messages(midi):
        yield from ((round(time_s, 3), *cue) for cue in voices.follow(message))


def _curve(path: Path) -> Iterator[Point]:
    """Only where there is a pitch."""
    load_engine()
    from ....engine.transcriber import Transcriber
    from ...files.audio.audio_file import AudioFile
    from ...takes.replay import replay

    with AudioFile(path) as audio:
        changes = [(0, UNSET)]
        with suppress(UserError):  # With no settings to go by, the curve is still of use.
            changes = list(read_changes(path.with_name(SETTINGS), audio.rate_hz))
        starts = np.array([sample for sample, _ in changes])
        engine = Transcriber(audio.rate_hz, changes[0][1].settings)
        for passage in replay(engine, audio.blocks(), changes):
            in_force = np.searchsorted(starts, passage.frames["sample"], side="right") - 1
            for change in np.unique(in_force):
                points = curve_of(passage.frames[in_force == change], changes[change][1].settings)
                yield from (point for point in points if point[1] is not None)
