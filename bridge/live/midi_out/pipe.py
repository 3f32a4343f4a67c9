"""The pipe that takes MIDI from the audio process straight to the MIDI process.

It carries datagrams, so a process that is killed at either end never leaves half a message, and
its successor can take over the same socket.
"""

import marshal
import os
import select
import socket
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

_BUFFER_BYTES = 1 << 16  # macOS would otherwise hold only 4 KB.


class Packet(NamedTuple):
    """The outcome of one block. One with no messages shows that its writer is still alive."""

    writer: int
    serial: int  # Counts each writer's packets, so that a lost one is noticed.
    clock_s: float  # When the block arrived, by time.perf_counter, which processes share.
    block_s: float
    messages: list[bytes]


def open_midi_pipe() -> tuple[socket.socket, socket.socket]:
    """The end to write to, and the end to read from."""
    if sys.platform == "win32":
        # Windows has no datagram pairs. Two UDP sockets joined to each other hear nobody else.
        writing, reading = (socket.socket(type=socket.SOCK_DGRAM) for _ in range(2))
        writing.bind(("127.0.0.1", 0))
        reading.bind(("127.0.0.1", 0))
        writing.connect(reading.getsockname())
        reading.connect(writing.getsockname())
    else:
        writing, reading = socket.socketpair(type=socket.SOCK_DGRAM)
    writing.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _BUFFER_BYTES)
    reading.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _BUFFER_BYTES)
    return writing, reading


class MidiPipeWriter:
    def __init__(self, end: socket.socket) -> None:
        end.setblocking(False)
        self._end = end
        self._writer = os.getpid()
        self._serial = 0

    def write(self, messages: list[bytes], clock_s: float, block_s: float) -> None:
        """Never waits: on a full pipe the packet is lost, and the reader sees the gap."""
        self._serial += 1
        with suppress(OSError):
            self._end.send(marshal.dumps((self._writer, self._serial, clock_s, block_s, messages)))


def read_packets(end: socket.socket) -> Iterator[Packet]:
    """The packets that are waiting on a non-blocking socket."""
    with suppress(BlockingIOError):
        while True:
            yield Packet(*marshal.loads(end.recv(_BUFFER_BYTES)))
            if not select.select((end,), (), (), 0)[0]:  # Quicker than a read that is refused.
                return
