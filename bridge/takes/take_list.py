"""The takes that can be listed and handed out. Links are not followed."""

import os
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from . import wave_file
from .folder import AUDIO, FILES, JOURNAL, LIVE, SETTINGS
from .settings_file import read_source
from .staging import PREFIX


class Listed(NamedTuple):
    name: str
    length_s: float
    files: list[str]  # None of them, until it has been closed.
    is_whole: bool
    source: str  # The name of the file that it was converted from, if any.


def newest(takes: Path, count: int) -> list[Listed]:
    names = sorted(_folder_names(takes), key=lambda name: (name[:1].isdigit(), name), reverse=True)
    return list(islice(filter(None, (_listed(takes / name) for name in names)), count))


def file_of(takes: Path, take: str, file: str) -> Path | None:
    """The names may come from anyone, so they only choose among what is there."""
    listed = _listed(takes / take) if take in _folder_names(takes) else None
    return takes / take / file if listed and file in listed.files else None


def _folder_names(takes: Path) -> list[str]:
    with suppress(OSError), os.scandir(takes) as entries:
        folders = (each.name for each in entries if each.is_dir(follow_symlinks=False))
        return [name for name in folders if name.isprintable() and not name.startswith(PREFIX)]
    return []


def _listed(folder: Path) -> Listed | None:
    with suppress(OSError), os.scandir(folder) as entries:
        found = {each.name for each in entries if each.is_file(follow_symlinks=False)}
        if found & {LIVE, JOURNAL}:
            rate_hz, samples = wave_file.measure(folder / AUDIO) if AUDIO in found else (0, 0)
            files = [name for name in FILES if name in found and LIVE in found]
            source = read_source(folder / SETTINGS) if SETTINGS in found else ""
            length_s = rate_hz and samples / rate_hz
            return Listed(folder.name, length_s, files, JOURNAL not in found, source)
    return None
