"""Times `convert` beside aubio, and the engine's share of the audio callback."""

import argparse
import itertools
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile
from scipy import signal

from pitchwire.engine import Converter
from training.corpus import recordings

from . import ours

_RATE_HZ = 44_100
_AUBIO = """
import sys, aubio
source = aubio.source(sys.argv[1], hop_size=256)
detect = aubio.notes("default", 512, 256, source.samplerate)
print(sum(detect(hop)[0] > 0 for hop in source if len(hop) == 256))
"""
_CALLBACK_RATE_HZ, _CALLBACK_BLOCK = 48_000, 128


def _write_long_file(corpus: Path, path: Path, minutes: float) -> None:
    with soundfile.SoundFile(path, "w", _RATE_HZ, 1) as file:
        for recording in itertools.cycle(recordings(corpus)):
            samples, rate_hz = ours.read(recording.audio)
            wanted = round(minutes * 60 * _RATE_HZ) - file.frames
            if wanted <= 0:
                return
            file.write(signal.resample_poly(samples, _RATE_HZ, rate_hz)[:wanted].clip(-1, 1))


def _seconds(*command: str | Path) -> float:
    """The best of three runs, start-up included."""
    times_s = []
    for _ in range(3):
        began_s = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        times_s.append(time.perf_counter() - began_s)
    return min(times_s)


def _time_files(corpus: Path, minutes: float) -> None:
    with tempfile.TemporaryDirectory() as folder:
        sound = Path(folder, "long.wav")
        _write_long_file(corpus, sound, minutes)
        times_s = {"aubio notes": _seconds(sys.executable, "-c", _AUBIO, sound)}
        for timing, preset in itertools.product(("corrected", "live"), ("default", "flute")):
            options = f"--timing {timing} --preset {preset}"
            command = [sys.executable, "-m", "pitchwire.bridge.cli", "convert", "--force"]
            times_s[f"convert {options}"] = _seconds(*command, sound, *options.split())
    for name, seconds in times_s.items():
        print(f"{name:48}{seconds:6.1f} s, {60 * minutes / seconds:4.0f} times real time")


def _time_callback(corpus: Path) -> None:
    parts = [ours.read(recording.audio) for recording in recordings(corpus)[::6]]
    sound = np.concatenate(
        [signal.resample_poly(x[: 5 * hz], _CALLBACK_RATE_HZ, hz) for x, hz in parts]
    )
    blocks = sound[: len(sound) // _CALLBACK_BLOCK * _CALLBACK_BLOCK].reshape(-1, _CALLBACK_BLOCK)
    for mode, is_paced in itertools.product(("notes", "mpe"), (False, True)):
        converter = Converter(_CALLBACK_RATE_HZ, ours.preset("tuner").changed({"midi_mode": mode}))
        converter.process(blocks[0])
        times_ms = []
        for block in blocks[: 8000 if is_paced else None]:
            if is_paced:  # As in a real callback, where the processor's caches cool between blocks.
                time.sleep(_CALLBACK_BLOCK / _CALLBACK_RATE_HZ)
            began_s = time.perf_counter()
            converter.process(block)
            times_ms.append(1000 * (time.perf_counter() - began_s))
        median, p99 = np.percentile(times_ms, (50, 99))
        pace = "in real time" if is_paced else "back to back"
        print(f"A block in {mode} mode, {pace}: median {median:.3f} ms, p99 {p99:.3f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--minutes", type=float, default=30)
    given = parser.parse_args()
    _time_callback(given.corpus)
    _time_files(given.corpus, given.minutes)


if __name__ == "__main__":
    main()
