"""The converters that pitchwire is compared with. Each is told the preset's range.

Each has one setting for all instruments, the best of a small grid on the published corpus.
"""

import functools
import importlib.util
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import soundfile
from scipy import signal

from pitchwire.engine.music import hz_of, pitch_of_hz
from pitchwire.engine.structs import Floats
from training.corpus import Recording

from .ours import preset, read
from .scoring import Notes

RATE_HZ = 44_100
_AUBIO_HOP = 256


class Peer(NamedTuple):
    needs: str  # A Python module, or a program.
    convert: Callable[[Recording], Notes]

    @property
    def is_installed(self) -> bool:
        return bool(importlib.util.find_spec(self.needs) or shutil.which(self.needs))


def _samples(recording: Recording) -> Floats:
    samples, rate_hz = read(recording.audio)
    return np.asarray(signal.resample_poly(samples, RATE_HZ, rate_hz), np.float32)


def _range_hz(recording: Recording) -> tuple[float, float]:
    settings = preset(recording.preset)
    return hz_of(settings.lowest_note - 1), hz_of(settings.highest_note + 1)


def _note_ons(found: Iterable[tuple[float, float]], recording: Recording) -> Notes:
    """Live peers are judged on note-ons alone, and those out of range are not held against them."""
    settings = preset(recording.preset)
    allowed = range(settings.lowest_note, settings.highest_note + 1)
    rows = [(at_s, at_s + 0.01, round(pitch)) for at_s, pitch in found if round(pitch) in allowed]
    return np.array(rows).reshape(-1, 3)


def aubio_note_ons(blocks: Iterable[Floats], rate_hz: int) -> list[tuple[float, float]]:
    """Every block but the last must be a whole number of aubio's hops."""
    import aubio

    detect = aubio.notes("default", 2 * _AUBIO_HOP, _AUBIO_HOP, rate_hz)
    detect.set_silence(-45)
    whole = (block[: len(block) // _AUBIO_HOP * _AUBIO_HOP] for block in blocks)
    hops = (hop for block in whole for hop in block.reshape(-1, _AUBIO_HOP))
    pitches = enumerate((float(detect(hop)[0]) for hop in hops), 1)
    return [(count * _AUBIO_HOP / rate_hz, pitch) for count, pitch in pitches if pitch]


def _aubio(recording: Recording) -> Notes:
    return _note_ons(aubio_note_ons([_samples(recording)], RATE_HZ), recording)


def _sigmund_patch(options: str) -> str:
    boxes = {
        "start": "obj loadbang",
        "dsp": r"msg \; pd dsp 1",
        "open": r"msg open sound.wav \, start",
        "file": "obj readsf~",
        "sigmund": f"obj sigmund~ {options} notes",
        "split": "obj trigger bang float",
        "clock": "obj timer",
        "pair": "obj pack float float",
        "print": "obj print heard",
        "quit": r"msg \; pd quit",
    }
    cords = [
        *[("start", 0, name, 0) for name in ("dsp", "clock", "open")],
        *[("open", 0, "file", 0), ("file", 0, "sigmund", 0), ("file", 1, "quit", 0)],
        *[("sigmund", 0, "split", 0), ("split", 1, "pair", 1), ("split", 0, "clock", 1)],
        *[("clock", 0, "pair", 0), ("pair", 0, "print", 0)],
    ]
    number = list(boxes).index
    lines = ["#N canvas 0 0 300 300 12"]
    lines += [f"#X {box[:3]} 10 10 {box[4:]}" for box in boxes.values()]
    lines += [f"#X connect {number(a)} {out} {number(b)} {into}" for a, out, b, into in cords]
    return ";\n".join(lines) + ";\n"


def _sigmund(periods: int, stable_ms: int, recording: Recording) -> Notes:
    points = max(512, 1 << int(periods * RATE_HZ / _range_hz(recording)[0]).bit_length())
    options = f"-npts {points} -hop 128 -stabletime {stable_ms} -vibrato 0.5 -minpower 40"
    with tempfile.TemporaryDirectory() as folder:
        soundfile.write(Path(folder, "sound.wav"), _samples(recording), RATE_HZ, "FLOAT")
        Path(folder, "patch.pd").write_text(_sigmund_patch(options))
        command = f"pd -nogui -batch -nosound -nomidi -stderr -r {RATE_HZ} patch.pd".split()
        printed = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    rows = (line.split() for line in printed.stderr.splitlines() if line.startswith("heard:"))
    return _note_ons(((float(ms) / 1000, float(pitch)) for _, ms, pitch in rows), recording)


@functools.cache
def swift_f0_model() -> Any:
    import swift_f0

    return swift_f0.SwiftF0(threads=1)


def _swift_f0(recording: Recording) -> Notes:
    import swift_f0

    limits_hz = np.clip(_range_hz(recording), swift_f0.FMIN, swift_f0.FMAX)
    contour = swift_f0_model().detect(_samples(recording), RATE_HZ, *limits_hz)
    notes = swift_f0.segment_notes(contour, pitch_hold_ms=60)
    return np.array([(n.start, n.end, round(pitch_of_hz(n.pitch_hz))) for n in notes]).reshape(
        -1, 3
    )


def _basic_pitch(recording: Recording) -> Notes:
    from basic_pitch.inference import predict

    low_hz, high_hz = _range_hz(recording)
    notes = predict(
        recording.audio,
        onset_threshold=0.7,
        frame_threshold=0.5,
        minimum_note_length=100,
        minimum_frequency=max(28, low_hz),
        maximum_frequency=high_hz,
    )[2]
    return np.array([note[:3] for note in notes]).reshape(-1, 3)


LIVE_PEERS = {
    "sigmund~, quick": Peer("pd", functools.partial(_sigmund, 1, 10)),
    "sigmund~, medium": Peer("pd", functools.partial(_sigmund, 1, 20)),
    "sigmund~, steady": Peer("pd", functools.partial(_sigmund, 2, 35)),
    "aubio": Peer("aubio", _aubio),
}
FILE_PEERS = {
    "SwiftF0": Peer("swift_f0", _swift_f0),
    "Basic Pitch": Peer("basic_pitch", _basic_pitch),
}
