"""Labelled audio on disk: ROOT/<set>/<preset>/<name>.flac, each beside <name>.notes.csv."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

# The weights are fitted without the held-out recordings, and the figures are of these alone. Some
# of them guide the work, and the rest are unseen until its last round.
_HELD_OUT_NAMES = {
    "chorales": ("04", "05"),
    "guitarset": ("00_BN2", "00_Rock2"),
    "urmp": ("11_Maria", "43_Chorale_3"),
    "riff": ("rollin",),
    "more-singers": (),
}
_EVERY_NTH = {"singing": 4, "pjs": 4}
_UNSEEN = ("chamber", "chorales", "more-urmp", "singing")
HELD_OUT_CHORDS = ("00-BN1", "00-Rock2")
# These are no real playing, but made of single notes that the weights have heard.
_SPLICED_SETS = ("phrases", "plucks", "room")


@dataclass(frozen=True)
class Recording:
    audio: Path

    @property
    def preset(self) -> str:
        return self.audio.parent.name

    @property
    def set_name(self) -> str:
        return self.audio.parent.parent.name

    @property
    def group(self) -> str:
        return "singers" if self.preset == "voice" else "players"

    @property
    def is_held_out(self) -> bool:
        """A set that is not named here is held out in whole."""
        if self.set_name in _EVERY_NTH:
            names = sorted(self.audio.parent.glob(f"*{self.audio.suffix}"))
            return names.index(self.audio) % _EVERY_NTH[self.set_name] == 0
        return self.audio.stem.startswith(_HELD_OUT_NAMES.get(self.set_name, ""))

    @property
    def is_unseen(self) -> bool:
        return self.is_held_out and self.set_name in _UNSEEN

    def notes(self) -> NDArray[Any]:
        """Rows of onset (s), offset (s) and pitch (a MIDI number, with its fraction)."""
        labels = self.audio.with_suffix(".notes.csv")
        return np.loadtxt(labels, delimiter=",", skiprows=1, ndmin=2).reshape(-1, 3)


def recordings(root: Path) -> list[Recording]:
    audio = sorted(path for kind in ("flac", "wav") for path in root.glob(f"*/*/*.{kind}"))
    found = [Recording(path) for path in audio if path.with_suffix(".notes.csv").exists()]
    found = [each for each in found if each.set_name not in _SPLICED_SETS]
    if not found:
        raise SystemExit(f"{root} holds no <set>/<preset>/<name>.flac with a <name>.notes.csv.")
    return found
