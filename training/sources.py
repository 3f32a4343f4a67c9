"""Everything that the weights are fitted to, and an endless supply of clips made from it."""

import pickle
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import soundfile
from scipy import signal

from pitchwire.engine.timebase import RATE_HZ

from . import techniques
from .augmentation import Surroundings
from .banks import Bank, recorded_bank, rendered_banks
from .clip import Clip, Random, Wave, count, pick
from .corpus import HELD_OUT_CHORDS, Recording, recordings
from .plucking import pluck
from .recordings import Performance, excerpt, read_performance
from .splice import splice
from .synthetic import oscillator, singer
from .tones import bank_tone, bar_tone, piano_tone, string_tone

_BASS_BELOW, _CELLO_BELOW = 36, 49  # Each reaches under this note.
_HELD_OUT_MIX = "jazz"
_REAL = {  # The corpus's sets that each kind of clip comes from.
    "amateurs": ("singing", "singers", "more-singers"),
    "low voice": ("pjs",),
    "chorales": ("chorales",),
    "ensemble parts": ("urmp",),
    "guitar and bass": ("guitarset", "riff"),
}
_TECHNIQUES = {
    "strums": 0.05,
    "double stops": 0.025,
    "twelve-string": 0.018,
    "slap": 0.022,
    "muted": 0.012,
    "hall": 0.035,
    "soft after loud": 0.04,
    "touched harmonics": 0.014,
    "bowed harmonics": 0.014,
    "flutter tongue": 0.016,
    "trills": 0.018,
    "amplitude vibrato": 0.025,
    "rough bowing": 0.03,
    "weak fundamental": 0.018,
    "creak": 0.025,
}
SHARES = {  # They need not add up to 1.
    **_TECHNIQUES,
    "accompaniments": 0.016,
    "piano": 0.055,
    "amateurs": 0.3,
    "low voice": 0.03,
    "chorales": 0.06,
    "ensemble parts": 0.11,
    "guitar and bass": 0.075,
    "recorded notes": 0.115,
    "rendered notes": 0.085,
    "boomy bass": 0.02,
    "plucked notes": 0.07,
    "strings": 0.06,
    "bars": 0.03,
    "singer": 0.025,
    "oscillator": 0.04,
    "nothing": 0.02,
}


@dataclass
class Sources:
    real: dict[str, list[Performance]]
    recorded: list[Bank]
    rendered: list[Bank]
    surroundings: Surroundings

    def _bank(self, random: Random, source: str, below: int = 128) -> Bank:
        """One that reaches under a note. The recorded ones are few, and count three times."""
        banks = [bank for bank in 3 * self.recorded + self.rendered if bank.source == source]
        return pick(random, [bank for bank in banks if bank.pitches.min() < below])

    def _strings(self, random: Random, seconds: float, style: str, low: int, high: int) -> Clip:
        bank = self._bank(random, "plucked", low + 4)
        is_recorded = random.random() < 0.55 and bank.pitches.max() > high
        tone = bank_tone(random, bank) if is_recorded else string_tone(random)
        return pluck(random, tone, low, high, seconds, style)

    def _piano(self, random: Random, seconds: float) -> Clip:
        bank, low = (
            self._bank(random, "piano"),
            pick(random, (21, 23, 25, 27, 28, 45, 66, 86, 88, 90)),
        )
        is_recorded = random.random() < 0.6 and bank.pitches.min() <= low <= bank.pitches.max() - 18
        tone = bank_tone(random, bank) if is_recorded else piano_tone(random)
        return pluck(random, tone, low, low + 18, seconds, "piano")

    def _long_notes(self, random: Random, seconds: float, below: int = 128) -> Clip:
        if random.random() < 0.25 and below > _BASS_BELOW:
            return self.make(random, "ensemble parts", seconds)
        return splice(random, self._bank(random, "sustained", below), seconds, "slow")

    def _technique(self, random: Random, kind: str, seconds: float) -> Clip:
        match kind:
            case "strums":
                return self._strings(random, seconds, "chords", 40, pick(random, (52, 57, 67)))
            case "twelve-string":
                return self._strings(random, seconds, kind, 38, 66)
            case "muted":
                return self._strings(random, seconds, kind, 40, 80)
            case "soft after loud":
                plain = pick(random, ("oscillator", "oscillator", "recorded notes", "amateurs"))
                return replace(self.make(random, plain, seconds), turns_soft=True)
            case "amplitude vibrato":
                make = pick(random, (oscillator, oscillator, self._long_notes))
                return techniques.amplitude_vibrato(random, make(random, seconds))
            case "hall" if random.random() < 0.4:
                return replace(oscillator(random, seconds), is_in_hall=True)
            case "hall":
                return replace(self._long_notes(random, seconds), is_in_hall=True)
            case "creak" if random.random() < 0.5:
                voice = pick(random, (singer, oscillator))(random, seconds)
                return techniques.period_doubling(random, replace(voice, source="voice"))
            case "slap":
                return self._strings(random, seconds, kind, 28, 55)
            case "touched harmonics":
                low = pick(random, (28, 40, 40))
                clip = self._strings(random, seconds, "slow", low, low + 24)
                return techniques.touched_harmonics(random, clip)
            case "double stops" | "trills":
                return splice(random, self._bank(random, "sustained"), seconds, kind)
            case "flutter tongue":
                return techniques.flutter_tongue(random, self._long_notes(random, seconds))
            case "bowed harmonics":
                return techniques.bowed_harmonics(random, self._long_notes(random, seconds))
            case "rough bowing":
                clip = self._long_notes(random, seconds, _CELLO_BELOW)
                return techniques.rough_bowing(random, clip)
            case "weak fundamental":
                clip = self._long_notes(random, seconds, _BASS_BELOW)
                return techniques.weak_fundamental(random, clip)
        return singer(random, seconds, creaks=True)

    def make(self, random: Random, kind: str, seconds: float) -> Clip:
        if kind in self.real:
            return excerpt(random, pick(random, self.real[kind]), seconds)
        if kind in _TECHNIQUES:
            return self._technique(random, kind, seconds)
        match kind:
            case "recorded notes":
                return splice(random, pick(random, self.recorded), seconds)
            case "rendered notes":
                banks = [bank for bank in self.rendered if bank.source in ("sustained", "plucked")]
                return splice(random, pick(random, banks), seconds)
            case "boomy bass":
                return splice(random, self._bank(random, "plucked", _BASS_BELOW), seconds, "boomy")
            case "plucked notes":
                return _pluck_bank(random, self._bank(random, "plucked"), seconds)
            case "strings":
                low = int(pick(random, (28, 40, 40, 40, 48, 55, 60)) + random.integers(-2, 3))
                return pluck(random, string_tone(random), low, low + 30, seconds)
            case "piano":
                return self._piano(random, seconds)
            case "bars" if random.random() < 0.35:
                return _pluck_bank(random, self._bank(random, "struck"), seconds, "bars")
            case "bars":
                low = int(random.integers(48, 84))
                return pluck(random, bar_tone(random), low, low + 24, seconds, "bars")
            case "singer":
                return singer(random, seconds)
            case "oscillator":
                return oscillator(random, seconds)
        source = pick(random, ("voice", "plucked", "sustained"))
        return Clip(np.zeros(count(seconds)), np.zeros((0, 3)), source)

    def draw(self, random: Random, seconds: float, shares: dict[str, float] = SHARES) -> Clip:
        chances = np.array(list(shares.values()))
        return self.make(random, random.choice(list(shares), p=chances / chances.sum()), seconds)


