"""The file in which `run` keeps what it remembers for the next start."""

import itertools
import os
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import tomli_w

from ....engine.parameter import Value
from ....engine.settings import PARAMETERS
from ...atomic import atomic_file
from ...devices.midi_ports import MidiApi
from ...errors import UserError, reason
from ...presets import DEFAULT_PRESET
from ...presets.setlist import SetList
from ..preferences import Preferences
from ..state import Devices

_FORMAT = 2  # Format 1 has only the preset, the edits and the devices.
_MAX_BYTES = 1 << 20  # Many times a state with the longest set list.


@dataclass(frozen=True)
class Remembered:
    preset: str = DEFAULT_PRESET  # A name, or a whole path.
    edits: dict[str, Value] = field(default_factory=dict)
    devices: Devices = field(default_factory=Devices)
    preferences: Preferences = field(default_factory=Preferences)
    locked: dict[str, Value] = field(default_factory=dict)  # Empty while the lock is off.
    setlist: SetList = field(default_factory=SetList)


class StateFile:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._may_write = True

    def read(self) -> Remembered:
        """Raises UserError if it cannot be used, having made sure that it will not be lost."""
        try:
            if not self._path.is_file():
                return Remembered()
            with self._path.open("rb") as file:
                table = tomllib.loads(file.read(_MAX_BYTES).decode("utf-8-sig"))
            stated = table.pop("format")
            if stated > _FORMAT:
                raise self._left_alone(f"is in format {stated}, from a newer pitchwire")
            return _remembered(table)
        except OSError as error:
            raise self._left_alone(f"cannot be read ({reason(error)})") from error
        except (ValueError, TypeError, KeyError, RecursionError) as error:
            raise self._set_aside() from error

    def write(self, remembered: Remembered) -> None:
        if self._may_write:
            with atomic_file(self._path, overwrite=True) as file:
                file.write(tomli_w.dumps(_table(remembered)).encode(errors="replace"))

    def _left_alone(self, fault: str) -> UserError:
        self._may_write = False
        return UserError(f'"{self._path}" {fault}. It stays as it is, so nothing is remembered.')

    def _set_aside(self) -> UserError:
        names = (self._path.with_suffix(f".damaged-{count}.toml") for count in itertools.count(1))
        aside = next(name for name in names if not os.path.lexists(name))
        try:
            self._path.rename(aside)
        except OSError:
            return self._left_alone("is damaged")
        return UserError(f'"{self._path}" is damaged. It is kept as "{aside.name}".')


def _table(remembered: Remembered) -> dict[str, Any]:
    return {
        "format": _FORMAT,
        **vars(remembered),
        "devices": _stated(vars(remembered.devices)),
        "preferences": remembered.preferences.differences(Preferences()),
        "setlist": _stated(remembered.setlist._asdict()),
    }


def _stated(values: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _remembered(table: dict[str, Any]) -> Remembered:
    edits, locked = _parameters(table["edits"]), _parameters(table.get("locked", {}))
    preset, devices = table["preset"], Devices(**table["devices"])
    names = [preset, devices.input, devices.midi_out, devices.midi_in]
    channel = 1 if devices.input_channel is None else devices.input_channel
    if not all(isinstance(name, str | None) for name in names) or type(channel) is not int:
        raise TypeError("a value is of the wrong type")
    if channel < 1 or devices.midi_api not in (None, *MidiApi):
        raise ValueError("a value is out of range")
    try:
        preferences = Preferences().changed(dict(table.get("preferences", {})))
    except UserError as error:
        raise ValueError(error) from error
    return Remembered(
        preset, edits, devices, preferences, locked, _setlist(table.get("setlist", {}))
    )


def _parameters(table: Any) -> dict[str, Value]:
    return {name: PARAMETERS[name].parse(value) for name, value in dict(table).items()}


def _setlist(table: Any) -> SetList:
    names, position = dict(table).get("names", []), dict(table).get("position")
    are_names = isinstance(names, list) and all(isinstance(name, str) for name in names)
    if not (are_names and isinstance(position, int | None)):
        raise TypeError("a value is of the wrong type")
    return SetList(tuple(names), position)
