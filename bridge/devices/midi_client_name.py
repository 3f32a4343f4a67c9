"""The name that a DAW sees: "pitchwire", or "pitchwire-2" beside another."""

import itertools
import re
import time
from contextlib import suppress

from ..errors import UserError
from .midi_ports import CLIENT, MidiApi, input_names

_LINGER_S, _RETRY_S = 3.0, 0.02  # JACK keeps the ports of a killed process for a while.


def free_client_name(api: MidiApi, earlier: str | None) -> str:
    """`earlier` is the name of the process that this one replaces, and is kept if it can be."""
    end_s = time.monotonic() + _LINGER_S
    while earlier in (taken := _taken(api)) and time.monotonic() < end_s:
        time.sleep(_RETRY_S)
    numbered = (f"{CLIENT}-{number}" for number in itertools.count(2))
    names = itertools.chain([earlier or CLIENT, CLIENT], numbered)
    return next(name for name in names if name not in taken)


def _taken(api: MidiApi) -> set[str]:
    with suppress(UserError):  # Opening the output will say what is wrong.
        systems = input_names(api)
        systems.pop(MidiApi.WINMM, None)  # There a port of this name is the user's, in loopMIDI.
        names = (name for names in systems.values() for name in names)
        return {found[1] for name in names if (found := re.match(r"(\S+?)[: ]out\b", name))}
    return set()
