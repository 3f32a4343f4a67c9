"""MIDI ports on JACK, and on PipeWire under `pw-jack`."""

import socket
import time
from collections import deque
from contextlib import suppress
from typing import Any

from .jack_graph import JackGraph
from .midi_systems import FIRST_SYSTEM_STATUS, Arrival

_QUEUE_LENGTH = 2048  # Some seconds of the busiest playing.
# Longer than a period, and shorter than a note-off's repeats take: they must not share one cycle.
_LONGEST_WAIT_S = 0.25
_LONGEST_EVENT_BYTES = 6  # A command of MIDI Machine Control.


class JackClient:
    """Its callbacks run in JACK's own thread, and only move messages between a port and a queue."""

    def __init__(self, name: str, is_output: bool) -> None:
        self.graph = JackGraph(name)
        # A byte here says that something has been received, so that nobody need keep asking.
        self.arrivals, self._arrived = socket.socketpair()
        self.arrivals.setblocking(False)
        self._arrived.setblocking(False)
        self._is_output = is_output
        self._port: Any = None
        self._queue: deque[bytes] = deque(maxlen=_QUEUE_LENGTH)
        self._system: deque[Arrival] = deque(maxlen=_QUEUE_LENGTH)  # These wake nobody.
        self._next_frame, self._has_overrun = 0, False
        self._moved_s = 0.0  # When the output's queue was last empty, or written from.

    @property
    def own_name(self) -> str:
        """JACK adds a number to a client's name that is taken."""
        return str(self._port.name)

    def port_names(self) -> list[str]:
        wanted = {"is_input": self._is_output, "is_output": not self._is_output}
        with suppress(*self.graph.errors):
            return [each.name for each in self.graph.client.get_ports(is_midi=True, **wanted)]
        return []

    def connect(self, name: str, own_port: str) -> None:
        """If the other end is not ready for it yet, a `JackConnections` tries again."""
        self.open_virtual(own_port)
        self.graph.connect(self.own_name, name)

    def open_virtual(self, own_port: str) -> None:
        if self._port is None:
            client = self.graph.client
            ports = client.midi_outports if self._is_output else client.midi_inports
            self._port = ports.register(own_port)
            client.set_process_callback(self._write if self._is_output else self._read)
            client.activate()

    def add_alias(self, alias: str) -> None:
        """Does nothing if the alias is taken."""
        if not self.graph.has_port(alias):
            with suppress(*self.graph.errors):
                self._port.set_alias(alias)

    def send(self, message: bytes) -> bool:
        """On a server that stands still, the queue would become a burst of old notes."""
        if not self._queue:
            self._moved_s = time.monotonic()
        is_waiting = time.monotonic() - self._moved_s > _LONGEST_WAIT_S
        if is_waiting or len(self._queue) == _QUEUE_LENGTH or self.graph.is_stalled():
            return False
        self._queue.append(message)
        return True

    def receive(self) -> list[bytes]:
        with suppress(BlockingIOError):
            self.arrivals.recv(_QUEUE_LENGTH)
        return [self._queue.popleft() for _ in range(len(self._queue))]

    def receive_system(self) -> list[Arrival]:
        return [self._system.popleft() for _ in range(len(self._system))]

    def close(self) -> None:
        self.graph.close()
        self.arrivals.close()
        self._arrived.close()

    def _write(self, _frames: int) -> None:
        port, queue = self._port, self._queue
        port.clear_buffer()
        if queue:
            self._moved_s = time.monotonic()
            with suppress(*self.graph.errors):  # The cycle is full, and the rest goes in the next.
                while queue:
                    port.write_midi_event(0, queue[0])
                    queue.popleft()

    def _read(self, frames: int) -> None:
        client = self.graph.client
        start = client.last_frame_time
        self._has_overrun |= start != self._next_frame
        self._next_frame = start + frames
        for offset, event in self._port.incoming_midi_events():
            if not 0 < len(event) <= _LONGEST_EVENT_BYTES:
                continue
            if (message := bytes(event))[0] >= FIRST_SYSTEM_STATUS:
                ahead_s = (offset - client.frames_since_cycle_start) / client.samplerate
                time_s, frames_s = (
                    time.perf_counter() + ahead_s,
                    (start + offset) / client.samplerate,
                )
                self._system.append(Arrival(time_s, message, frames_s, self._has_overrun))
                self._has_overrun = False
            elif len(message) in (2, 3):
                self._queue.append(message)
                with suppress(BlockingIOError):
                    self._arrived.send(b"\0")
