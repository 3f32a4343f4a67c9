"""Every take of a folder. Only those that have changed are read again, even after a restart."""

import hashlib
import json
import os
import threading
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ...atomic import atomic_file
from ...errors import UserError
from ...folders import cache_folder
from ..editing.edits_file import EDITS
from ..folder import CORRECTED, SETTINGS
from ..staging import PREFIX
from .listed import Listed, read_listed

_FORMAT = 1  # It is in the cache's name, so versions of pitchwire leave each other's alone.
_WORTH_KEEPING = 50  # Takes that had to be read.


class Entry(NamedTuple):
    stamp: str  # It changes when the take does.
    listed: Listed | None


class Catalogue:
    """Any thread may ask."""

    def __init__(self, takes: Path) -> None:
        self._takes = takes
        name = hashlib.sha256(os.fsencode(takes)).hexdigest()[:16]
        self._cache = cache_folder() / "takes" / f"{name}-{_FORMAT}.json"
        self._known: dict[str, Entry] = {}
        self._turn = threading.Lock()

    def newest_first(self) -> list[tuple[str, Listed]]:
        """Each with its stamp."""
        with self._turn:
            known, found, unread = self._known or self._load(), {}, 0
            root = os.path.join(self._takes, "")  # noqa: PTH118 (Text is far quicker.)
            for name in folder_names(self._takes):
                stamp, entry = _stamp(root + name), known.get(name)
                is_growing = entry and entry.listed and not entry.listed.is_whole
                if entry is None or entry.stamp != stamp or is_growing:
                    entry, unread = Entry(stamp, read_listed(self._takes / name)), unread + 1
                found[name] = entry
            self._known = found
            if unread > _WORTH_KEEPING:
                with suppress(UserError), atomic_file(self._cache, overwrite=True) as file:
                    file.write(json.dumps(found).encode())
        takes = [(stamp, listed) for stamp, listed in found.values() if listed]
        return sorted(takes, key=lambda each: (each[1].saved_s, each[1].name), reverse=True)

    def _load(self) -> dict[str, Entry]:
        with suppress(OSError, ValueError, TypeError, AttributeError):
            stored = json.loads(self._cache.read_bytes()).items()
            return {name: Entry(stamp, row and Listed(*row)) for name, (stamp, row) in stored}
        return {}


def find_take(takes: Path, name: str) -> Listed | None:
    """The name may come from anyone, so it only chooses among what is there."""
    return read_listed(takes / name) if name in folder_names(takes) else None


def folder_names(parent: Path) -> list[str]:
    """Links are not followed."""
    with suppress(OSError), os.scandir(parent) as entries:
        folders = (each.name for each in entries if each.is_dir(follow_symlinks=False))
        return [name for name in folders if _is_text(name) and not name.startswith(PREFIX)]
    return []


def _is_text(name: str) -> bool:
    """Not `isprintable`, which refuses the joiners of Persian and the wide space of Japanese."""
    return name.isascii() or not any("\ud800" <= each <= "\udfff" for each in name)


def _stamp(folder: str) -> str:
    """A file that is written in place leaves its folder's date alone."""
    times = []
    for name in ("", SETTINGS, EDITS, CORRECTED):
        try:
            status = os.stat(f"{folder}{os.sep}{name}")  # noqa: PTH116
            times.append((status.st_mtime_ns, status.st_ctime_ns, status.st_size))
        except OSError:
            continue
    return f"{hash(tuple(times)) & 0xFFFFFFFFFF:x}"
