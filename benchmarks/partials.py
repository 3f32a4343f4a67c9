"""Scores `pitchwire partials` beside plain matching pursuit with as many partials in each frame."""

import argparse
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from pitchwire.engine import Settings
from pitchwire.engine.analysis.partials.kernels import HANN_WIDTH_LINES, OVERSAMPLING
from pitchwire.engine.analysis.partials.options import LISTENING_DB, MAX_PARTIALS
from pitchwire.engine.analysis.partials.pitch_track import fitting_frame_s, tracked
from pitchwire.engine.analysis.partials.pursuit import Pursuit
from pitchwire.engine.analysis.partials.stream import PartialsFrame, overlapping, take_apart
from pitchwire.engine.structs import Doubles

_PAPER_SNR_DB = {"oboe": 21.6, "classical-guitar": 17.6, "electric-guitar": 17.6}


def _plain(frames: list[PartialsFrame], pursuit: Pursuit) -> Doubles:
    """Under a flat threshold that everything exceeds, the strongest sinusoid is taken first."""
    flat, hop = np.full(len(pursuit.hz), 1e-30), pursuit.hop
    sound = np.zeros((len(frames) + 1) * hop)
    for index, frame in enumerate(frames):
        partials = pursuit.partials(frame.spectrum, flat, len(frame.partials.hz))
        sound[index * hop : (index + 2) * hop] += pursuit.sound(partials)
    return sound[hop:]


def _scores(
    sound: Doubles, copy: Doubles, frames: list[PartialsFrame], pursuit: Pursuit
) -> list[float]:
    """SNR, and the residual over the original's threshold, averaged over bands and frames."""
    residual, edges = sound - copy[: len(sound)], pursuit.band_edges
    ratios = []
    for frame, (samples, _) in zip(frames, overlapping([residual], pursuit.hop), strict=True):
        over_mask = np.abs(pursuit.spectrum(samples)) ** 2 / frame.threshold
        ratios.append(np.add.reduceat(over_mask, edges)[:-1] / (OVERSAMPLING * HANN_WIDTH_LINES))
    snr = float(sound @ sound) / float(residual @ residual)
    return [10 * math.log10(snr), 10 * math.log10(np.mean(ratios))]


def _measure(path: Path, most: int) -> list[float]:
    sound, rate_hz = soundfile.read(path)
    frame_s = fitting_frame_s(tracked([sound], rate_hz, Settings()))
    pursuit = Pursuit(rate_hz, frame_s, LISTENING_DB)
    frames = list(take_apart([sound], pursuit, most))
    weighted = np.concatenate([frame.resynthesis for frame in frames])
    return [
        float(np.mean([len(frame.partials.hz) for frame in frames])),
        *_scores(sound, weighted, frames, pursuit),
        *_scores(sound, _plain(frames, pursuit), frames, pursuit),
    ]


def _cpu_s(sound: Doubles, rate_hz: int) -> float:
    """Of the whole command, with its start and its picture. The best of two runs."""
    times_s = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "notes.wav")
        soundfile.write(path, sound, rate_hz)
        command = [sys.executable, "-m", "pitchwire.bridge.cli", "partials", str(path), "--force"]
        for _ in range(2):
            before_s = sum(os.times()[2:4])
            subprocess.run(command, check=True, capture_output=True)
            times_s.append(sum(os.times()[2:4]) - before_s)
    return min(times_s)


def _report_speed(instrument: str, paths: list[Path]) -> None:
    notes, rate_hz = (
        [soundfile.read(path)[0] for path in paths],
        soundfile.info(paths[0]).samplerate,
    )
    duration_s, cpu_s = sum(map(len, notes)) / rate_hz, _cpu_s(np.concatenate(notes), rate_hz)
    print(
        f"{instrument}: {duration_s:.0f} s end to end at {duration_s / cpu_s:.1f} times real time; "
        f"one note takes {_cpu_s(notes[len(notes) // 2], rate_hz):.1f} s"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notes", type=Path, help="holds <instrument>/<note>.flac, in mono")
    parser.add_argument("--max-partials", type=int, default=MAX_PARTIALS)
    parser.add_argument("--speed", action="store_true", help="time the command instead")
    given = parser.parse_args()
    for instrument, paper_db in _PAPER_SNR_DB.items():
        paths = sorted((given.notes / instrument).glob("*.flac"))
        if not paths:
            raise SystemExit(f"{given.notes / instrument} holds no FLAC files.")
        if given.speed:
            _report_speed(instrument, paths)
            continue
        rows = np.array([_measure(path, given.max_partials) for path in paths])
        count, snr_db, nmr_db, plain_snr_db, plain_nmr_db = rows.mean(axis=0)
        print(
            f"{instrument}, {len(paths)} notes, {count:.0f} partials a frame\n"
            f"  weighted: SNR {snr_db:.1f} dB, NMR {nmr_db:.1f} dB; lowest SNR "
            f"{rows[:, 1].min():.1f} dB, {(rows[:, 1] < paper_db).sum()} below {paper_db} dB\n"
            f"  plain:    SNR {plain_snr_db:.1f} dB, NMR {plain_nmr_db:.1f} dB"
        )


if __name__ == "__main__":
    main()
