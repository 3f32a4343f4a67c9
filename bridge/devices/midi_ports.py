"""Find a MIDI system that works, and open a port on it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from ..errors import UserError
from .jack_client import JackClient
from .midi_port_names import find_port
from .midi_systems import Client, MidiApi, SystemDownError
from .rtmidi_client import RtMidiClient, native_systems

__all__ = [
    "CLIENT",
    "MidiApi",
    "MidiTarget",
    "Port",
    "connect",
    "input_names",
    "open_input",
    "open_output",
    "output_names",
]

CLIENT, _OUT, _IN = "pitchwire", "out", "in"
_LISTING_CLIENT = f"{CLIENT}-list"  # So that a look at the ports takes no MIDI process's name.
_LOOP_PORTS = (  # The best first.
    (MidiApi.COREMIDI, rf"\bIAC\b.*{CLIENT}"),  # Such as "IAC Driver pitchwire", in any language.
    (MidiApi.WINMM, CLIENT),
    (MidiApi.WINMM, "loopMIDI"),
)
_LOOPMIDI_STEPS = (
    "Windows has no virtual MIDI ports of its own. Install loopMIDI, which is free, add a port in "
    "it, and choose that port as an input in your DAW. Leave its name as it is, and pitchwire "
    "finds it. Choose any other port in the panel or with --midi-out."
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
    listed: frozenset[str | None] = frozenset()  # Those of the names that were not typed just now.


class Port(NamedTuple):
    name: str  # For the user: that of the existing port, or else the virtual one's.
    api: MidiApi
    client: Client
    own_port: str
    wanted: str | None = None


@contextmanager
def open_output(target: MidiTarget, client: str = CLIENT) -> Iterator[Port]:
    with _working_clients(target.api, client, is_output=True) as clients:
        if target.port is not None:
            yield _open_existing(clients, target.port, target.port in target.listed, _OUT)
        elif name := _loop_port(clients):
            yield _open_existing(clients, name, True, _OUT)
        else:
            yield _open_virtual(clients, client, _OUT)


@contextmanager
def open_input(target: MidiTarget, api: MidiApi, client: str) -> Iterator[Port]:
    """The port through which a footswitch or a DAW controls pitchwire.

    On JACK it belongs to a client of its own, and answers to "pitchwire:in" as an alias. One client
    with both ports would close a loop through the DAW, which can hold each note up for a period.
    """
    with _working_clients(api, client, is_output=False, jack_suffix="-control") as clients:
        if target.control:
            port = _open_existing(clients, target.control, target.control in target.listed, _IN)
        else:
            port = _open_virtual(clients, client, _IN)
        if isinstance(port.client, JackClient):
            port.client.add_alias(f"{client}:{_IN}")
        yield port


def output_names(api: MidiApi = MidiApi.AUTO) -> dict[MidiApi, list[str]]:
    """The ports that can be sent to, on each system that works."""
    with _working_clients(api, _LISTING_CLIENT, is_output=True) as clients:
        return _names(clients)


def input_names(api: MidiApi = MidiApi.AUTO) -> dict[MidiApi, list[str]]:
    """The ports that can be listened to, on each system that works."""
    with _working_clients(api, _LISTING_CLIENT, is_output=False) as clients:
        return _names(clients)


def connect(client: Client, name: str, own_port: str) -> None:
    try:
        client.connect(name, own_port)
    except ConnectionError as error:
        raise UserError(
            f'The MIDI port "{name}" did not open ({error}). Close any program that holds it.'
        ) from error


def _names(clients: dict[MidiApi, Client]) -> dict[MidiApi, list[str]]:
    return {api: client.port_names() for api, client in clients.items()}


def _open_existing(
    clients: dict[MidiApi, Client], wanted: str, was_listed: bool, own_port: str
) -> Port:
    names = _names(clients)
    every_name = [name for each in names.values() for name in each]
    name = find_port(wanted, every_name, next(iter(names)), was_listed)
    api = next(api for api in names if name in names[api])
    connect(clients[api], name, own_port)
    return Port(name, api, _keep_only(api, clients), own_port, wanted)


def _loop_port(clients: dict[MidiApi, Client]) -> str | None:
    """One that the user has made, to stand in for the virtual port.

    Windows has no virtual ports. On macOS one gets a new ID at each start, so a DAW may forget it.
    """
    for api, pattern in _LOOP_PORTS:
        for name in clients[api].port_names() if api in clients else ():
            if re.search(pattern, name, re.IGNORECASE):
                return name
    if MidiApi.WINMM in clients:
        raise UserError(_LOOPMIDI_STEPS)
    return None


def _open_virtual(clients: dict[MidiApi, Client], client: str, own_port: str) -> Port:
    api = next(iter(clients))
    name = f"{client}:{own_port}"
    if api is MidiApi.COREMIDI:
        name = own_port = f"{client} {own_port}"  # A DAW on macOS shows no client's name.
    try:
        clients[api].open_virtual(own_port)
    except ConnectionError as error:
        raise UserError(f"{api} did not make the MIDI port ({error}).") from error
    return Port(name, api, _keep_only(api, clients), own_port)


def _keep_only(kept: MidiApi, clients: dict[MidiApi, Client]) -> Client:
    for api in [api for api in clients if api is not kept]:
        clients.pop(api).close()
    return clients[kept]


@contextmanager
def _working_clients(
    wanted: MidiApi, name: str, *, is_output: bool, jack_suffix: str = ""
) -> Iterator[dict[MidiApi, Client]]:
    clients: dict[MidiApi, Client] = {}
    remedies: dict[MidiApi, str] = {}
    try:
        for api in _systems(wanted):
            try:
                if api is MidiApi.JACK:
                    clients[api] = JackClient(name + jack_suffix, is_output)
                else:
                    clients[api] = RtMidiClient(api, name, is_output)
            except SystemDownError as error:
                remedies[api] = str(error)
        if not clients:
            tried, advice = ", ".join(remedies), " or ".join(remedies.values())
            raise UserError(f"No MIDI system is running (tried {tried}): {advice}.")
        yield clients
    finally:
        for client in clients.values():
            client.close()


def _systems(wanted: MidiApi) -> list[MidiApi]:
    """Outside Linux, JACK is used only if it is asked for."""
    if wanted is MidiApi.JACK:
        return [wanted]
    native = list(native_systems())
    if wanted is MidiApi.AUTO:
        return [*native, MidiApi.JACK] if MidiApi.ALSA in native or not native else native
    if wanted not in native:
        known = ", ".join([MidiApi.AUTO, *native, MidiApi.JACK])
        raise UserError(f"This computer has no {wanted}. --midi-api takes: {known}.")
    return [wanted]
