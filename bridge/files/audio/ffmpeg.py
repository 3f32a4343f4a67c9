"""The decoder for what only ffmpeg reads, such as a phone's M4A or the sound of a video."""

import re
import struct
import subprocess
import threading
from fractions import Fraction
from pathlib import Path
from typing import IO, cast

import numpy as np

from .decoders import Samples, UnreadableError

# AU is the simplest format that states its rate and channels, and it has no limit on length.
_AU_HEADER = struct.Struct(">4sIIIII")
_AU_SAMPLE = np.dtype(">f4")
_DAMAGE = re.compile(rb"\[(error|fatal)\]|\[warning\].*corrupt")
_INPUT = re.compile(rb"^Input #0", re.MULTILINE)
_DURATION = re.compile(rb"^  Duration: (\d+):(\d+):([\d.]+)", re.MULTILINE)
_START = re.compile(rb"^  Duration: .*, start: (-?[\d.]+)", re.MULTILINE)
_STREAM = re.compile(rb"^ {2,4}Stream #0:(\d+)\S*: (Audio|Video): (.*)", re.MULTILINE)
_FIRST_PACKET = re.compile(
    rb"^#tb 0: (\d+/[1-9]\d*).*?^0, *-?\d+, *(-?\d+)", re.MULTILINE | re.DOTALL
)
_LATEST_START_S = 3600.0  # In a file that states no length. Any later is a broken time stamp.
_NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)  # Or each run flashes one on Windows.


class Container:
    """What ffmpeg finds in a file. Raises UnreadableError if that is nothing."""

    def __init__(self, path: Path, program: str) -> None:
        self._program = program, "-nostdin", "-hide_banner", "-nostats"
        # A playlist under an audio file's name must not send ffmpeg to the network.
        self._input = "-protocol_whitelist", "file", "-i", f"file:{path.absolute()}"
        log = self._run("info").stderr
        if not _INPUT.search(log):
            raise UnreadableError
        streams = {index: (kind, rest) for index, kind, rest in _STREAM.findall(log)}.values()
        self.track_count = sum(kind == b"Audio" for kind, _ in streams)
        self.is_video = any(
            kind == b"Video" and b"attached pic" not in rest for kind, rest in streams
        )
        duration, start = _DURATION.search(log), _START.search(log)
        hours, minutes, seconds = map(float, duration.groups()) if duration else (0, 0, 0)
        self.duration_s = (hours * 60 + minutes) * 60 + seconds
        self._start_s = float(start[1]) if start else 0.0

    def command(self, log_level: str, *output: str) -> list[str]:
        return [*self._program, "-loglevel", log_level, *self._input, *output]

    def delay_s(self, track: int) -> float:
        """How long the video has run when this track's sound begins."""
        if not self.is_video:
            return 0.0
        first_frame = "-copyts", *_only(track), "-frames:a", "1", "-f", "framecrc", "-"
        packet = _FIRST_PACKET.search(self._run("quiet", *first_frame).stdout)
        if not packet:
            return 0.0
        delay_s = int(packet[2]) * Fraction(packet[1].decode()) - self._start_s
        return delay_s if 0 < delay_s < (self.duration_s or _LATEST_START_S) else 0.0

    def _run(self, log_level: str, *output: str) -> "subprocess.CompletedProcess[bytes]":
        command = self.command(log_level, *output)
        try:
            return subprocess.run(
                command, stdin=subprocess.DEVNULL, capture_output=True, creationflags=_NO_WINDOW
            )
        except OSError as error:
            raise UnreadableError from error


def _only(track: int) -> tuple[str, ...]:
    return "-map", f"0:a:{track - 1}", "-map_metadata", "-1"


class FfmpegDecoder:
    """One audio track, counted from 1, after `delay_s` of silence."""

    def __init__(self, container: Container, track: int, delay_s: float = 0.0) -> None:
        # Where a video's sound drops out, silence keeps the rest in step with the picture.
        in_step = ("-af", "aresample=async=1") if container.is_video else ()
        output = *_only(track), *in_step, "-codec:a", "pcm_f32be", "-f", "au", "-"
        command = container.command("level+warning", *output)
        try:
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                creationflags=_NO_WINDOW,
            )
        except OSError as error:
            raise UnreadableError from error
        self._sound = cast(IO[bytes], self._process.stdout)
        self.is_damaged = False
        self._log_reader = threading.Thread(target=self._read_log, daemon=True)
        self._log_reader.start()
        header = self._sound.read(_AU_HEADER.size)
        if len(header) < _AU_HEADER.size:
            self.close()
            raise UnreadableError
        _, data_offset, _, _, rate_hz, channels = _AU_HEADER.unpack(header)
        self.rate_hz: int = rate_hz
        self.channels: int = channels
        self._sound.read(data_offset - _AU_HEADER.size)
        self.length = round(container.duration_s * rate_hz) or None
        self._silence = round(delay_s * rate_hz)  # Made here: ffmpeg would hold it all in memory.

    def read(self, count: int) -> Samples:
        if silence := min(self._silence, count):
            self._silence -= silence
            return np.zeros((silence, self.channels), np.float32)
        row_bytes = self.channels * _AU_SAMPLE.itemsize
        data = self._sound.read(count * row_bytes)
        if not data:
            self._log_reader.join()
            self.is_damaged |= self._process.wait() != 0
        samples = np.frombuffer(data, _AU_SAMPLE, len(data) // row_bytes * self.channels)
        return samples.astype(np.float32).reshape(-1, self.channels)

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._sound.close()

    def _read_log(self) -> None:
        """ffmpeg would stall if nobody emptied this pipe."""
        with cast(IO[bytes], self._process.stderr) as log:
            for line in log:
                if _DAMAGE.search(line):
                    self.is_damaged = True
