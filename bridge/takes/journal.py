"""All of an open take but its audio: lines of JSON, each of which stands or falls alone.

["take", FORMAT, RATE_HZ, STARTED]
["start", 0, the SECONDS of sound that come before the button]
["midi", SAMPLE, HEX]
["change", SAMPLE, {the preset's name, bypass and the parameters that differ from before}]
["gap", SAMPLE, SAMPLES]
["clock", SAMPLE, [when it was played by the computer's clock, [each Pulse of the DAW's]]]
["cut", 0, the SAMPLE that is now the audio's first]
"""

import json
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...engine.events import Event
from .folder import check_format

_LONGEST_LINE_BYTES = 1 << 14  # Many times a change of every parameter.
_MOST_S, _MOST_SAMPLES = 600, 1 << 40
_MESSAGE = re.compile(r"[89abe][0-9a-f]([0-7][0-9a-f]){2}|[cd][0-9a-f][0-7][0-9a-f]")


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


def read_start_s(path: Path) -> float:
    found = (value for _, value in read_entries(path, "start", 0))
    return next((each for each in found if isinstance(each, float) and 0 <= each < _MOST_S), 0.0)


def note_cut(path: Path, first_sample: int) -> None:
    with path.open("ab") as file:
        file.write(b"\n" + line("cut", 0, first_sample))  # The last line may lack its end.
        file.flush()
        os.fsync(file.fileno())


def read_cut(path: Path) -> int:
    found = (value for _, value in read_entries(path, "cut", 0))
    return next((each for each in found if isinstance(each, int) and abs(each) < _MOST_SAMPLES), 0)


def read_events(path: Path, end_sample: int) -> Iterator[Event]:
    for sample, text in read_entries(path, "midi", end_sample):
        if isinstance(text, str) and _MESSAGE.fullmatch(text):
            yield Event(sample, bytes.fromhex(text))


def read_entries(path: Path, kind: str, end_sample: int) -> Iterator[tuple[int, Any]]:
    """In order of time, as far as the audio goes. What each holds is still to be checked."""
    latest = 0
    for fields in _lines(path, kind):
        match fields:
            case [found, int(sample), content] if found == kind and sample <= end_sample:
                latest = max(latest, sample)
                yield int(latest), content


def _lines(path: Path, kind: str = "") -> Iterator[object]:
    with path.open("rb") as file:
        while text := file.readline(_LONGEST_LINE_BYTES):
            if kind.encode() in text:
                with suppress(ValueError, RecursionError):
                    yield json.loads(text)
