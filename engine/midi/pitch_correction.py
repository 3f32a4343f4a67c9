"""The bend of a note that is kept in tune: it rests on the scale, and moves only to put it right.

A correction costs no attack, so it is made more freely than the tracker names a new note.
"""

from ..settings import Settings
from ..timebase import FRAME_S, frames_in
from . import mapping

# The sung pitch is a mean that is short at first, to follow a scoop. It lengthens by a share of the
# note's age, until it spans a cycle of the slowest vibrato.
_SHORTEST_MEAN_S, _LENGTHENING, _LONGEST_MEAN_S = 0.02, 0.3, 0.24
_ATTACK_S = 0.03  # The pitch of a consonant says less than the tracker's guess does.
# Semitones from the note, at which the mean stands for another. A long mean needs less margin.
_HYSTERESIS, _SETTLED_HYSTERESIS, _SETTLED_S = 0.68, 0.6, 0.3
_SLIP = 3.0  # A frame so far from the mean is noise, or a slip of the octave.
_GLIDE_FRAMES = frames_in(0.032)


def starting_key(settings: Settings, played: int, target: int, reach: int) -> int:
    """The scale's note, unless the guess lies in a gap of the scale that no bend could cross.

    From the played key, both sides of that gap may be in reach.
    """
    below, above = mapping.neighbours_in_scale(settings, played)
    return played if max(played - below, above - played) <= reach < above - below else target


class PitchCorrection:
    """`played` is a note as sung, and `target` the scale's note for it. Neither is transposed."""

    def __init__(self, key: int, played: int, target: int) -> None:
        self.key, self.target, self.mean = key, target, float(played)
        self._played = played
        self._left = 0.0, 0.0  # How far the bend was from the two when they last moved.
        self._age_s, self._frames_to_go = 0.0, 0

    def bend(self, pitch: float, amount: float) -> float:
        """In semitones from the key, with that share of the pitch's wander about its note."""
        target_lag, played_lag = self._lags()
        return self.target + target_lag - self.key + amount * (pitch - self._played - played_lag)

    def hear(self, pitch: float, vibrato: float) -> int | None:
        """Another note, if the singer has moved to it. `vibrato` is in semitones."""
        if abs(pitch - self.mean) >= _SLIP:
            return None
        span_s = min(_SHORTEST_MEAN_S + _LENGTHENING * self._age_s, _LONGEST_MEAN_S)
        self.mean += FRAME_S / span_s * (pitch - self.mean)
        margin = _HYSTERESIS if self._age_s < _SETTLED_S else _SETTLED_HYSTERESIS
        has_left = abs(self.mean - self._played) > max(margin, vibrato)
        return round(self.mean) if has_left and self._age_s > _ATTACK_S else None

    def aim_at(self, played: int, target: int) -> None:
        if abs(self.mean - played) > _HYSTERESIS:  # The tracker has got there first.
            self.mean = float(played)
        target_lag, played_lag = self._lags()
        self._left = self.target + target_lag - target, self._played + played_lag - played
        self._played, self.target, self._frames_to_go = played, target, _GLIDE_FRAMES

    def advance(self) -> None:
        """By one frame."""
        self._age_s += FRAME_S
        self._frames_to_go = max(self._frames_to_go - 1, 0)

    def _lags(self) -> tuple[float, float]:
        share = self._frames_to_go / _GLIDE_FRAMES
        share *= share * (3 - 2 * share)  # It starts and arrives gently.
        return share * self._left[0], share * self._left[1]
