"""Find a MIDI system that works, and open a port on it.

This calls python-rtmidi itself: mido cannot name the client of a port that is not virtual, and
would parse every message again on its way out.
"""

import re
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple

from ..errors import UserError
from ..names import find_by_name
from .jack_client import JackClient, jack_client

CLIENT, _PORT = "pitchwire", "out"
LISTING_CLIENT = f"{CLIENT}-list"  # So that a look at the ports takes no sender's name.


class MidiApi(StrEnum):
    """`auto` tries the others in this order."""

    AUTO = "auto"
    ALSA = "alsa"
    JACK = "jack"
    COREMIDI = "coremidi"
    WINMM = "winmm"


# For each system: python-rtmidi's constant, and what to do when it does not open.
_SYSTEMS = {
    MidiApi.ALSA: ("API_LINUX_ALSA", 'load the ALSA sequencer ("sudo modprobe snd-seq")'),
    MidiApi.JACK: ("API_UNIX_JACK", "start a JACK server"),
    MidiApi.COREMIDI: ("API_MACOSX_CORE", "rescan MIDI in Audio MIDI Setup"),
    MidiApi.WINMM: ("API_WINDOWS_MM", "reinstall the MIDI driver"),
}
# ALSA ends a name with its client and port, and some synths put their process's number in it.
# Windows ends it with its place in the list. Elsewhere a number is part of the name.
_CHANGING_NUMBERS = {
    MidiApi.ALSA: re.compile(r" \d+:\d+$| \(\d+(:\d+)?\)"),
    MidiApi.WINMM: re.compile(r" \d+$"),
}
_LOOPMIDI_STEPS = (
    "Windows has no virtual MIDI ports of its own. Install loopMIDI, which is free, add a port in "
    'it, choose that port as an input in your DAW, and run "pitchwire run --midi-out loopMIDI".'
)


@dataclass(frozen=True)
class MidiTarget:
    api: MidiApi = MidiApi.AUTO
    port: str | None = None  # Part of an existing port's name, or None for the virtual port.
    is_optional: bool = False  # Whether to play on if it does not open.
    fallback: "MidiTarget | None" = None  # What to try if it does not open.
    control: str | None = None  # As `port`, for the input.
    needs_control: bool = False  # Whether it is an error if that does not open.
    control_api: MidiApi | None = None  # Where to look for it, if not on `api`.


class Port(NamedTuple):
    name: str  # For the user: that of the existing port, or else the virtual one's.
    api: MidiApi
    client: Any  # An open rtmidi.MidiOut or MidiIn.
    own_name: str  # As client:port.
    wanted: str | None = None


@contextmanager
def open_output(target: MidiTarget, client: str = CLIENT) -> Iterator[Port]:
    with working_clients(target.api, "MidiOut", client) as clients:
        if target.port is None:
            yield open_virtual(clients, f"{client}:{_PORT}")
        else:
            yield open_existing(target.port, clients, f"{client}:{_PORT}")


def output_names(api: MidiApi = MidiApi.AUTO) -> dict[MidiApi, list[str]]:
    """The ports that can be sent to, on each system that works."""
    with working_clients(api, "MidiOut", LISTING_CLIENT) as clients:
        return {system: port_names(client) for system, client in clients.items()}


def port_names(client: Any) -> list[str]:
    """In order of number. RtMidi gives UTF-8, which python-rtmidi takes for a code page."""
    names = []
    with suppress(load_rtmidi().RtMidiError):  # A port has gone since they were counted.
        for number in range(client.get_port_count()):
            names.append(client.get_port_name(number, "utf-8") or "")
    return names


def find_port(wanted: str, names: Collection[str], api: MidiApi) -> str:
    return find_by_name(wanted, names, "MIDI port", _CHANGING_NUMBERS.get(api))


def connect(client: Any, names: list[str], name: str, own_port: str) -> None:
    try:
        client.open_port(names.index(name), own_port)
    except load_rtmidi().RtMidiError as error:
        raise UserError(
            f'The MIDI port "{name}" did not open ({error}). Close any program that holds it.'
        ) from error


def open_existing(wanted: str, clients: dict[MidiApi, Any], own_name: str) -> Port:
    names = {api: port_names(client) for api, client in clients.items()}
    name = find_port(wanted, [name for each in names.values() for name in each], next(iter(names)))
    api = next(api for api in names if name in names[api])
    connect(clients[api], names[api], name, own_name.partition(":")[2])
    return Port(name, api, _keep_only(api, clients), own_name, wanted)


def open_virtual(clients: dict[MidiApi, Any], own_name: str) -> Port:
    api = next(iter(clients))
    if api is MidiApi.WINMM:
        raise UserError(_LOOPMIDI_STEPS)
    if api is MidiApi.COREMIDI:
        name = own_name.replace(":", " ")  # A DAW on macOS shows no client's name.
        clients[api].open_virtual_port(name)
    else:
        name = own_name
        clients[api].open_virtual_port(own_name.partition(":")[2])
    return Port(name, api, _keep_only(api, clients), own_name)


def _keep_only(kept: MidiApi, clients: dict[MidiApi, Any]) -> Any:
    for api in [api for api in clients if api is not kept]:
        clients.pop(api).delete()
    return clients[kept]


@contextmanager
def working_clients(
    wanted: MidiApi, kind: str, name: str, name_on_jack: str | None = None
) -> Iterator[dict[MidiApi, Any]]:
    rtmidi = load_rtmidi()
    codes = {api: getattr(rtmidi, constant) for api, (constant, _) in _SYSTEMS.items()}
    present = [api for api, code in codes.items() if code in rtmidi.get_compiled_api()]
    tried = [api for api in present if wanted in (api, MidiApi.AUTO)]
    if not tried:
        raise UserError(
            f"python-rtmidi on this computer was built without {wanted}. "
            f"--midi-api takes: {', '.join([MidiApi.AUTO, *present])}."
        )
    clients = {}
    for api in tried:
        try:
            its_name = name_on_jack if name_on_jack and api is MidiApi.JACK else name
            clients[api] = getattr(rtmidi, kind)(codes[api], its_name)
        except rtmidi.RtMidiError:
            continue
    if not clients:
        remedies = " or ".join(_SYSTEMS[api][1] for api in tried)
        raise UserError(f"No MIDI system is running (tried {', '.join(tried)}): {remedies}.")
    try:
        yield clients
    finally:
        for client in clients.values():
            client.delete()  # A JACK client that just vanishes gives the DAW a dropout.


def midi_jack_client() -> JackClient | None:
    return jack_client(str(sys.modules[load_rtmidi().MidiOut.__module__].__file__))


def load_rtmidi() -> Any:
    try:
        import rtmidi
    except ImportError as error:
        on_linux = ' On Debian and Ubuntu it needs "sudo apt install libasound2".'
        raise UserError(
            f"python-rtmidi, the library that sends MIDI, did not load ({error})."
            + (on_linux if sys.platform == "linux" else " Install it again with pip.")
        ) from error
    return rtmidi
