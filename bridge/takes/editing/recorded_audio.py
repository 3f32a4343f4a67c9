"""A take's audio, which another program may have saved again in a form of its own."""

from collections.abc import Generator
from contextlib import suppress
from pathlib import Path

import numpy as np

from ...errors import UserError, reason
from .. import wave_file
from ..chunk import to_pcm

_BLOCK_SAMPLES = 1 << 18


def length_s(audio: Path) -> float:
    """0 if it cannot be read. Our own header may not count all the samples yet."""
    with suppress(OSError, RuntimeError):
        rate_hz, samples = wave_file.measure(audio)
        if rate_hz:
            return samples / rate_hz
        import soundfile

        return float(soundfile.info(audio).duration)
    return 0.0


def trimmed_wave(audio: Path, from_s: float, to_s: float) -> Generator[bytes, None, None]:
    """A WAV file of the very samples that were recorded, in blocks. Raises UserError."""
    import soundfile

    try:
        with soundfile.SoundFile(audio) as file:
            first, last = (min(round(s * file.samplerate), file.frames) for s in (from_s, to_s))
            count = (last - first) // 2 * 2  # An odd size would need a byte more.
            file.seek(first)
            yield wave_file.header(file.samplerate, count)
            for block in file.blocks(_BLOCK_SAMPLES, frames=count, dtype="float32", always_2d=True):
                yield to_pcm(np.mean(block, axis=1))
    except OSError as error:
        raise UserError(f'Cannot read "{audio}": {reason(error)}.') from error
    except soundfile.LibsndfileError as error:
        raise UserError(f'Cannot read "{audio}": {error.error_string}') from error
