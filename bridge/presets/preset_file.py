"""What one preset file says, and the text of one that is to be saved."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from ...engine.music import note_name
from ...engine.parameter import ParameterError, Value, suggestion
from ...engine.settings import PARAMETERS, Settings, find_parameter
from ..errors import UserError
from .typed_toml import FORMAT, read_table

_OTHER_KEYS = ("format", "description", "extends")


@dataclass(frozen=True)
class PresetFile:
    description: str
    extends: str  # Empty if it builds on the parameters' defaults.
    values: dict[str, Value]


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Put the file's name before the message of any mistake found within."""
    try:
        yield
    except (UserError, ParameterError) as error:
        raise UserError(f"{path}: {error}") from error


def read_preset_file(path: Path) -> PresetFile:
    table = read_table(path)
    description, extends = table.pop("description", ""), table.pop("extends", None)
    if extends is not None and not (isinstance(extends, str) and extends.strip()):
        raise UserError('extends takes the name of one preset, as in extends = "voice".')
    values = {key: _value(key, typed) for key, typed in table.items()}
    return PresetFile(" ".join(str(description).split()), (extends or "").strip(), values)


def preset_text(settings: Settings, description: str = "") -> str:
    """A preset that sets every parameter, each with what it allows as a comment."""
    lines = [f"format = {FORMAT}"]
    if description:
        lines.append(_assignment("description", description))
    group = ""
    for name, value in settings.as_dict().items():
        parameter = PARAMETERS[name]
        if parameter.group != group:
            group = parameter.group
            lines += ["", f"# {group}"]
        shown = note_name(int(value)) if parameter.kind == "note" else value
        lines.append(f"{_assignment(name, shown):<26}  # {parameter.help} [{parameter.allowed}]")
    return "\n".join(lines) + "\n"


def _value(key: str, typed: object) -> Value:
    if isinstance(typed, dict):
        raise UserError(f"A preset has no sections. Remove the heading [{key:.40}].")
    is_parameter = key in PARAMETERS or suggestion(key, PARAMETERS)
    if not is_parameter and (hint := suggestion(key, _OTHER_KEYS)):
        raise UserError(f'There is no key "{key:.40}".{hint}')
    return find_parameter(key).parse(typed)


def _assignment(key: str, value: Value) -> str:
    import tomli_w

    return tomli_w.dumps({key: value}).strip()
