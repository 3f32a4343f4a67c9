"""Keep an open MIDI port joined to its other end, which may be unplugged or restarted."""

import time

from ..errors import UserError
from .jack_client import JackClient
from .jack_connections import JackConnections
from .midi_port_names import find_port
from .midi_ports import MidiApi, Port, connect

_LISTING_S = 0.5  # Listing ports holds up notes, so it is done seldom.


class PortConnection:
    def __init__(self, port: Port, earlier: frozenset[str] | None) -> None:
        self.port = port
        self.is_gone = False  # Only a port that was asked for by name can be missed.
        self.jack = self._connections = None
        self._listed_s = time.monotonic()
        if isinstance(port.client, JackClient):
            self.jack = port.client.graph
            pinned = {port.name} if port.wanted else set()
            self._connections = JackConnections(self.jack, port.client.own_name, earlier, pinned)

    @property
    def peers(self) -> frozenset[str]:
        """Its connections on JACK, for its successor."""
        return self._connections.peers if self._connections else frozenset()

    def check(self, is_refusing: bool = False) -> bool:
        """Call this a few times a second. It tells whether the other end has come back.

        A port that refuses messages is opened afresh: on Windows it may have been replugged.
        """
        has_come_back = False
        if self.port.wanted and time.monotonic() > self._listed_s + _LISTING_S:
            self._listed_s = time.monotonic()
            has_come_back = self._look_for(self.port.wanted, is_refusing and not self._connections)
        return bool(self._connections and self._connections.check()) or has_come_back

    def _look_for(self, wanted: str, must_reopen: bool) -> bool:
        port = self.port
        if self.jack and self.jack.has_port(port.name) and not self.is_gone:
            return False
        names = port.client.port_names()
        if port.name in names and not (self.is_gone or must_reopen):
            return False
        self.is_gone = True
        try:
            if port.api is MidiApi.WINMM:  # Every later port gets a new number when one goes.
                name = find_port(port.name, names, port.api, was_listed=True)
            else:
                name = find_port(wanted, names, port.api)
            if self._connections:
                self._connections.pinned = {name}
            else:
                connect(port.client, name, port.own_port)
        except UserError:
            return False
        self.port, self.is_gone = port._replace(name=name), False
        return True
