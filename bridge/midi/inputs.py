"""The MIDI input, through which a footswitch or a DAW controls pitchwire."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from .jack_alias import add_alias
from .ports import CLIENT, MidiApi, open_existing, open_virtual, working_clients

_PORT = "in"
_JACK_CLIENT = f"{CLIENT}-control"


class InputPort(NamedTuple):
    name: str
    client: Any  # An open rtmidi.MidiIn.

    def read(self) -> Iterator[bytes]:
        """What has come. A callback would make the MIDI system's own thread wait for Python."""
        while received := self.client.get_message():
            yield bytes(received[0])


@contextmanager
def open_input(api: MidiApi, wanted: str | None) -> Iterator[InputPort]:
    """An existing port by part of its name, or the virtual one."""
    with working_clients(api, "MidiIn", _JACK_CLIENT) as clients:
        port = open_existing(wanted, clients, _PORT) if wanted else open_virtual(clients, _PORT)
        if port.api is MidiApi.JACK:
            add_alias(f"{_JACK_CLIENT}:{_PORT}", f"{CLIENT}:{_PORT}")
        yield InputPort(port.name, port.client)


def input_names(api: MidiApi = MidiApi.AUTO) -> dict[MidiApi, list[str]]:
    """The ports that can be listened to, on each system that works."""
    with working_clients(api, "MidiIn", _JACK_CLIENT) as clients:
        return {system: client.get_ports() for system, client in clients.items()}
