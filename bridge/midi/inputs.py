"""The MIDI input, through which a footswitch or a DAW controls pitchwire."""

from collections.abc import Iterator
from contextlib import contextmanager

from .ports import (
    LISTING_CLIENT,
    MidiApi,
    Port,
    midi_jack_client,
    open_existing,
    open_virtual,
    port_names,
    working_clients,
)

_PORT = "in"


@contextmanager
def open_input(api: MidiApi, wanted: str | None, client: str) -> Iterator[Port]:
    """An existing port by part of its name, or the virtual one.

    python-rtmidi opens one JACK client for each port, and two clients cannot share a name. So there
    the input belongs to a client of another name, and answers to "pitchwire:in" as an alias.
    """
    on_jack, name = f"{client}-control", f"{client}:{_PORT}"
    with working_clients(api, "MidiIn", client, on_jack) as clients:
        port = open_existing(wanted, clients, name) if wanted else open_virtual(clients, name)
        if port.api is MidiApi.JACK:
            port = port._replace(own_name=f"{on_jack}:{_PORT}")
            if jack := midi_jack_client():
                jack.add_alias(port.own_name, name)
        yield port


def read_input(port: Port) -> Iterator[bytes]:
    """What has come. A callback would make the MIDI system's own thread wait for Python."""
    while received := port.client.get_message():
        yield bytes(received[0])


def input_names(api: MidiApi = MidiApi.AUTO) -> dict[MidiApi, list[str]]:
    """The ports that can be listened to, on each system that works."""
    with working_clients(api, "MidiIn", LISTING_CLIENT) as clients:
        return {system: port_names(client) for system, client in clients.items()}
