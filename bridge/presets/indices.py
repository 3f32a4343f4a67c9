"""The number of each preset, which a footswitch or a DAW's project may have stored."""

import itertools
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from ..atomic import atomic_file
from ..errors import UserError
from .names import name_key
from .preset_file import blaming
from .typed_toml import FORMAT, read_table

# A built-in preset's index is its place here, so a new one goes at the end.
BUILT_IN_ORDER = (
    "default", "voice", "guitar", "bass", "violin", "viola", "cello", "flute", "clarinet", "oboe",
    "bassoon", "saxophone", "trumpet", "horn", "trombone", "tuba", "whistle", "speech", "tuner",
    "mallets", "harmonica", "ukulele", "mandolin", "recorder", "piano", "tuned-voice",
)  # fmt: skip
FIRST_USER_INDEX = 32  # Leaves room for built-in presets to come.

_HEADING = "# The index of each of your presets. A deleted preset's line may be removed.\n"


def read_indices(path: Path) -> dict[str, int]:
    """The indices that users' presets have been given, by name."""
    if not path.is_file():
        return {}
    with blaming(path):
        indices = read_table(path).get("indices", {})
        is_valid = (
            isinstance(indices, dict)
            and all(type(index) is int and index >= FIRST_USER_INDEX for index in indices.values())
            and len(set(indices.values())) == len(indices)
        )
        if not is_valid:
            raise UserError(
                f"Each preset needs a whole number of its own, from {FIRST_USER_INDEX} up. "
                "Mend the file, or delete it to have your presets numbered afresh."
            )
    return dict(indices)


def assign_indices(path: Path, user_names: Collection[str]) -> dict[str, int]:
    """The index of every name. One that is new gets the lowest free index, and keeps it."""
    built_in = {name_key(name): index for index, name in enumerate(BUILT_IN_ORDER)}
    try:
        stored, may_write = read_indices(path), True
    except UserError:  # The presets must still play. Listing them reports the damage.
        stored, may_write = {}, False
    new_names = sorted(set(user_names) - set(stored) - set(built_in))
    taken = set(stored.values())
    free = (index for index in itertools.count(FIRST_USER_INDEX) if index not in taken)
    stored |= dict(zip(new_names, free, strict=False))
    if new_names and may_write:
        with suppress(UserError):  # A read-only folder gains no presets that could shift these.
            _write(path, stored)
    return built_in | {name: stored[name] for name in user_names if name in stored}


def _write(path: Path, indices: dict[str, int]) -> None:
    import tomli_w

    text = _HEADING + tomli_w.dumps({"format": FORMAT, "indices": indices})
    with atomic_file(path, overwrite=True) as file:
        file.write(text.encode())
