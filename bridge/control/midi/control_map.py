"""Which CC does what: the defaults, and the user's changes to them."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from ....engine.parameter import spelling, suggestion
from ....engine.settings import PARAMETERS
from ...errors import UserError
from ...presets.preset_file import blaming
from ...presets.typed_toml import read_table
from ..actions import ACTIONS, SWITCHES

TOGGLES = {f"toggle_{name}": switch for name, switch in SWITCHES.items()}
ACTION_NAMES = (*ACTIONS, *TOGGLES)
DEFAULTS = {
    **{action.cc: name for name, action in ACTIONS.items() if action.cc},
    **{switch.toggle_cc: name for name, switch in TOGGLES.items() if switch.toggle_cc},
    64: "sustain",
    # These are on numbers that MIDI leaves undefined, and that keyboards' knobs seldom send.
    102: "gate_db",
    103: "response",
    104: "vibrato_cents",
    105: "transpose",
    106: "key",
    107: "scale",
    108: "midi_mode",
    109: "legato",
}
_NONE = "none"
# Bank select, data entry, RPNs and channel modes: DAWs, and pitchwire itself, send them unasked.
_RESERVED = {0, 32, 6, 38, *range(96, 102), *range(120, 128)}


@dataclass(frozen=True)
class ControlMap:
    targets: dict[int, str] = field(default_factory=DEFAULTS.copy)  # An action or a parameter.
    channel: int | None = None  # From 1, or None for all.


def read_control_map(path: Path) -> ControlMap:
    """The defaults, with the file's lines laid over them."""
    with blaming(path):
        table = read_table(path)
        channel = _channel(table.pop("channel", "all"))
        targets = DEFAULTS | {_number(key): _target(typed) for key, typed in table.items()}
    return ControlMap({cc: name for cc, name in targets.items() if name != _NONE}, channel)


def _channel(typed: object) -> int | None:
    word = spelling(str(typed))
    if word not in ("all", *map(str, range(1, 17))):
        raise UserError(f'channel cannot be "{word:.40}". It takes 1 to 16, or "all".')
    return None if word == "all" else int(word)


def _number(key: str) -> int:
    found = re.fullmatch(r"(?:cc_?)?([0-9]{1,3})", key)
    if not found or int(found[1]) > 127:
        raise UserError(
            f'"{key:.40}" is no CC from 0 to 127. Write lines such as cc20 = "gate_db".'
        )
    if int(found[1]) in _RESERVED:
        raise UserError(f"CC {found[1]} has a fixed meaning in MIDI. Choose another, such as 20.")
    return int(found[1])


def _target(typed: object) -> str:
    known, name = (*ACTION_NAMES, _NONE, *PARAMETERS), spelling(str(typed))
    if name not in known:
        actions = ", ".join(ACTION_NAMES)
        hint = suggestion(name, known) or f" It takes a parameter, {actions} or none."
        raise UserError(f'A CC cannot control "{typed!s:.40}".{hint}')
    return name