def _pluck_bank(random: Random, bank: Bank, seconds: float, style: str = "") -> Clip:
    low, high = int(bank.pitches.min()), min(107, int(bank.pitches.max()) + 2)
    return pluck(random, bank_tone(random, bank), low, high, seconds, style)


def _read(path: Path) -> Wave:
    samples, rate_hz = soundfile.read(path)
    return np.asarray(signal.resample_poly(samples, RATE_HZ, rate_hz))


def _gather(data: Path, rendered: list[Bank]) -> Sources:
    found = recordings(data / "corpus")
    # One singer is in two sets.
    held_out = {each.audio.stem for each in found if each.is_held_out and each.preset == "voice"}
    usable = [e for e in found if not (e.is_held_out or e.audio.stem in held_out)]
    folders = sorted([*(data / "notes").iterdir(), *(data / "long-notes").iterdir()])
    mixes = sorted((data / "noise" / "backing").glob("*.flac"))
    sources = Sources(
        real={
            kind: [read_performance(each) for each in usable if each.set_name in sets]
            for kind, sets in _REAL.items()
        },
        recorded=[recorded_bank(folder) for folder in folders],
        rendered=rendered,
        surroundings=Surroundings([], []),
    )
    sources.real["accompaniments"] = [
        read_performance(Recording(path), is_strummed=True)
        for path in sorted((data / "chords").glob("*.flac"))
        if not path.stem.startswith(HELD_OUT_CHORDS)
    ]
    random, sounding = np.random.default_rng(0), {**SHARES, "nothing": 0, "amateurs": 0.1}
    sources.surroundings = Surroundings(
        voices=[sources.make(random, "amateurs", 12) for _ in range(60)],
        parts=[sources.draw(random, 12, sounding) for _ in range(100)],
        mixes=[_read(path) for path in mixes if path.stem != _HELD_OUT_MIX],
        rooms=[_read(path)[: count(1.5)] for path in sorted((data / "rooms").glob("*.flac"))],
    )
    return sources


def load_sources(data: Path, fonts: list[Path], scratch: Path) -> Sources:
    """What the benchmarks score is left out."""
    rendered = scratch / "rendered.pickle"
    if not rendered.exists():
        banks = [bank for font in fonts for bank in rendered_banks(font, scratch)]
        rendered.write_bytes(pickle.dumps(banks))
    return _gather(data, pickle.loads(rendered.read_bytes()))
