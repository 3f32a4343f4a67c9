"""Peak memory on each path that reads a file, at 3 and at 30 minutes.

    python -m benchmarks.file_memory [--only WORD]

It is the highest sum of the resident memory of a command and its children, ffmpeg included, read 20
times a second. The sound is a synthetic tune at 16 kHz. Live play is only watched for 10 seconds.
"""

import argparse
import http.client
import re
import subprocess
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path

import numpy as np
import psutil

from tests.support import sounds  # type: ignore[import-not-found]
from tests.support.live_run import PITCHWIRE, LiveRun, wait_for  # type: ignore[import-not-found]

from . import stage

_RATE_HZ, _MINUTES, _LIVE_S = 16_000, (3, 30), 10


def make_files(folder: Path, minutes: int) -> None:
    def ffmpeg(arguments: str) -> None:
        subprocess.run(["ffmpeg", "-v", "error", *arguments.split()], cwd=folder, check=True)

    minute = np.resize(sounds.phrase(stage.TUNE, _RATE_HZ), 60 * _RATE_HZ)
    sounds.write(folder / "minute.wav", minute, _RATE_HZ)
    whole = sounds.write(folder / "whole.wav", np.tile(minute, minutes), _RATE_HZ).read_bytes()
    (folder / "stale.wav").write_bytes(whole[:40] + (1000).to_bytes(4, "little") + whole[44:])
    for kind in ("mp3", "ogg"):
        ffmpeg(f"-i minute.wav minute.{kind}")
        (folder / f"joined.{kind}").write_bytes((folder / f"minute.{kind}").read_bytes() * minutes)
    picture = f"-f lavfi -i color=s=32x32:r=1:d={60 * minutes}"
    silence = f"-f lavfi -t {60 * minutes} -i anullsrc=r={_RATE_HZ}"
    ffmpeg(f"{picture} {silence} -i whole.wav -map 0 -map 1 -map 2 -c:a flac tracks.mkv")
    ffmpeg(f"{picture} -itsoffset {60 * (minutes - 1)} -i minute.wav late.mp4")
    (folder / "tunes").mkdir()
    command = [*PITCHWIRE, "convert", "minute.wav", "--out-dir", "tunes"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)


def peak_mb(pid: int, is_over: Callable[[], bool]) -> float:
    root, peak = psutil.Process(pid), 0
    while not is_over():
        with suppress(psutil.Error):
            # For a moment, a new child is a twin of its parent that shares all of its memory.
            sizes = {each.memory_info().rss for each in (root, *root.children(recursive=True))}
            peak = max(peak, sum(sizes))
        time.sleep(0.05)
    return peak / 1e6


def of_command(folder: Path, arguments: str) -> float:
    quiet = subprocess.DEVNULL
    command = [*PITCHWIRE, *arguments.split()]
    with subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet) as process:
        peak = peak_mb(process.pid, lambda: process.poll() is not None)
    if process.returncode:
        raise RuntimeError(f"pitchwire {arguments} failed.")
    return peak


def of_live_play(folder: Path, name: str) -> float:
    with LiveRun("--input", folder / name, "--no-midi", "--no-panel") as run:
        run.wait_until_listening()
        end_s = time.monotonic() + _LIVE_S
        return peak_mb(run.process.pid, lambda: time.monotonic() > end_s)


def of_panel(folder: Path, name: str) -> float:
    """An upload, and then the opening of its take, beside live play of a long silence."""
    source, takes = folder.parent / str(_MINUTES[-1]) / "late.mp4", folder / "takes"
    with LiveRun("--input", source, "--no-midi", "--panel-port", 0, "--takes", takes) as run:
        run.wait_until_listening()
        port = int(re.findall(r"The panel is at \S+:(\d+)", run.output)[0])

        def ask(method: str, path: str, body: bytes | None = None) -> None:
            with closing(http.client.HTTPConnection("127.0.0.1", port)) as connection:
                connection.request(method, path, body)
                answer = connection.getresponse()
                if answer.status >= 300:
                    raise RuntimeError(answer.read().decode())
                answer.read()

        def convert_and_open() -> None:
            ask("POST", "/takes", (folder / name).read_bytes())
            wait_for(lambda: "Converted" in run.output, 1800)
            for file in ("corrected.mid", "audio.wav"):
                ask("GET", f"/takes/{next(takes.glob('2*')).name}/{file}/score")

        with ThreadPoolExecutor(1) as pool:
            asking = pool.submit(convert_and_open)
            peak = peak_mb(run.process.pid, asking.done)
            asking.result()
        return peak


def paths() -> Iterator[tuple[str, Callable[[Path, str], float], str]]:
    for name in ("stale.wav", "joined.mp3", "joined.ogg", "tracks.mkv", "late.mp4"):
        yield "", of_command, f"convert {name} --force"
    yield "", of_command, "pitch joined.mp3"
    yield "", of_command, "partials late.mp4 --max-partials 8"
    yield "", of_command, "find late.mp4 --in tunes"
    yield "run --input ", of_live_play, "tracks.mkv"
    yield "panel ", of_panel, "stale.wav"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="the paths whose label has this word")
    only = parser.parse_args().only
    with stage.own_home() as home:
        folders = [Path(home, str(minutes)) for minutes in _MINUTES]
        for folder, minutes in zip(folders, _MINUTES, strict=True):
            make_files(folder, minutes)
        for prefix, measure, argument in paths():
            if only in prefix + argument:
                peaks = ", ".join(f"{measure(folder, argument):.0f}" for folder in folders)
                print(f"{prefix}{argument}: {peaks} MB", flush=True)


if __name__ == "__main__":
    main()
