"""Give a JACK port a second name.

python-rtmidi opens one JACK client for each port, and two clients cannot share a name. So the
input belongs to a client of another name, and answers to "pitchwire:in" as an alias.
"""

import ctypes
from contextlib import suppress

_NO_START_SERVER = 1


def add_alias(port_name: str, alias: str) -> None:
    """Does nothing if the alias is taken, or if JACK's library goes by another name."""
    with suppress(OSError):
        jack = ctypes.CDLL("libjack.so.0")
        jack.jack_client_open.restype = jack.jack_port_by_name.restype = ctypes.c_void_p
        client = ctypes.c_void_p(jack.jack_client_open(b"alias", _NO_START_SERVER, None))
        if client:
            port = ctypes.c_void_p(jack.jack_port_by_name(client, port_name.encode()))
            if port and not jack.jack_port_by_name(client, alias.encode()):
                jack.jack_port_set_alias(port, alias.encode())
            jack.jack_client_close(client)
