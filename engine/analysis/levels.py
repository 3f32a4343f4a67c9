"""How loud the room is, and whether the input clipped."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ..timebase import frames_in

_QUIET = frames_in(0.4)
_STEADY_DB = 8.0  # A stretch whose level moves by more is an echo dying away.
_DIGITAL_SILENCE_DB = -110.0  # Below the noise of any microphone.
_UNDER_PLAYING_DB = 8.0  # A stretch that is louder may be soft playing.
_HUM_UNDER_PLAYING_DB = 25.0  # A steady pitch that is louder is a soft note.
_FEWEST_CLIPS = 3  # One or two may be a knock.
_CORNER = 0.003  # Of the peak. A wave's own crest is reached in smaller steps.


def room_db(frames: NDArray[np.void], playing_db: float) -> float | None:
    """The highest level in the quietest stretch, wherever it is. None if none is quiet."""
    if len(frames) < _QUIET:
        return None
    stretches = sliding_window_view(frames["level_db"], _QUIET)[:: _QUIET // 10]
    low_db, high_db = np.percentile(stretches, [10, 98], axis=1)
    is_pitched = sliding_window_view(frames["voiced"], _QUIET)[:: _QUIET // 10].mean(axis=1) > 0.5
    under_db = np.where(is_pitched, _HUM_UNDER_PLAYING_DB, _UNDER_PLAYING_DB)
    is_quiet = (high_db < playing_db - under_db) & (high_db - low_db < _STEADY_DB)
    # An editor's padding says nothing of the room, unless there is no other quiet.
    is_room = is_quiet & (high_db > _DIGITAL_SILENCE_DB)
    found = high_db[is_room if is_room.any() else is_quiet]
    return float(found.min()) if len(found) else None


def is_clipped(samples: NDArray[np.float32]) -> bool:
    """Whether crests are cut flat, even if the sound was turned down afterwards."""
    size = np.nan_to_num(np.abs(samples), posinf=0)
    peak = size.max()
    crests = np.flatnonzero(size[1:-1] > 0.98 * peak) + 1
    is_flat = samples[crests] == samples[crests + 1]
    is_flat &= samples[crests] == samples[np.minimum(crests + 2, len(samples) - 1)]
    is_corner = size[crests] - size[crests - 1] > max(_CORNER * peak, 4 / 2**15)
    clips = max(np.count_nonzero(is_flat & is_corner), np.count_nonzero(size > 1))
    return int(clips) >= _FEWEST_CLIPS
