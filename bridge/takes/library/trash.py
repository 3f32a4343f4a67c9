"""Deleted takes wait in a hidden folder, each in a slot that is named for when it was deleted."""

import shutil
import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, count
from pathlib import Path

from ...errors import UserError, reason
from ..folder import JOURNAL, Claim
from .catalogue import folder_names
from .listed import Listed, read_listed

TRASH = ".deleted"
KEPT_DAYS = 30


def delete(take: Path) -> str:
    """Returns its slot. Raises UserError, as do the others."""
    slot = take.parent / TRASH / str(time.time_ns())
    try:
        if (take / JOURNAL).exists():
            Claim(take).release()
    except OSError as error:
        raise UserError("That take is still being saved. Delete it once it is finished.") from error
    try:
        slot.mkdir(parents=True)
        take.rename(slot / take.name)
    except OSError as error:
        with suppress(OSError):
            slot.rmdir()
        raise UserError(f'Cannot delete "{take}": {reason(error)}.') from error
    return slot.name


def restore(takes: Path, slot: str) -> str:
    """Returns the name of its folder, which gets a number if another has taken it."""
    take = next((take for take in _waiting(takes) if take.parent.name == slot), None)
    if take is None:
        raise UserError("That take is no longer among the deleted ones.")
    names = chain([take.name], (f"{take.name}-{number}" for number in count(2)))
    try:
        name = next(name for name in names if not (takes / name).exists())
        take.rename(takes / name)
    except OSError as error:
        raise UserError(f'Cannot bring back "{take}": {reason(error)}.') from error
    with suppress(OSError):
        take.parent.rmdir()
    return name


def deleted(takes: Path) -> list[tuple[str, Listed]]:
    """Each with its slot, the last to be deleted first."""
    found = ((take.parent.name, read_listed(take)) for take in _waiting(takes))
    return [(slot, listed) for slot, listed in found if listed]


def slots(takes: Path) -> list[str]:
    names = [] if (takes / TRASH).is_symlink() else folder_names(takes / TRASH)
    return sorted((name for name in names if name.isdecimal()), key=int, reverse=True)


def erase(takes: Path, older_than_days: float = 0) -> None:
    """For good."""
    for slot in slots(takes):
        if not older_than_days or time.time() - int(slot) / 1e9 > older_than_days * 86_400:
            try:
                shutil.rmtree(takes / TRASH / slot)
            except OSError as error:
                raise UserError(f'Cannot erase "{error.filename}": {reason(error)}.') from error


def _waiting(takes: Path) -> Iterator[Path]:
    for slot in slots(takes):
        yield from (takes / TRASH / slot / name for name in folder_names(takes / TRASH / slot))
