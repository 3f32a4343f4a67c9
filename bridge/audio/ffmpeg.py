"""The decoder for what only ffmpeg reads, such as a phone's M4A or the sound of a video."""

import re
import struct
import subprocess
import threading
from pathlib import Path
from typing import IO, cast

import numpy as np

from .decoders import Samples, UnreadableError

# AU is the simplest format that states its rate and channels, and it has no limit on length.
_AU_HEADER = struct.Struct(">4sIIIII")
_AU_SAMPLE = np.dtype(">f4")
_DURATION = re.compile(rb"\[info\] +Duration: (\d+):(\d+):([\d.]+)")
_DAMAGE = re.compile(rb"\[(error|fatal)\]|\[warning\].*corrupt")


class FfmpegDecoder:
    def __init__(self, path: Path, program: str) -> None:
        command = [
            *(program, "-nostdin", "-hide_banner", "-nostats", "-loglevel", "level+info"),
            # A playlist under an audio file's name must not send ffmpeg to the network.
            *("-protocol_whitelist", "file", "-i", f"file:{path.absolute()}"),
            *("-map", "0:a:0", "-map_metadata", "-1", "-codec:a", "pcm_f32be", "-f", "au", "-"),
        ]
        try:
            self._process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE
            )
        except OSError as error:
            raise UnreadableError from error
        self._sound = cast(IO[bytes], self._process.stdout)
        self._duration_s = 0.0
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

    @property
    def length(self) -> int | None:
        return round(self._duration_s * self.rate_hz) or None

    def read(self, count: int) -> Samples:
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
                if duration := _DURATION.match(line):
                    hours, minutes, seconds = map(float, duration.groups())
                    self._duration_s = (hours * 60 + minutes) * 60 + seconds
                elif _DAMAGE.search(line):
                    self.is_damaged = True
