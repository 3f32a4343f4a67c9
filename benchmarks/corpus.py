"""Labelled audio on disk: ROOT/<set>/<preset>/<name>.flac, each beside <name>.notes.csv."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

# The split by instrument, piece and singer. The published figures come from weights that were
# fitted without these, and are scored on these alone.
HELD_OUT_INSTRUMENTS = ("oboe", "tenor-sax", "cello", "upright-bass", "classical-guitar")
_HELD_OUT_CHORALES = (4, 5)
_EVERY_NTH_SINGER = 4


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
    def is_held_out(self) -> bool:
        """A set that the fit does not know is held out in whole."""
        match self.set_name:
            case "phrases" | "room" | "plucks":
                return self.audio.stem.startswith(HELD_OUT_INSTRUMENTS)
            case "chorales":
                return int(re.sub(r"\D", "", self.audio.stem)[:2] or 0) in _HELD_OUT_CHORALES
            case "singing":
                singers = sorted(self.audio.parent.glob(f"*{self.audio.suffix}"))
                return singers.index(self.audio) % _EVERY_NTH_SINGER == 0
        return True

    def notes(self) -> NDArray[Any]:
        """Rows of onset (s), offset (s) and pitch (a MIDI number, with its fraction)."""
        labels = self.audio.with_suffix(".notes.csv")
        return np.loadtxt(labels, delimiter=",", skiprows=1, ndmin=2).reshape(-1, 3)


def recordings(root: Path) -> list[Recording]:
    audio = sorted(path for kind in ("flac", "wav") for path in root.glob(f"*/*/*.{kind}"))
    found = [Recording(path) for path in audio if path.with_suffix(".notes.csv").exists()]
    if not found:
        raise SystemExit(f"{root} holds no <set>/<preset>/<name>.flac with a <name>.notes.csv.")
    return found
