"""What the list says of one take. It reads only the tops of files, and follows no link."""

import os
import re
import tomllib
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import UserError
from ..editing import recorded_audio
from ..editing.edits_file import EDITS, read_edits
from ..folder import AUDIO, FILES, JOURNAL, LIVE, SETTINGS

_LONGEST_S, _FASTEST_BPM = 86_400, 10_000
_TOP_BYTES = 4096
_FACT = re.compile(rb"^(?:started|duration_s|bpm|source) *=[^\r\n]*", re.MULTILINE)
_PRESET = re.compile(rb"^preset *=[^\r\n]*", re.MULTILINE)


class Listed(NamedTuple):
    name: str  # Of its folder.
    length_s: float  # Once it is trimmed.
    recorded_s: float
    files: list[str]  # None of them, until it has been closed.
    is_whole: bool
    source: str  # The name of the file that it was converted from, if any.
    saved_s: float  # Since 1970.
    preset: str
    bpm: float | None
    title: str = ""  # What the user has named it.
    is_starred: bool = False
    problem: str = ""  # With its edits.


def read_listed(folder: Path) -> Listed | None:
    """None if it is no take."""
    try:
        with os.scandir(folder) as entries:
            found = {each.name: each for each in entries if each.is_file(follow_symlinks=False)}
        if not found.keys() & {LIVE, JOURNAL}:
            return None
        written_s = (found.get(AUDIO) or found.get(LIVE) or found[JOURNAL]).stat().st_mtime
    except OSError:
        return None
    facts = _facts(folder / SETTINGS) if SETTINGS in found else {}
    heard_s = AUDIO in found and recorded_audio.length_s(folder / AUDIO)
    length_s = heard_s or _number_below(facts.get("duration_s"), _LONGEST_S) or 0.0
    source = facts.get("source", "")
    saved_s = written_s
    with suppress(KeyError, TypeError, ValueError, OverflowError, OSError):
        # A copy of the folder keeps this, and not its files' dates. The fraction parts a tie.
        started_s = datetime.fromisoformat(str(facts["started"])).timestamp()
        saved_s = started_s + (0 if source else length_s) + written_s / 1e10
    listed = Listed(
        name=folder.name,
        length_s=length_s,
        recorded_s=length_s,
        files=[name for name in FILES if name in found and LIVE in found],
        is_whole=JOURNAL not in found,
        source=str(source),
        saved_s=saved_s,
        preset=str(facts.get("preset", "")),
        bpm=_number_below(facts.get("bpm"), _FASTEST_BPM),
    )
    return _with_edits(listed, folder) if EDITS in found else listed


def _facts(path: Path) -> dict[str, Any]:
    """Only those that the list shows. All the parameters would take ten times as long."""
    with suppress(OSError, ValueError), path.open("rb") as file:
        top, _, tables = file.read(_TOP_BYTES).partition(b"\n[")
        lines = _FACT.findall(top) + _PRESET.findall(tables.partition(b"\n[")[0])
        return tomllib.loads(b"\n".join(lines).decode())
    return {}


def _number_below(value: object, limit: float) -> float | None:
    return value if isinstance(value, int | float) and 0 < value < limit else None


def _with_edits(listed: Listed, folder: Path) -> Listed:
    try:
        _, edits = read_edits(folder)
    except UserError as error:
        return listed._replace(problem=str(error))
    return listed._replace(
        title=edits.name,
        is_starred=edits.is_starred,
        length_s=max(min(edits.to_s, listed.length_s) - edits.from_s, 0),
        preset=edits.conversion.preset if edits.conversion else listed.preset,
        bpm=edits.grid.bpm or (edits.found_grid.bpm if edits.found_grid else listed.bpm),
    )
