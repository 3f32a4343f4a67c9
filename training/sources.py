"""Everything that the weights are fitted to, and an endless supply of clips made from it."""

import pickle
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
from scipy import signal

from benchmarks.corpus import HELD_OUT_INSTRUMENTS, recordings
from pitchwire.engine.timebase import RATE_HZ

from .augmentation import Surroundings
from .banks import Bank, recorded_bank, rendered_banks
from .clip import Clip, Random, Wave, count, pick
from .plucking import pluck
from .recordings import Performance, excerpt, read_performance
from .splice import splice
from .synthetic import oscillator, singer
from .tones import bank_tone, bar_tone, string_tone

_BASS_BELOW = 36  # A bass reaches under this note.
_NEVER_FITTED = ("chamber",)  # Its terms do not allow it.
_HELD_OUT_MIX = "jazz"
_REAL = {  # The corpus's sets that each kind of clip comes from.
    "amateurs": ("singing", "singers", "more-singers"),
    "low voice": ("pjs",),
    "chorales": ("chorales",),
    "ensemble parts": ("urmp",),
    "guitar and bass": ("guitarset", "riff"),
}
SHARES = {
    "amateurs": 0.27,
    "low voice": 0.03,
    "chorales": 0.06,
    "ensemble parts": 0.09,
    "guitar and bass": 0.075,
    "recorded notes": 0.115,
    "rendered notes": 0.085,
    "boomy bass": 0.02,
    "plucked notes": 0.07,
    "strings": 0.06,
    "bars": 0.03,
    "singer": 0.035,
    "oscillator": 0.04,
    "nothing": 0.02,
}


@dataclass
class Sources:
    real: dict[str, list[Performance]]
    recorded: list[Bank]
    rendered: list[Bank]
    surroundings: Surroundings

    def _banks(self, source: str) -> list[Bank]:
        """The recorded ones are few, and count three times."""
        return [bank for bank in 3 * self.recorded + self.rendered if bank.source == source]

    def make(self, random: Random, kind: str, seconds: float) -> Clip:
        if kind in self.real:
            return excerpt(random, pick(random, self.real[kind]), seconds)
        match kind:
            case "recorded notes":
                return splice(random, pick(random, self.recorded), seconds)
            case "rendered notes":
                banks = [bank for bank in self.rendered if bank.source != "struck"]
                return splice(random, pick(random, banks), seconds)
            case "boomy bass":
                basses = [b for b in self._banks("plucked") if b.pitches.min() < _BASS_BELOW]
                return splice(random, pick(random, basses), seconds, is_boomy=True)
            case "plucked notes":
                return _pluck_bank(random, pick(random, self._banks("plucked")), seconds)
            case "strings":
                low = int(pick(random, (28, 40, 40, 40, 48, 55, 60)) + random.integers(-2, 3))
                return pluck(random, string_tone(random), low, low + 30, seconds)
            case "bars" if random.random() < 0.35:
                return _pluck_bank(random, pick(random, self._banks("struck")), seconds)
            case "bars":
                low = int(random.integers(48, 84))
                return pluck(random, bar_tone(random), low, low + 24, seconds, is_struck=True)
            case "singer":
                return singer(random, seconds)
            case "oscillator":
                return oscillator(random, seconds)
        source = pick(random, ("voice", "plucked", "sustained"))
        return Clip(np.zeros(count(seconds)), np.zeros((0, 3)), source)

    def draw(self, random: Random, seconds: float, shares: dict[str, float] = SHARES) -> Clip:
        chances = np.array(list(shares.values()))
        return self.make(random, random.choice(list(shares), p=chances / chances.sum()), seconds)


def _pluck_bank(random: Random, bank: Bank, seconds: float) -> Clip:
    low, high = int(bank.pitches.min()), min(107, int(bank.pitches.max()) + 2)
    return pluck(random, bank_tone(random, bank), low, high, seconds, bank.source == "struck")


def _read(path: Path) -> Wave:
    samples, rate_hz = soundfile.read(path)
    return np.asarray(signal.resample_poly(samples, RATE_HZ, rate_hz))


def _gather(data: Path, rendered: list[Bank], everything: bool) -> Sources:
    found = [each for each in recordings(data / "corpus") if each.set_name not in _NEVER_FITTED]
    # One singer is in two sets.
    held_out = {each.audio.stem for each in found if each.is_held_out and each.preset == "voice"}
    usable = [e for e in found if everything or not (e.is_held_out or e.audio.stem in held_out)]
    folders = sorted([*(data / "notes").iterdir(), *(data / "long-notes").iterdir()])
    mixes = sorted((data / "noise" / "backing").glob("*.flac"))
    sources = Sources(
        real={
            kind: [read_performance(each) for each in usable if each.set_name in sets]
            for kind, sets in _REAL.items()
        },
        recorded=[
            recorded_bank(folder)
            for folder in folders
            if everything or folder.name not in HELD_OUT_INSTRUMENTS
        ],
        rendered=rendered,
        surroundings=Surroundings([], []),
    )
    random, sounding = np.random.default_rng(0), {**SHARES, "nothing": 0, "amateurs": 0.1}
    sources.surroundings = Surroundings(
        voices=[sources.make(random, "amateurs", 12) for _ in range(60)],
        parts=[sources.draw(random, 12, sounding) for _ in range(100)],
        mixes=[_read(path) for path in mixes if everything or path.stem != _HELD_OUT_MIX],
        rooms=[_read(path)[: count(1.5)] for path in sorted((data / "rooms").glob("*.flac"))],
    )
    return sources


def load_sources(data: Path, fonts: list[Path], scratch: Path, everything: bool) -> Sources:
    """Without `everything`, what the benchmark calls held out is left out."""
    rendered = scratch / "rendered.pickle"
    if not rendered.exists():
        banks = [bank for font in fonts for bank in rendered_banks(font, scratch)]
        rendered.write_bytes(pickle.dumps(banks))
    return _gather(data, pickle.loads(rendered.read_bytes()), everything)
