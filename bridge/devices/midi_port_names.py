"""Find a MIDI port by its name, in which a system may have changed some numbers."""

import re
from collections.abc import Collection

from ..errors import UserError
from .midi_systems import MidiApi
from .names import WHERE_TO_LOOK, find_by_name

_PLACE_ON_WINDOWS = re.compile(r" \d+$")
# ALSA ends a name with its client and port, and some synths put their process's number in it.
# Windows ends it with its place in the list. Elsewhere a number is part of the name.
_CHANGING_NUMBERS = {
    MidiApi.ALSA: re.compile(r" \d+:\d+$| \(\d+(:\d+)?\)"),
    MidiApi.WINMM: _PLACE_ON_WINDOWS,
}


def find_port(wanted: str, names: Collection[str], api: MidiApi, was_listed: bool = False) -> str:
    """`was_listed` says that `wanted` is a name from an earlier list, and not a part of one.

    On Windows, "loopMIDI Port 1" was then the device "loopMIDI Port" in place 1. As a part of a
    name, it would now also fit the device "loopMIDI Port 1" in any place.
    """
    if not (was_listed and api is MidiApi.WINMM and _PLACE_ON_WINDOWS.search(wanted)):
        return find_by_name(wanted, names, "MIDI port", _CHANGING_NUMBERS.get(api))
    device = _PLACE_ON_WINDOWS.sub("", wanted)
    if same := [name for name in names if _PLACE_ON_WINDOWS.sub("", name) == device]:
        return find_by_name(wanted if wanted in same else device, same, "MIDI port")
    raise UserError(f'The MIDI port "{device}" is not there. {WHERE_TO_LOOK}')
