"""What a user has changed of a take, checked. Times are seconds of its audio.

edits.json holds `format`, and any of these:

    name, is_starred
    notes        By conversion ("recorded", or the id of one), and then by note: the fields of
                 `TakeNote` that differ, or `is_deleted`. A recorded note's id is its start in
                 milliseconds and its number, as in "1250-60". Any other id adds a note.
    conversion   The `id`, `preset` and `settings` of the converted-ID.mid that is in use
    from_s, to_s The trim
    bpm, beats_s, metre, downbeat_s
    quantize, strength, swing
    key          As in "D# minor", before `transpose`
    transpose
"""

import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ....engine.music import KEYS
from ....engine.rhythm.grid import BeatGrid
from ....engine.rhythm.grid_choice import GridChoice
from ....engine.rhythm.metre import Metre
from ....engine.rhythm.quantize import STRAIGHT, Quantize, beats_in
from ....engine.settings import Settings
from ...errors import UserError
from ...files.exports.titles import as_title

RECORDED = "recorded"
LABELS = frozenset({"format", "name", "is_starred"})  # What changes no note.
MOST_NAME_LENGTH = 200
CONVERSION_FILE = re.compile(r"converted-[0-9a-f]{8}\.mid")

_DAY_S = 86_400.0
_TIME = (-_DAY_S, 30 * _DAY_S)
_KEY_NAMES = {f"{key} {scale}" for key in KEYS for scale in ("major", "minor")}
# Each field's type, or the range of its number. Whole ends ask for a whole number.
_Rules = Mapping[str, type | tuple[float, float]]
_FIELDS: _Rules = {
    **dict.fromkeys(("name", "metre", "quantize", "key"), str),
    **dict.fromkeys(("from_s", "to_s", "downbeat_s", "bpm", "strength", "swing"), _TIME),
    "format": int,
    "is_starred": bool,
    "transpose": (-48, 48),
    "notes": dict,
    "conversion": dict,
    "beats_s": list,
}
_NOTE_FIELDS: _Rules = {
    **dict.fromkeys(("start_s", "end_s", "from_s", "to_s"), _TIME),
    "number": (-48, 175),
    "velocity": (1, 127),
    "source": str,
    "is_deleted": bool,
}


class Conversion(NamedTuple):
    id: str
    preset: str
    settings: Settings

    @classmethod
    def of(cls, preset: str, settings: Settings) -> "Conversion":
        """The same settings have the same id, and so find their file and their edits again."""
        values = json.dumps(settings.as_dict(), sort_keys=True).encode()
        return cls(hashlib.sha256(values).hexdigest()[:8], preset, settings)

    @property
    def file(self) -> str:
        return f"converted-{self.id}.mid"


@dataclass(frozen=True)
class Edits:
    name: str
    is_starred: bool
    changes_music: bool
    conversion: Conversion | None
    notes: Mapping[str, Mapping[str, Any]]  # Those of the conversion in use.
    from_s: float
    to_s: float
    grid: GridChoice
    found_grid: BeatGrid | None
    quantize: Quantize | None
    key: str
    transpose: int


def parse_edits(table: Mapping[str, Any]) -> Edits:
    """Raises UserError or ParameterError for what is not allowed."""
    _check(table, _FIELDS)
    for notes in table.get("notes", {}).values():
        for fields in _as_table(notes).values():
            _check(_as_table(fields), _NOTE_FIELDS)
    if len(name := as_title(table.get("name", "")).strip()) > MOST_NAME_LENGTH:
        raise UserError(f"A name can have up to {MOST_NAME_LENGTH} characters.")
    if (key := table.get("key", "")) and key not in _KEY_NAMES:
        raise UserError(f'The key cannot be "{key:.20}". Give one such as "F# minor".')
    from_s, to_s = table.get("from_s", 0.0), table.get("to_s", _TIME[1])
    if not 0 <= from_s < to_s:
        raise UserError("A trimmed take must end after it begins.")
    conversion = _conversion(table["conversion"]) if "conversion" in table else None
    metre = Metre.parse(table["metre"]) if "metre" in table else None
    feel = table.get("strength", 100.0), table.get("swing", STRAIGHT)
    return Edits(
        name=name,
        is_starred=table.get("is_starred", False),
        changes_music=not LABELS.issuperset(table),
        conversion=conversion,
        notes=table.get("notes", {}).get(conversion.id if conversion else RECORDED, {}),
        from_s=from_s,
        to_s=to_s,
        grid=GridChoice(table.get("bpm"), metre, table.get("downbeat_s")),
        found_grid=_found_grid(table["beats_s"]) if "beats_s" in table else None,
        quantize=Quantize(beats_in(table["quantize"]), *feel) if "quantize" in table else None,
        key=key,
        transpose=table.get("transpose", 0),
    )


def _check(table: Mapping[str, Any], rules: _Rules) -> None:
    for name, value in table.items():
        match rules.get(name):
            case None:
                raise UserError(f'There is no edit "{name:.40}".')
            case (low, high):
                if type(value) not in (int, type(low)) or not low <= value <= high:
                    allowed = f" Give {low} to {high}." if isinstance(low, int) else ""
                    raise UserError(f"The {name} cannot be {value!s:.20}.{allowed}")
            case kind if type(value) is not kind:
                raise UserError(f"The {name} cannot be {value!s:.20}.")


def _as_table(value: object) -> Mapping[str, Any]:
    if not isinstance(value, dict):
        raise UserError(f"A table was expected in place of {value!s:.20}.")
    return value


def _conversion(table: Mapping[str, Any]) -> Conversion:
    _check(table, {"id": str, "preset": str, "settings": dict})
    settings = Settings().changed(table.get("settings", {}))
    conversion = Conversion(table.get("id", ""), as_title(table.get("preset", "")), settings)
    if not CONVERSION_FILE.fullmatch(conversion.file):
        raise UserError("A conversion's id is eight hexadecimal digits.")
    return conversion


def _found_grid(beats_s: list[Any]) -> BeatGrid:
    for each in beats_s:
        _check({"beat": each}, {"beat": _TIME})
    try:
        return BeatGrid(tuple(beats_s))
    except ValueError as error:
        raise UserError(f"{str(error).capitalize()}.") from error
