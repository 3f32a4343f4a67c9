"""Writing mono audio as floats, which neither clip nor round."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import numpy as np
import soundfile

from ...errors import UserError
from ..audio.decoders import Samples

_MAX_WAV_SAMPLES = 2**30 - 2**10  # A WAV file ends at 4 GiB. RF64 goes on.
_PIECES_TO_A_WRITE = 64  # A write for each frame would be slow.


@contextmanager
def wav_writer(
    file: BinaryIO, folder: Path, rate_hz: int, length: int
) -> Iterator[Callable[[Samples], None]]:
    """Gives a function that adds samples to `file`. `folder` is where it lies."""
    kind = "WAV" if length <= _MAX_WAV_SAMPLES else "RF64"
    waiting: list[Samples] = []

    def flush() -> None:
        sound.write(np.concatenate(waiting))
        waiting.clear()

    def add(samples: Samples) -> None:
        if len(waiting) == _PIECES_TO_A_WRITE:
            flush()
        waiting.append(samples)

    try:
        # By its descriptor: a file object is written through callbacks, which swallow errors.
        with soundfile.SoundFile(
            file.fileno(), "w", rate_hz, 1, "FLOAT", format=kind, closefd=False
        ) as sound:
            yield add
            flush()
    except (soundfile.LibsndfileError, AssertionError) as error:  # The second is a short write.
        raise UserError(f'Cannot write in "{folder}". Check that it has room.') from error
