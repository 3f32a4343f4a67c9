"""Keep a JACK port's connections, when it or the ports at their other ends go and come back."""

from collections.abc import Iterable

from .jack_graph import JackGraph


class JackConnections:
    """A connection that is undone while both of its ports are there was undone on purpose."""

    def __init__(
        self, jack: JackGraph, port: str, earlier: frozenset[str] | None, pinned: Iterable[str] = ()
    ) -> None:
        """`earlier` is what `peers` was for the port that this one replaces."""
        self.pinned = set(pinned)  # These are connected again whatever undid them.
        self._jack = jack
        self._port = port
        self._connected: set[str] = set()
        self._awaited = set(earlier or ())
        self._in_doubt: set[str] = set()  # A client that quits is disconnected before it is gone.
        if earlier is not None:
            for peer in (jack.peers(port) or set()) - earlier - self.pinned:
                jack.disconnect(port, peer)
        self.check()

    @property
    def peers(self) -> frozenset[str]:
        return frozenset(self._connected | self._awaited | self._in_doubt)

    def check(self) -> bool:
        """Call this a few times a second. It tells whether a peer has come back."""
        jack, port = self._jack, self._port
        if (now := jack.peers(port)) is None:
            return False
        missing = (self._awaited | self.pinned) - now
        if [peer for peer in missing if jack.has_port(peer) and jack.connect(port, peer)]:
            now = jack.peers(port) or now
        has_come_back = bool(now & (self._awaited | self._in_doubt | missing))
        lost = self._connected - now
        gone = {peer for peer in lost | self._in_doubt if not jack.has_port(peer)}
        self._awaited = (self._awaited | gone) - now
        self._connected, self._in_doubt = now, lost - gone
        return has_come_back
