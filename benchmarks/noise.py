"""Counts the notes that noise makes, and scores the pitch curve of singing in noise."""

import argparse
from pathlib import Path

import numpy as np
from scipy import ndimage, signal

from pitchwire.engine import Converter, Transcriber
from pitchwire.engine.structs import Floats

from . import ours
from .scoring import markdown

_RATE_HZ = 48_000
_LABEL_S = 0.032  # MIR-QBSH gives a pitch for each stretch of this length.
_PRESETS = ("default", "saxophone", "guitar", "bass", "voice")


def _steady_noises() -> dict[str, Floats]:
    """A minute of each, at -45 dBFS."""
    white = np.random.default_rng(0).standard_normal(60 * _RATE_HZ)
    turns = 2 * np.pi * np.arange(len(white)) / _RATE_HZ
    noises = {"hiss": white, "rumble": signal.lfilter([1], [1, -0.99], white)}
    for hz in (50, 60):
        noises[f"{hz} Hz hum"] = (
            sum(np.sin(n * hz * turns + n * n) / n for n in range(1, 8)) + white / 30
        )
    return {name: (x / x.std() * 10 ** (-45 / 20)).astype(np.float32) for name, x in noises.items()}


def _count_sounds(samples: Floats, rate_hz: int) -> int:
    is_loud = ndimage.maximum_filter1d(np.abs(samples), rate_hz // 5) > np.abs(samples).max() / 20
    return int(ndimage.label(is_loud)[1])


def _report_false_notes(folder: Path) -> None:
    sounds = {name: (samples, _RATE_HZ) for name, samples in _steady_noises().items()}
    for path in sorted(folder.glob("*.flac")):
        sound = ours.read(path)
        sounds[f"{path.stem}, {_count_sounds(*sound)} sounds"] = sound
    table = {
        name: {
            each: float(len(ours.hear(Converter, *sound, ours.preset(each))[0]))
            for each in _PRESETS
        }
        for name, sound in sounds.items()
    }
    print(markdown("Notes sent live", table).replace(".0 ", " "))


def _share_right(hums: list[Path], noise: Floats, snr_db: float) -> float:
    """Per cent of the voiced frames whose pitch is within 10% of the label (Kim 2010)."""
    right, random = [], np.random.default_rng(0)
    for hum in hums:
        clean, rate_hz = ours.read(hum)
        part = np.resize(np.roll(noise, random.integers(len(noise))), len(clean))
        noisy = clean + part * (clean.std() / part.std() * 10 ** (-snr_db / 20))
        frames = ours.hear(Transcriber, noisy, rate_hz, ours.preset("voice"))[1]
        labels = np.loadtxt(hum.with_suffix(".pv"))
        voiced = np.flatnonzero(labels)
        at = np.searchsorted(frames["time_s"], (voiced + 0.5) * _LABEL_S).clip(max=len(frames) - 1)
        right.append(np.abs(frames["hz"][at] / (440 * 2 ** ((labels[voiced] - 69) / 12)) - 1) < 0.1)
    return 100 * float(np.concatenate(right).mean())


def _report_pitch(hums: list[Path], folder: Path) -> None:
    table, rate_hz = {}, ours.read(hums[0])[1]
    for path in sorted(folder.glob("*.flac")):
        noise, noise_rate_hz = ours.read(path)
        noise = signal.resample_poly(noise, rate_hz, noise_rate_hz)
        table[path.stem] = {f"{db} dB": _share_right(hums, noise, db) for db in (30, 20, 10, 0)}
    clean = _share_right(hums, noise, np.inf)
    mean = np.mean([clean, *(share for row in table.values() for share in row.values())])
    print(markdown("Pitch right, per cent", table), f"\nClean {clean:.1f}, mean of all {mean:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("handling", type=Path, help="recordings of breath, keys and strings")
    parser.add_argument("hums", type=Path, help="MIR-QBSH: <singer>/<name>.flac beside <name>.pv")
    parser.add_argument("noises", type=Path, help="recordings to mix with the hums")
    parser.add_argument("--every", type=int, default=5, help="use every Nth hum")
    given = parser.parse_args()
    _report_false_notes(given.handling)
    _report_pitch(sorted(given.hums.glob("*/*.flac"))[:: given.every], given.noises)


if __name__ == "__main__":
    main()
