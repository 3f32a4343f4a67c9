"""Which voices sound: the melody, the harmony under it, and the drones that Hold keeps."""

from dataclasses import dataclass
from typing import Literal

from ..settings import Settings
from .harmony import voices_under
from .melody import MelodyNote


@dataclass(frozen=True, eq=False)
class Voice:
    """One attack, and the sound that follows it."""

    part: Literal["melody", "harmony", "drone"]
    number: int
    velocity: int
    kept: "Voice | None" = None  # The voice that a drone carries on.


class Voicing:
    def __init__(self) -> None:
        self.drones: list[Voice] = []
        self._note: MelodyNote | None = None
        self._melody: Voice | None = None
        self._harmony: list[Voice] = []
        self._chord: tuple[int, ...] = ()  # The last one, as played. It outlasts a rest.
        self._chosen_for: object = None

    @property
    def voices(self) -> list[Voice]:
        """The melody comes first."""
        return [*filter(None, [self._melody]), *self._harmony, *self.drones]

    def follow(self, note: MelodyNote | None, settings: Settings, is_bent: bool) -> None:
        """`is_bent` says that the melody's bend moves the harmony too, which must allow for it."""
        is_attack, self._note = note is not self._note, note
        if note is None:
            self._melody, self._harmony = None, []
            return
        if is_attack:
            self._melody = Voice("melody", note.number, note.velocity)
        wanted = note.played, settings.harmony, settings.key, settings.scale
        if wanted != self._chosen_for:
            self._chosen_for, self._chord = wanted, voices_under(settings, note.played, self._chord)
        tied = {} if is_attack and not settings.legato else {v.number: v for v in self._harmony}
        shift = (note.number if is_bent else note.meant) - note.played
        numbers = [each + shift for each in self._chord if 0 <= each + shift <= 127]
        self._harmony = [tied.get(n) or Voice("harmony", n, note.velocity) for n in numbers]

    def hold(self) -> None:
        """Keep what is sounding now, and nothing that comes later."""
        self.drones = [Voice("drone", each.number, each.velocity, each) for each in self._harmony]
        if self._note and self._melody and 0 <= self._note.meant <= 127:
            self.drones.append(Voice("drone", self._note.meant, self._note.velocity, self._melody))
