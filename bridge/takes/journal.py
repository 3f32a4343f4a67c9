"""All of an open take but its audio: lines of JSON, each of which stands or falls alone.

["take", FORMAT, RATE_HZ, STARTED]
["midi", SAMPLE, HEX]
["change", SAMPLE, {the preset's name, bypass and the parameters that differ from before}]
["gap", SAMPLE, SAMPLES]
"""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...engine.events import Event
from .folder import check_format

_LONGEST_LINE_BYTES = 1 << 14  # Many times a change of every parameter.
_MESSAGE = re.compile(r"[89abe][0-9a-f]([0-7][0-9a-f]){2}|d[0-9a-f][0-7][0-9a-f]")


def line(*fields: object) -> bytes:
    return json.dumps(fields, separators=(",", ":")).encode() + b"\n"


def read_heading(path: Path) -> tuple[int, str]:
    """The rate, and when the take began. 0 and nothing, if that line is damaged."""
    match next(_lines(path), None):
        case ["take", found, *rest]:
            check_format(found)
            match rest:
                case [int(rate_hz), str(started)]:
                    return rate_hz, started
    return 0, ""


def read_events(path: Path, end_sample: int) -> Iterator[Event]:
    for sample, text in read_entries(path, "midi", end_sample):
        if isinstance(text, str) and _MESSAGE.fullmatch(text):
            yield Event(sample, bytes.fromhex(text))


def read_entries(path: Path, kind: str, end_sample: int) -> Iterator[tuple[int, Any]]:
    """In order of time, as far as the audio goes. What each holds is still to be checked."""
    latest = 0
    for fields in _lines(path):
        match fields:
            case [found, int(sample), content] if found == kind and sample <= end_sample:
                latest = max(latest, sample)
                yield int(latest), content


def _lines(path: Path) -> Iterator[object]:
    with path.open("rb") as file:
        while text := file.readline(_LONGEST_LINE_BYTES):
            with suppress(ValueError, RecursionError):
                yield json.loads(text)
