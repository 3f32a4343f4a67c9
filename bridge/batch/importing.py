"""Makes the files of a take from any recording, as if it had been played into pitchwire."""

import math
import re
from pathlib import Path
from typing import NamedTuple

from ..errors import UserError, reason
from ..files.audio.audio_file import AudioFile
from ..files.audio.decoders import swing
from ..files.exports.formats import MIDI
from ..presets.snapshot import Snapshot
from ..quick_start import load_engine
from ..takes import wave_file
from ..takes.chunk import to_pcm
from ..takes.folder import AUDIO, CORRECTED, LIVE, SETTINGS
from ..takes.settings_file import write_settings
from ..tasks import Progress
from .job import Job, Outcome, Recipe, Timing

LONGEST_HOURS = 3  # A small file can unpack to more sound than a disk holds.
_DECODING_SHARE = 0.1  # Of the time that all takes.
_OVERLOAD = 1.5  # MP3 and AAC overshoot full scale a little. A 32-bit recorder may by any amount.
_PLAYLIST = re.compile(rb"#EXTM3U|ffconcat version|<MPD|<CompositionPlaylist")
_PLAYLIST_REACH_BYTES = 4096


class Upload(NamedTuple):
    path: Path  # The take's files are made beside it.
    name: str  # What the user calls it. It is only ever shown.
    track: int | None
    snapshot: Snapshot
    started: str


class Imported(NamedTuple):
    note_count: int
    warnings: list[str]
    track: int
    track_count: int


def import_upload(upload: Upload, on_progress: Progress) -> Imported:
    """Raises UserError. Its messages call the file by the user's name for it."""
    audio_path = upload.path.with_name(AUDIO)
    paths = re.compile("|".join(re.escape(str(each)) for each in (upload.path, audio_path)))

    def renamed(text: str) -> str:
        return paths.sub(lambda _: upload.name, text)

    try:
        _refuse_playlist(upload.path)
        audio, peak = _decode(upload, 1.0, on_progress)
        if _OVERLOAD < peak < math.inf:
            _decode(upload, 1 / peak, lambda _: None)
        upload.path.unlink()
        outcome = _convert(upload, Timing.CORRECTED, on_progress)
        _convert(upload, Timing.LIVE, on_progress)
        with upload.path.with_name(SETTINGS).open("xb") as file:
            facts = upload.started, *wave_file.measure(audio_path)
            write_settings(file, *facts, [(0, upload.snapshot)], [], source=upload.name)
    except UserError as error:
        raise UserError(renamed(str(error))) from error
    except OSError as error:
        raise UserError(f'Cannot save "{upload.name}" as a take: {reason(error)}.') from error
    warnings = [f'"{upload.name}" {audio.fault}'] if audio.fault else []
    warnings += map(renamed, outcome.warnings)
    return Imported(outcome.note_count, warnings, audio.track, audio.track_count)


def _refuse_playlist(path: Path) -> None:
    """ffmpeg would open the files that it names, which are not the uploader's to hear."""
    with path.open("rb") as file:
        if _PLAYLIST.search(file.read(_PLAYLIST_REACH_BYTES)):
            raise UserError(f'"{path}" is a playlist. Choose the recording itself.')


def _decode(upload: Upload, gain: float, on_progress: Progress) -> tuple[AudioFile, float]:
    """Writes the take's audio. Returns the file that was read, and its peak."""
    path, peak = upload.path.with_name(AUDIO), 0.0
    with AudioFile(upload.path, upload.track) as audio, path.open("wb") as file:
        file.write(wave_file.header(audio.rate_hz))
        for block in audio.blocks():
            if audio.samples_read > LONGEST_HOURS * 3600 * audio.rate_hz:
                raise UserError(
                    f'"{upload.path}" is longer than the limit of {LONGEST_HOURS} hours. '
                    '"pitchwire convert" takes any length.'
                )
            peak = max(peak, swing(block))
            file.write(to_pcm(gain * block))
            if audio.length:
                on_progress(_DECODING_SHARE * min(audio.samples_read / audio.length, 1))
    wave_file.seal(path, audio.rate_hz, audio.samples_read)
    return audio, peak


def _convert(upload: Upload, timing: Timing, on_progress: Progress) -> Outcome:
    load_engine()
    from .conversion import convert_file

    is_second = timing is Timing.LIVE
    output = upload.path.with_name(LIVE if is_second else CORRECTED)
    job = Job(upload.path.with_name(AUDIO), {output: MIDI}, 0)
    title = upload.name.rpartition(".")[0] or upload.name

    def advance(done: float) -> None:
        on_progress(_DECODING_SHARE + (1 - _DECODING_SHARE) * (is_second + done) / 2)

    outcome = convert_file(job, Recipe(upload.snapshot.settings, timing, title=title), advance)
    if outcome.error:
        raise UserError(outcome.error)
    return outcome
