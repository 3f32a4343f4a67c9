"""A take's settings.toml: how it began, each change, each tempo and each gap."""

import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, BinaryIO

import tomli_w

from ...engine.parameter import ParameterError
from ...engine.settings import Settings
from ..errors import UserError, reason
from ..presets.preset_file import blaming
from ..presets.snapshot import Snapshot
from .folder import FORMAT, check_format
from .grid_file import SongGrid

UNSET = Snapshot(Settings(), bypass=False)
_NOT_TEXT = re.compile("[\ud800-\udfff]")


def differences(before: Snapshot | None, after: Snapshot) -> dict[str, Any]:
    old = _as_dict(before) if before else {}
    return {name: value for name, value in _as_dict(after).items() if old.get(name) != value}


def changed(snapshot: Snapshot, values: Mapping[str, object]) -> Snapshot:
    """Raises ParameterError for a value that is not allowed."""
    parameters = dict(values)
    preset = _NOT_TEXT.sub("?", str(parameters.pop("preset", snapshot.preset)))
    bypass = bool(parameters.pop("bypass", snapshot.bypass))
    hold = bool(parameters.pop("hold", snapshot.hold))
    return Snapshot(snapshot.settings.changed(parameters), bypass, preset, hold)


def write_settings(
    file: BinaryIO,
    started: str,
    rate_hz: int,
    samples: int,
    changes: Iterable[tuple[int, Snapshot]],
    gaps: Iterable[tuple[int, int]],
    source: str = "",
    grid: SongGrid | None = None,
) -> None:
    """A table at a time, since a fader may have moved for hours.

    `source` is the name of the file that the take was converted from, if it was.
    """

    def write(heading: str, table: Mapping[str, Any]) -> None:
        file.write(f"{heading}{tomli_w.dumps(table)}".encode(errors="replace"))

    def seconds(count: int) -> float:
        return round(count / rate_hz, 7)  # Fine enough to name a sample at any rate.

    facts = {"started": started, "rate_hz": rate_hz, "duration_s": seconds(samples)}
    facts |= ({"source": source} if source else {}) | (grid.facts() if grid else {})
    write("", {"format": FORMAT, **facts})
    last = None
    for sample, snapshot in changes:
        if last is None:
            write("\n[settings]\n", differences(None, snapshot))
        else:
            write("\n[[change]]\n", {"at_s": seconds(sample), **differences(last, snapshot)})
        last = snapshot
    for beat, bpm in grid.changes if grid else ():
        write("\n[[tempo]]\n", {"beat": int(beat) if beat % 1 == 0 else beat, "bpm": bpm})
    for sample, length in gaps:
        write("\n[[gap]]\n", {"at_s": seconds(sample), "length_s": seconds(length)})


def read_changes(path: Path, rate_hz: int) -> Iterator[tuple[int, Snapshot]]:
    """What holds from each sample on. The first is for sample 0."""
    with blaming(path):
        try:
            table = tomllib.loads(path.read_text("utf-8-sig"))
            check_format(table.get("format"))
            snapshot = changed(UNSET, table.get("settings", {}))
            yield 0, snapshot
            for values in table.get("change", []):
                sample = round(float(values.pop("at_s")) * rate_hz)
                snapshot = changed(snapshot, values)
                yield sample, snapshot
        except OSError as error:
            raise UserError(f"Cannot read it: {reason(error)}.") from error
        except ParameterError:
            raise
        except (ValueError, TypeError, KeyError, AttributeError, OverflowError) as error:
            raise UserError(f"It is damaged ({error}). --preset converts without it.") from error


def _as_dict(snapshot: Snapshot) -> dict[str, Any]:
    switches = {"bypass": snapshot.bypass, "hold": snapshot.hold}
    return {"preset": snapshot.preset, **switches, **snapshot.settings.as_dict()}
