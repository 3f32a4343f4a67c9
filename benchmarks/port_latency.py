"""Play recordings through JACK into `pitchwire run`, and check the port against `convert`.

    python -m benchmarks.port_latency CLIP... [--seconds 15]

A clip's folder names its preset. Two delays are given for note-ons:

- Block to port: pitchwire's own clock, from the start of the audio callback that decides a note
  to the return of the call that hands it to the MIDI system. It includes the engine's work.
- Seen by a JACK client: from the cycle that plays the deciding sample, as `convert --timing live`
  places it, to the cycle in which another client reads the note. JACK moves MIDI only once a
  cycle, so this is a whole number of periods. It is exact only at a period that is a multiple
  of 192, since at others the engine's frames fall up to 4 ms from where they do in the file.

A dropout cuts the sound, which may start a note again. On a busy computer, compare notes with
--sync.
"""

import argparse
import difflib
import re
import statistics
import subprocess
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import mido
import numpy as np
import soundfile
from numpy.typing import NDArray
from scipy.signal import resample_poly

from pitchwire.bridge.files.audio.audio_file import AudioFile
from tests.support.jack_rig import JackRig  # type: ignore[import-not-found]
from tests.support.live_run import PITCHWIRE, LiveRun, notes_on  # type: ignore[import-not-found]

RATE_HZ = 48_000
SILENCE = np.zeros(RATE_HZ * 4 // 5, np.float32)  # Around a clip, as a JACK port has it.


class Outcome(NamedTuple):
    converted: int
    sent: int
    shared: int
    dropouts: int
    delay_ms: float | None
    periods: list[int]


def read_clip(path: Path, seconds: float) -> NDArray[np.float32]:
    with AudioFile(path) as file:
        samples = np.concatenate(list(file.blocks()))[: round(seconds * file.rate_hz)]
        samples = resample_poly(samples, RATE_HZ, file.rate_hz)
    return np.concatenate([SILENCE, samples, SILENCE]).astype(np.float32)


def converted_notes(audio: NDArray[np.float32], preset: str) -> list[tuple[int, int]]:
    """The sample and number of each note-on."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "clip.wav")
        soundfile.write(path, audio, RATE_HZ, subtype="FLOAT")
        command = [*PITCHWIRE, "convert", path, "--preset", preset, "--timing", "live"]
        subprocess.run(command, check=True, capture_output=True)
        messages = list(mido.MidiFile(path.with_suffix(".mid")))
    times_s = np.cumsum([message.time for message in messages])
    return [
        (round(time_s * RATE_HZ), message.note)
        for time_s, message in zip(times_s, messages, strict=True)
        if notes_on([message.bytes()])
    ]


def play(path: Path, seconds: float, period: int, sync: bool) -> Outcome:
    preset, audio = path.parent.name, read_clip(path, seconds)
    expected = converted_notes(audio, preset)
    flags = ["--preset", preset, "--input", "system", "--midi-api", "jack"]
    with JackRig(RATE_HZ, period, sync) as rig, LiveRun(*flags, environment=rig.environment) as run:
        run.wait_until_listening()
        rig.connect_midi()
        rig.connect_audio()
        rig.play(audio)
        time.sleep(len(audio) / RATE_HZ)
        rig.wait_until_played()
        run.process.terminate()
        run.wait_for_exit()
    sent = [(frame, message[1]) for frame, message in rig.midi if notes_on([message])]

    numbers = [[number for _, number in notes] for notes in (expected, sent)]
    matcher = difflib.SequenceMatcher(None, numbers[0], numbers[1], autojunk=False)
    periods = []
    for in_expected, in_sent, length in matcher.get_matching_blocks():
        for step in range(length):
            # The file's ticks are 25 samples long, and a decision may fall on a block's very end.
            block = (expected[in_expected + step][0] - 25) // period
            periods.append((sent[in_sent + step][0] - rig.block_frames[block]) // period)
    delay = re.search(r"block to port: ([\d.]+) ms", run.output)
    delay_ms = float(delay[1]) if delay else None
    dropouts = int(re.findall(r"Dropouts: (\d+)", run.output)[0])
    return Outcome(len(expected), len(sent), len(periods), dropouts, delay_ms, periods)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("clips", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=15, help="how much of each clip to play")
    parser.add_argument(
        "--period",
        type=int,
        default=384,
        help="at a multiple of 192 the engine's frames fall on the same samples as in the file",
    )
    parser.add_argument("--sync", action="store_true", help="make JACK wait for late clients")
    options = parser.parse_args()

    outcomes = []
    print(f"{'clip':44} convert  port  same  dropouts  block to port")
    for path in options.clips:
        outcome = play(path, options.seconds, options.period, options.sync)
        outcomes.append(outcome)
        name = "/".join(path.parts[-3:])
        counts = f"{outcome.converted:7} {outcome.sent:5} {outcome.shared:5} {outcome.dropouts:9}"
        print(f"{name:44.44} {counts}  {outcome.delay_ms} ms", flush=True)
    alike = sum(each.converted == each.sent == each.shared for each in outcomes)
    print(f"The same notes in {alike} of {len(outcomes)} clips.")
    if delays_ms := [each.delay_ms for each in outcomes if each.delay_ms is not None]:
        print(f"Block to port, median of the clips' medians: {statistics.median(delays_ms):.2f} ms")
    periods = Counter(count for each in outcomes for count in each.periods)
    print(f"Seen by a JACK client, notes by periods of delay: {dict(sorted(periods.items()))}")


if __name__ == "__main__":
    main()
