"""Keep an open MIDI port joined to its other end, which may be unplugged or restarted."""

import time

from ..errors import UserError
from .patch import Patch
from .ports import MidiApi, Port, connect, find_port, midi_jack_client, port_names

_LISTING_S = 0.5  # Listing ports holds up notes, so it is done seldom.


class Tie:
    def __init__(self, port: Port, earlier: frozenset[str] | None) -> None:
        self.port = port
        self.is_gone = False  # Only a port that was asked for by name can be missed.
        self.jack = midi_jack_client() if port.api is MidiApi.JACK else None
        self._patch = self.jack and Patch(self.jack, port.own_name, earlier)
        self._listed_s = time.monotonic()
        if self._patch and port.wanted:
            self._patch.pinned = {port.name}  # python-rtmidi does not say if connecting failed.
            self._patch.look()

    @property
    def peers(self) -> frozenset[str]:
        """Its connections on JACK, for its successor."""
        return self._patch.peers if self._patch else frozenset()

    def look(self, is_refusing: bool = False) -> bool:
        """Call this a few times a second. It tells whether the other end has come back.

        A port that refuses messages is opened afresh: on Windows it may have been replugged.
        """
        has_come_back = False
        if self.port.wanted and time.monotonic() > self._listed_s + _LISTING_S:
            self._listed_s = time.monotonic()
            has_come_back = self._look_for(self.port.wanted, is_refusing and not self._patch)
        return bool(self._patch and self._patch.look()) or has_come_back

    def _look_for(self, wanted: str, must_reopen: bool) -> bool:
        names = port_names(self.port.client)
        if self.port.name in names and not (self.is_gone or must_reopen):
            return False
        self.is_gone = True
        try:
            name = find_port(wanted, names, self.port.api)
            if self._patch:
                self._patch.pinned = {name}
            else:
                self.port.client.close_port()
                connect(self.port.client, names, name, self.port.own_name.partition(":")[2])
        except UserError:
            return False
        self.port, self.is_gone = self.port._replace(name=name), False
        return True
