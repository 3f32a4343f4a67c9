"""A take's folder: its name, its files, and who may write there."""

import itertools
import os
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from ..errors import UserError

FORMAT = 2  # Format 1 lacks the grid, `hold` and some parameters, and is read by the same code.
AUDIO, LIVE, CORRECTED, SETTINGS = "audio.wav", "live.mid", "corrected.mid", "settings.toml"
FILES = (CORRECTED, LIVE, AUDIO, SETTINGS)
JOURNAL = ".journal"  # It is there until the take is whole.
RESERVE = ".reserve"  # Room for the small files, in case the audio fills the disk.
_LOCK = ".lock"


def check_format(found: object) -> None:
    if isinstance(found, int) and found > FORMAT:
        raise UserError(f"It is in format {found}, from a newer pitchwire. Upgrade to read it.")


def is_take(folder: Path) -> bool:
    return all(os.path.isfile(folder / name) for name in (AUDIO, SETTINGS, LIVE))  # noqa: PTH113


def is_take_audio(path: Path) -> bool:
    return path.name == AUDIO and is_take(path.parent)


def title_of(audio: Path) -> str:
    """Every take's audio has the same name, so it goes by that of its folder."""
    return Path(os.path.realpath(audio.parent)).name if is_take_audio(audio) else audio.stem


def new_folder(takes: Path, started: datetime, label: str = "") -> Path:
    """One that did not exist, even if another pitchwire asks in the same second."""
    takes.mkdir(parents=True, exist_ok=True)
    stem = f"{started:%Y-%m-%d-%H%M%S}{label and '-'}{label}"
    numbered = (takes / f"{stem}-{number}" for number in itertools.count(2))
    folder = takes / stem
    while True:
        with suppress(FileExistsError):
            folder.mkdir()
            return folder
        folder = next(numbered)


class Claim:
    """The sole right to write a take. The system ends it with its process, however that dies."""

    def __init__(self, folder: Path) -> None:
        """Raises TimeoutError if it is another's."""
        from filelock import FileLock

        self.folder = folder
        self._lock = FileLock(folder / _LOCK, timeout=0, thread_local=False)
        with suppress(NotImplementedError):  # A network drive may have no locks.
            self._lock.acquire()

    def release(self) -> None:
        with suppress(OSError):
            self._lock.release()
            if not (self.folder / JOURNAL).exists():
                (self.folder / _LOCK).unlink(missing_ok=True)
                self.folder.rmdir()  # Only if nothing was ever recorded there.


def abandoned(takes: Path) -> list[Claim]:
    """The takes that are not whole, and that no running pitchwire is writing."""
    claims = []
    with suppress(OSError):
        for folder in sorted(takes.iterdir()):
            with suppress(OSError):
                if (folder / JOURNAL).is_file():
                    claims.append(Claim(folder))
                    if not (folder / JOURNAL).exists():  # Its owner has just finished it.
                        claims.pop().release()
    return claims
