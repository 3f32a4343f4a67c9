"""The lines of a folder's MIDI files, cached so that only new and changed files are read."""

import hashlib
import json
import os
import stat
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...engine.analysis.melody.lines import NOTE, Line, Lines
from ..atomic import atomic_file
from ..errors import UserError, reason
from ..folders import cache_folder
from ..takes.editing.edits import CONVERSION_FILE
from ..takes.editing.edits_file import EDITS, read_edits
from ..takes.folder import CORRECTED, LIVE
from . import midi_lines

_FORMAT = 2  # It is in the cache's name, so versions of pitchwire leave each other's alone.
_EXTENSIONS = (".mid", ".midi", ".kar", ".smf", ".rmi", ".rmid")
_STAMP_LENGTH = 3
_WORTH_A_WORD = 200  # Files to read.

Warn = Callable[[str], None]


class Index(NamedTuple):
    lines: Lines
    files: list[str]  # For each line, its file's path within the folder.


class _Entry(NamedTuple):
    stamp: list[int]
    lines: list[Line]
    problem: str = ""

    @property
    def is_edited(self) -> bool:
        """Then the stamp of its edits follows its own."""
        return len(self.stamp) > _STAMP_LENGTH


def index_of(folder: Path, warn: Warn) -> Index:
    """A file that cannot be read is named to `warn`, each time, and left out."""
    name = hashlib.sha256(os.fsencode(folder.resolve())).hexdigest()[:16]
    cache = cache_folder() / "search" / f"{name}-{_FORMAT}.npz"
    known, stamps = _load(cache), dict(_midi_files(folder, warn))
    entries = {file: entry for file, entry in known.items() if entry.stamp == stamps.get(file)}
    is_stale = len(entries) < len(known)
    if len(unread := [file for file in stamps if file not in entries]) > _WORTH_A_WORD:
        warn(f"Reading {len(unread):,} MIDI files. The next search will be quicker.")
    for file in unread:
        try:
            entries[file], is_stale = _read(folder / file, stamps[file]), True
        except OSError as error:  # It may pass, so it is not remembered.
            warn(_skipped(folder / file, reason(error)))
    if is_stale:
        try:
            _save(cache, entries)
        except UserError as error:
            warn(f"Warning: The index was not kept. {error}")
    files: list[str] = []
    lines: list[Line] = []
    for file, entry in sorted(entries.items()):
        if entry.problem and entry.lines:
            warn(f'Warning: Only part of "{folder / file}" is searched: {entry.problem}.')
        elif entry.problem:
            warn(_skipped(folder / file, entry.problem))
        if not _has_corrected_twin(file, entries):
            files += [file] * len(entry.lines)
            lines += entry.lines
    return Index(Lines.of(lines), files)


def _has_corrected_twin(file: str, entries: dict[str, _Entry]) -> bool:
    """A take holds the same playing twice, as sent and as corrected."""
    if file.rpartition(os.sep)[2] != LIVE:
        return False
    twin = entries.get(file.removesuffix(LIVE) + CORRECTED)
    return bool(twin and (twin.lines or twin.is_edited))


def _skipped(path: Path | str, cause: str) -> str:
    return f'Warning: Skipped "{path}": {cause}.'


def _midi_files(folder: Path, warn: Warn) -> Iterator[tuple[str, list[int]]]:
    """Each with a stamp that changes when it does. Paths are text here, since that is quicker."""
    root = os.path.join(folder, "")  # noqa: PTH118
    for parent, folders, names in os.walk(
        root, onerror=lambda error: warn(_skipped(error.filename, reason(error)))
    ):
        folders[:] = [name for name in folders if not name.startswith(".")]
        for name in names:
            if name.startswith(".") or not name.lower().endswith(_EXTENSIONS):
                continue
            if EDITS in names and CONVERSION_FILE.fullmatch(name):  # The edits may choose it.
                continue
            path = os.path.join(parent, name)  # noqa: PTH118
            try:
                status = os.stat(path)  # noqa: PTH116
                stamp = _stamp(status)
                if name == CORRECTED and EDITS in names:
                    stamp += _stamp(Path(parent, EDITS).stat())
            except OSError as error:
                warn(_skipped(path, reason(error)))
                continue
            if stat.S_ISREG(status.st_mode):
                yield path[len(root) :], stamp
            else:
                warn(_skipped(path, "it is a pipe or a device"))


def _stamp(status: os.stat_result) -> list[int]:
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


def _read(path: Path, stamp: list[int]) -> _Entry:
    problems: list[str] = []
    try:
        if _is_edited(path):
            return _Entry(stamp, midi_lines.edited_lines(path.parent))
        lines = midi_lines.read_lines(path, problems.append)
        return _Entry(stamp, lines, "".join(problems))
    except UserError as error:
        return _Entry(stamp, [], str(error).rstrip("."))


def _is_edited(path: Path) -> bool:
    """A take's corrected notes are searched as they have been edited."""
    return path.name == CORRECTED and read_edits(path.parent)[1].changes_music


def _save(cache: Path, entries: dict[str, _Entry]) -> None:
    table = [
        (file, entry.stamp, [len(line) for line in entry.lines], entry.problem)
        for file, entry in entries.items()
    ]
    notes = Lines.of([line for entry in entries.values() for line in entry.lines]).notes
    with atomic_file(cache, overwrite=True) as target:
        np.savez(target, table=np.frombuffer(json.dumps(table).encode(), np.uint8), notes=notes)


def _load(cache: Path) -> dict[str, _Entry]:
    try:
        with cache.open("rb") as source, np.load(source) as stored:
            table, notes = json.loads(stored["table"].tobytes()), stored["notes"].view(NOTE)
    except Exception:  # Missing, or damaged in any way: the files themselves are still there.
        return {}
    entries, end = {}, 0
    for file, stamp, counts, problem in table:
        entries[file] = _Entry(stamp, [], problem)
        for count in counts:
            entries[file].lines.append(notes[end : end + count])
            end += count
    return entries
