"""What PortAudio and python-rtmidi do not tell of JACK: its connections, and whether it runs."""

import atexit
import ctypes
import errno
import time
from ctypes import POINTER, c_char_p, c_uint32, c_void_p
from functools import cache

_NO_START_SERVER, _PORT_IS_OUTPUT = 1, 2
_STALLED_S = 0.5  # Longer than the longest period.
_ON_SHUTDOWN = ctypes.CFUNCTYPE(None, c_void_p)


@cache
def jack_client(user: str) -> "JackClient | None":
    """The one of this process, if a server runs. `user` is a library that links to JACK's.

    python-rtmidi brings a copy of its own, and another would map the server's memory again.
    """
    try:
        library = ctypes.CDLL(user)
    except OSError:
        return None
    if not hasattr(library, "jack_client_open"):
        return None
    library.jack_client_open.restype = library.jack_port_by_name.restype = c_void_p
    library.jack_port_get_all_connections.restype = POINTER(c_char_p)
    library.jack_last_frame_time.restype = c_uint32
    handle = c_void_p(library.jack_client_open(b"pitchwire-patch", _NO_START_SERVER, None))
    if not handle:
        return None
    atexit.register(library.jack_client_close, handle)
    return JackClient(library, handle)


class JackClient:
    """It has no ports and is never activated, so no cycle waits for it."""

    def __init__(self, library: ctypes.CDLL, handle: c_void_p) -> None:
        self.is_gone = False
        self._jack = library
        self._handle = handle
        self._frame = library.jack_last_frame_time(handle)
        self._moved_s: float | None = None
        self._on_shutdown = _ON_SHUTDOWN(lambda _: setattr(self, "is_gone", True))
        library.jack_on_shutdown(handle, self._on_shutdown, None)

    def is_stalled(self) -> bool:
        """Ask often. A clock that never moved says nothing: it may not be kept for this client."""
        frame, now_s = self._jack.jack_last_frame_time(self._handle), time.monotonic()
        if frame != self._frame:
            self._frame, self._moved_s = frame, now_s
        return self._moved_s is not None and now_s - self._moved_s > _STALLED_S

    def has_port(self, name: str) -> bool:
        return bool(self._port(name))

    def peers(self, name: str) -> set[str]:
        """It waits for a change that is under way, so a new connection works once this returns."""
        port, found = self._port(name), set[str]()
        if port and (names := self._jack.jack_port_get_all_connections(self._handle, port)):
            count = 0
            while (peer := names[count]) is not None:
                found.add(peer.decode(errors="surrogateescape"))
                count += 1
            self._jack.jack_free(names)
        return found

    def connect(self, name: str, peer: str) -> bool:
        return self._jack.jack_connect(self._handle, *self._ends(name, peer)) in (0, errno.EEXIST)

    def disconnect(self, name: str, peer: str) -> None:
        self._jack.jack_disconnect(self._handle, *self._ends(name, peer))

    def add_alias(self, name: str, alias: str) -> None:
        """Does nothing if the alias is taken."""
        if (port := self._port(name)) and not self.has_port(alias):
            self._jack.jack_port_set_alias(port, _encoded(alias))

    def _port(self, name: str) -> c_void_p:
        return c_void_p(self._jack.jack_port_by_name(self._handle, _encoded(name)))

    def _ends(self, name: str, peer: str) -> tuple[bytes, bytes]:
        """The source, and then the destination."""
        port = self._port(name)
        is_source = port and self._jack.jack_port_flags(port) & _PORT_IS_OUTPUT
        return (_encoded(name), _encoded(peer)) if is_source else (_encoded(peer), _encoded(name))


def _encoded(name: str) -> bytes:
    return name.encode(errors="surrogateescape")
