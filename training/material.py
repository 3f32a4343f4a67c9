"""Everything that the weights are fitted to, and an endless supply of clips made from it."""

import pickle
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
from scipy import signal

from benchmarks.corpus import HELD_OUT_INSTRUMENTS, Recording, recordings
from pitchwire.engine.timebase import RATE_HZ

from .banks import Bank, recorded_bank, rendered_banks
from .clip import Clip, Random, count, rms
from .splice import splice
from .synthetic import oscillator, singer

_BASS_BELOW = 36  # A bass reaches under this note.
_SHARES = {
    "singing": 0.23,
    "chorales": 0.13,
    "recorded notes": 0.25,
    "rendered notes": 0.21,
    "singer": 0.075,
    "oscillator": 0.065,
    "nothing": 0.04,
}


@dataclass
class Material:
    singing: list[Clip]
    chorales: list[Clip]
    recorded: list[Bank]
    rendered: list[Bank]
    boomy: float = 0.0  # The share of the clips that are boomy basses.

    def draw(self, random: Random, seconds: float) -> tuple[Clip, float]:
        """A clip, and the speed at which to play it so that it lasts this long."""
        if self.boomy and random.random() < self.boomy:
            plucked = [bank for bank in self.recorded + self.rendered if bank.source == "plucked"]
            basses = [bank for bank in plucked if bank.pitches.min() < _BASS_BELOW]
            return splice(random, basses[random.integers(len(basses))], seconds, True), 1.0
        kind = random.choice(list(_SHARES), p=list(_SHARES.values()))
        match kind:
            case "singing" | "chorales":
                semitones = random.uniform(-4, 7) if kind == "singing" else random.uniform(-6, 11)
                speed = 2 ** (semitones / 12)
                clips = self.singing if kind == "singing" else self.chorales
                return _excerpt(random, clips[random.integers(len(clips))], seconds * speed), speed
            case "recorded notes" | "rendered notes":
                banks = self.recorded if kind == "recorded notes" else self.rendered
                return splice(random, banks[random.integers(len(banks))], seconds), 1.0
            case "singer":
                return singer(random, seconds), 1.0
            case "oscillator":
                return oscillator(random, seconds), 1.0
        source = str(random.choice(("voice", "plucked", "sustained")))
        return Clip(np.zeros(count(seconds)), np.zeros((0, 3)), source), 1.0


def _excerpt(random: Random, clip: Clip, seconds: float) -> Clip:
    length = count(seconds)
    start = max(0, int(random.integers(-length // 4, max(1, len(clip.samples) - 3 * length // 4))))
    samples = clip.samples[start : start + length]
    notes = clip.notes - (start / RATE_HZ, start / RATE_HZ, 0)
    notes = notes[(notes[:, 1] > 0) & (notes[:, 0] < seconds)]
    notes[:, 0] = np.maximum(notes[:, 0], 0)
    return Clip(np.pad(samples, (0, length - len(samples))), notes, clip.source, True)


def _read(recording: Recording) -> Clip:
    samples, rate_hz = soundfile.read(recording.audio)
    samples = signal.resample_poly(samples, RATE_HZ, rate_hz)
    source = "voice" if recording.preset == "voice" else "sustained"
    return Clip(samples / rms(samples), recording.notes(), source, True)


def load_material(data: Path, fonts: list[Path], scratch: Path, everything: bool) -> Material:
    """Without `everything`, what the benchmark calls held out is left out. `chamber` always is."""
    rendered = scratch / "rendered.pickle"
    if not rendered.exists():
        banks = [bank for font in fonts for bank in rendered_banks(font, scratch)]
        rendered.write_bytes(pickle.dumps(banks))
    usable = [each for each in recordings(data / "corpus") if everything or not each.is_held_out]
    return Material(
        singing=[_read(each) for each in usable if each.set_name == "singing"],
        chorales=[_read(each) for each in usable if each.set_name == "chorales"],
        recorded=[
            recorded_bank(folder)
            for folder in sorted((data / "notes").iterdir())
            if everything or folder.name not in HELD_OUT_INSTRUMENTS
        ],
        rendered=pickle.loads(rendered.read_bytes()),
    )
