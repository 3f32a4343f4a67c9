"""Banks of single notes: recorded ones, and ones that FluidSynth renders from SoundFonts."""

import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import mido
import numpy as np
import soundfile
from scipy import signal

from pitchwire.engine.music import hz_of

from .clip import Wave

BANK_RATE_HZ = 32_000  # Twice the engine's, so that linear interpolation can transpose.
_LOW_PASS = signal.butter(10, 6800, fs=BANK_RATE_HZ, output="sos")
_HELD_S, _SPACING_S = 2.0, 2.5

# General MIDI programs, with the range that is rendered.
_PROGRAMS = {
    "sustained": {
        22: (58, 90), 40: (55, 101), 41: (48, 88), 42: (36, 80), 43: (28, 60), 56: (52, 86),
        57: (34, 75), 58: (26, 62), 59: (54, 82), 60: (34, 77), 64: (56, 88), 65: (49, 82),
        66: (44, 78), 67: (36, 70), 68: (58, 91), 69: (52, 81), 70: (34, 74), 71: (50, 93),
        72: (74, 107), 73: (59, 98), 74: (60, 96), 75: (60, 90), 78: (69, 105), 79: (60, 90),
        110: (55, 90),
    },
    "plucked": {
        0: (36, 96), 24: (38, 86), 25: (38, 86), 26: (38, 86), 27: (38, 88), 28: (38, 76),
        29: (38, 86), 32: (24, 62), 33: (23, 66), 34: (23, 66), 35: (23, 66), 36: (26, 60),
        46: (40, 90), 105: (48, 84),
    },
    "piano": {0: (21, 108), 1: (21, 108), 2: (24, 105), 4: (30, 99)},
    "struck": {
        8: (60, 102), 9: (72, 106), 11: (53, 89), 12: (45, 96), 13: (65, 104), 108: (55, 88),
    },
}  # fmt: skip


@dataclass
class Bank:
    source: str
    pitches: Wave
    notes: list[Wave]  # Each begins just before its attack, and peaks at 1.


def _trimmed(samples: Wave) -> Wave:
    samples = signal.sosfilt(_LOW_PASS, samples)
    samples /= np.abs(samples).max() + 1e-9
    begins = int(np.argmax(np.abs(samples) > 0.02))
    return samples[max(0, begins - BANK_RATE_HZ // 200) :].astype(np.float32)


def recorded_bank(folder: Path) -> Bank:
    """The files' names are their pitches."""
    files = sorted(folder.glob("*.flac"))
    notes = []
    for file in files:
        samples, rate_hz = soundfile.read(file)
        notes.append(_trimmed(signal.resample_poly(samples, BANK_RATE_HZ, rate_hz)))
    source = "voice" if folder.name == "voice" else "sustained"
    source = "plucked" if "guitar" in folder.name or "bass" in folder.name else source
    return Bank(source, np.array([float(file.stem) for file in files]), notes)


def _has_pitch(samples: Wave, pitch: int) -> bool:
    """Some fonts play a program in another octave, or not at all."""
    part = samples[BANK_RATE_HZ // 10 :][: BANK_RATE_HZ // 5]
    correlation = np.fft.irfft(np.abs(np.fft.rfft(part, 2 * len(part))) ** 2, 8 * len(part))
    period = 4 * BANK_RATE_HZ / hz_of(pitch)
    half, whole, double = (
        correlation[round(period * times)] / (correlation[0] + 1e-12) for times in (0.5, 1, 2)
    )
    return bool(whole > 0.7 and half < whole - 0.02 and double < whole + 0.05)


def rendered_banks(font: Path, scratch: Path) -> Iterator[Bank]:
    plan = [
        (source, program, range(low, high + 1, 3))
        for source, programs in _PROGRAMS.items()
        for program, (low, high) in programs.items()
    ]
    track = mido.MidiTrack()  # A tick is a millisecond.
    for _, program, pitches in plan:
        track.append(mido.Message("program_change", program=program))
        for pitch in pitches:
            rest_ms = round(1000 * (_SPACING_S - _HELD_S))
            track.append(mido.Message("note_on", note=pitch, velocity=60 + pitch * 7 % 60))
            track.append(mido.Message("note_off", note=pitch, time=round(1000 * _HELD_S)))
            track.append(mido.Message("control_change", control=120, time=rest_ms - 100))
            track.append(mido.Message("control_change", control=121, time=100))
    score, sound = scratch / "bank.mid", scratch / "bank.wav"
    mido.MidiFile(ticks_per_beat=500, tracks=[track]).save(score)
    options = f"-niq -R 0 -C 0 -g 0.6 -r {BANK_RATE_HZ} -O float -F".split()
    subprocess.run(["fluidsynth", *options, sound, font, score], check=True)
    with soundfile.SoundFile(sound) as file:
        for source, _, pitches in plan:
            heard = {pitch: file.read(round(_SPACING_S * BANK_RATE_HZ))[:, 0] for pitch in pitches}
            notes = {p: _trimmed(x[: round(_HELD_S * BANK_RATE_HZ)]) for p, x in heard.items()}
            # The ends of a piano are hardly periodic, and are wanted for that very reason.
            kept = [p for p in pitches if source == "piano" or _has_pitch(notes[p], p)]
            if len(kept) > len(pitches) / 2:
                yield Bank(source, np.array(kept), [notes[pitch] for pitch in kept])
    sound.unlink()
