"""One recording into its table, resynthesis, residual and picture, a block at a time."""

import math
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...engine.analysis.partials.harmonics import label
from ...engine.analysis.partials.options import Options
from ...engine.analysis.partials.overview import Overview
from ...engine.analysis.partials.pitch_track import PitchReader, fitting_frame_s, tracked
from ...engine.analysis.partials.pursuit import Pursuit
from ...engine.analysis.partials.stream import take_apart
from ..atomic import atomic_file
from ..errors import UserError
from ..files.audio.audio_file import AudioFile
from ..files.audio.decoders import Samples
from ..files.exports import partials_csv
from ..files.exports.float_wav import wav_writer

_WILDEST = 1e6  # 120 dB over full scale. A float file may hold anything.


class Outputs(NamedTuple):
    table: Path
    resynthesis: Path
    residual: Path
    picture: Path | None


class Result(NamedTuple):
    overview: Overview
    frame_s: float
    snr_db: float
    warnings: list[str]


def separate(
    source: Path, outputs: Outputs, options: Options, advance: Callable[[float], None]
) -> Result:
    """If it fails, none of the files appears. What `advance` is given adds up to 1."""
    with ExitStack() as stack:
        audio = stack.enter_context(AudioFile(source, options.track))
        files = [
            stack.enter_context(atomic_file(path, overwrite=options.overwrite))
            for path in outputs
            if path is not None
        ]
        # The frame length depends on the lowest notes, so the sound is first heard to its end.
        rate_hz, settings, warnings = audio.rate_hz, options.settings, list[str]()
        frame_s = fitting_frame_s(tracked(_blocks(audio, options, warnings), rate_hz, settings))
        length, duration_s = audio.samples_read, audio.samples_read / rate_hz
        if options.at_s is not None and options.at_s > duration_s:
            raise UserError(
                f'--at {options.at_s:g} is past the end: "{source}" lasts {duration_s:.2f} s.'
            )

        # The tracker decides seconds after it hears, so it reads ahead with a reader of its own.
        ahead, audio = (stack.enter_context(AudioFile(source, audio.track)) for _ in range(2))
        pitch = PitchReader(tracked(_blocks(ahead, options, []), rate_hz, settings))
        pursuit = Pursuit(rate_hz, frame_s, options.listening_db)
        hop_s = pursuit.hop / rate_hz
        overview, folder = Overview(options), outputs.table.parent
        resynthesis = stack.enter_context(wav_writer(files[1], folder, rate_hz, length))
        residual = stack.enter_context(wav_writer(files[2], folder, rate_hz, length))
        files[0].write(partials_csv.HEADER)
        energy = left_energy = 0.0
        for frame in take_apart(_blocks(audio, options, []), pursuit, options.max_partials):
            pitch_hz = pitch.between(frame.time_s - hop_s / 2, frame.time_s + hop_s / 2)
            labels = label(frame.partials, pitch_hz, pursuit.line_hz)
            files[0].write(partials_csv.rows(frame, labels))
            overview.add(frame, labels)
            kept = frame.resynthesis.astype(np.float32)
            left = frame.original - kept
            resynthesis(kept)
            residual(left.astype(np.float32))
            energy += float(frame.original @ frame.original)
            left_energy += float(left @ left)
            advance(len(left) / length)

        if not overview.partial_count:
            raise UserError(
                f'"{source}" is silent, or too quiet to hear when full scale is '
                f"{options.listening_db:g} dB SPL. Check the recording, or raise --listening-db."
            )
        if outputs.picture is not None:
            from ..files.exports.partials_picture import picture
            from ..files.exports.piano_roll_picture import save

            figure = picture(overview, pursuit, duration_s, source.stem, options.listening_db)
            save(figure, files[3], "png")
    snr_db = 10 * math.log10(energy / left_energy) if left_energy else math.inf
    return Result(overview, 2 * hop_s, snr_db, warnings)


def _blocks(audio: AudioFile, options: Options, warnings: list[str]) -> Iterator[Samples]:
    """What was wrong with the file is added to `warnings` at its end."""
    broken = 0
    for block in audio.blocks(channel=options.channel):
        is_sound = np.abs(block) <= _WILDEST
        broken += len(block) - int(is_sound.sum())
        yield np.where(is_sound, block, np.float32(0))
    if audio.warning:
        warnings.append(audio.warning)
    if broken:
        warnings.append(f'"{audio.path}" has broken samples ({broken:,}), which count as silence.')
