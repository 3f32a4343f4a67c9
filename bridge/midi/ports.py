"""Find a MIDI system that works, and open a port on it.

This calls python-rtmidi itself: mido cannot name the client of a port that is not virtual, and
would parse every message again on its way out.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple

from ..errors import UserError
from ..names import find_by_name

_CLIENT, _PORT = "pitchwire", "out"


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
_LOOPMIDI_STEPS = (
    "Windows has no virtual MIDI ports of its own. Install loopMIDI, which is free, add a port in "
    'it, choose that port as an input in your DAW, and run "pitchwire run --midi-out loopMIDI".'
)


@dataclass(frozen=True)
class MidiTarget:
    api: MidiApi = MidiApi.AUTO
    port: str | None = None  # Part of an existing port's name, or None for the virtual port.
    is_optional: bool = False  # Whether to play on if it does not open.


class OutputPort(NamedTuple):
    name: str
    api: MidiApi
    client: Any  # An open rtmidi.MidiOut.


@contextmanager
def open_output(target: MidiTarget) -> Iterator[OutputPort]:
    with _working_clients(target.api) as clients:
        if target.port is None:
            port = _open_virtual(*next(iter(clients.items())))
        else:
            port = _open_existing(target.port, clients)
        for api in [api for api in clients if api is not port.api]:
            clients.pop(api).delete()
        yield port


def _open_existing(wanted: str, clients: dict[MidiApi, Any]) -> OutputPort:
    places = {
        name: (api, number)
        for api, client in reversed(clients.items())  # So that the preferred system wins a name.
        for number, name in enumerate(client.get_ports())
    }
    name = find_by_name(wanted, places, "MIDI port")
    api, number = places[name]
    try:
        clients[api].open_port(number, _PORT)
    except _load_rtmidi().RtMidiError as error:
        raise UserError(
            f'The MIDI port "{name}" did not open ({error}). Close any program that holds it.'
        ) from error
    return OutputPort(name, api, clients[api])


def output_names(api: MidiApi = MidiApi.AUTO) -> dict[MidiApi, list[str]]:
    """The ports that can be sent to, on each system that works."""
    with _working_clients(api) as clients:
        return {system: client.get_ports() for system, client in clients.items()}


def _open_virtual(api: MidiApi, client: Any) -> OutputPort:
    if api is MidiApi.WINMM:
        raise UserError(_LOOPMIDI_STEPS)
    if api is MidiApi.COREMIDI:
        name = f"{_CLIENT} {_PORT}"  # A DAW on macOS shows the port's name without the client's.
        client.open_virtual_port(name)
    else:
        name = f"{_CLIENT}:{_PORT}"
        client.open_virtual_port(_PORT)
    return OutputPort(name, api, client)


@contextmanager
def _working_clients(wanted: MidiApi) -> Iterator[dict[MidiApi, Any]]:
    rtmidi = _load_rtmidi()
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
            clients[api] = rtmidi.MidiOut(codes[api], _CLIENT)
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


def _load_rtmidi() -> Any:
    try:
        import rtmidi
    except ImportError as error:
        on_linux = ' On Debian and Ubuntu it needs "sudo apt install libasound2".'
        raise UserError(
            f"python-rtmidi, the library that sends MIDI, did not load ({error})."
            + (on_linux if sys.platform == "linux" else " Install it again with pip.")
        ) from error
    return rtmidi
