"""A hidden folder in which an uploaded file becomes a take, so that a failure leaves nothing."""

import os
import shutil
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from .folder import FILES, LIVE, Claim, new_folder

PREFIX = ".pitchwire-upload-"


class Staging:
    """Any call but the constructor may wait for the disk, and all but `discard` raise OSError."""

    def __init__(self, takes: Path) -> None:
        self._takes = takes
        self.folder = takes / f"{PREFIX}{os.urandom(6).hex()}"
        self.upload = self.folder / "upload"
        self._claim: Claim | None = None

    def open(self) -> None:
        discard_abandoned(self._takes)
        self.folder.mkdir(parents=True)
        self._claim = Claim(self.folder)
        self.upload.touch()

    def append(self, data: bytes) -> None:
        with self.upload.open("ab") as file:
            file.write(data)

    def publish(self, started: datetime) -> Path:
        """The take's folder. It is listed once it has its live MIDI, so that comes last."""
        take = new_folder(self._takes, started, "converted")
        try:
            for name in sorted(FILES, key=lambda name: name == LIVE):
                (self.folder / name).rename(take / name)
        except OSError:
            shutil.rmtree(take, ignore_errors=True)
            raise
        return take

    def discard(self) -> None:
        if self._claim:
            self._claim.release()
        shutil.rmtree(self.folder, ignore_errors=True)


def discard_abandoned(takes: Path) -> None:
    """Those of a pitchwire that was killed. The original is still on the user's device."""
    with suppress(OSError):
        for folder in takes.glob(f"{PREFIX}*"):
            with suppress(OSError):
                if not folder.is_symlink():
                    Claim(folder).release()
                    shutil.rmtree(folder)
