"""Messages between the host and one child. While at work, neither waits for the other."""

import pickle
import select
import socket
import struct
from collections import deque
from contextlib import suppress

_LENGTH = struct.Struct("<I")
_GOODBYE = _LENGTH.pack(0)  # No pickle is empty.
_READ_BYTES = 1 << 16
_BUFFER_BYTES = 1 << 18  # Over a second of reports. macOS would otherwise not hold even one.
_BACKLOG_BYTES = 16 << 20  # Over a minute of audio at 48 kHz, for a host that has stalled.


class IpcChannel:
    """One end of a socket pair that carries pickled objects, in order."""

    def __init__(self, end: socket.socket) -> None:
        end.setblocking(False)
        for option in (socket.SO_SNDBUF, socket.SO_RCVBUF):
            with suppress(OSError):  # With less it still works, given enough calls of `flush`.
                end.setsockopt(socket.SOL_SOCKET, option, _BUFFER_BYTES)
        if end.family == socket.AF_INET:  # Windows makes its pairs of TCP.
            end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._end = end
        self._unsent: deque[memoryview] = deque()
        self._unsent_bytes = 0
        self._received = bytearray()
        self._watched, self._chunk = (end.fileno(),), memoryview(bytearray(_READ_BYTES))
        self.is_open = True  # Until the other end has gone, and all that it sent has been read.

    def fileno(self) -> int:
        return self._end.fileno()

    def send(self, message: object) -> None:
        """What does not fit now goes at a later `send` or `flush`. A full backlog drops it."""
        if self._unsent_bytes < _BACKLOG_BYTES:
            body = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
            self._queue(_LENGTH.pack(len(body)) + body)
        self.flush()

    def finish(self) -> None:
        """Wait until the other end has read everything, or has gone. A child calls it last.

        On Windows, closing a socket while the other end still sends erases what that has not read.
        """
        self._queue(_GOODBYE)
        while self.is_open:
            select.select([self], [] if self.flush() else [self], [])
            self.receive()

    def flush(self) -> bool:
        """Send what fits, and tell whether there is no use in trying again."""
        try:
            while self._unsent:
                sent = self._end.send(self._unsent[0])
                self._unsent_bytes -= sent
                if rest := self._unsent.popleft()[sent:]:
                    self._unsent.appendleft(rest)
        except BlockingIOError:
            return False
        except OSError:
            self._unsent.clear()  # Nobody is left to read it, as `receive` will find.
            self._unsent_bytes = 0
        return True

    def receive(self) -> list[object]:
        """The messages that have arrived whole."""
        # Mostly nothing has, and asking costs less than a read that is refused.
        while self.is_open and select.select(self._watched, (), (), 0)[0]:
            try:
                count = self._end.recv_into(self._chunk)
            except BlockingIOError:
                break
            except ConnectionError:
                count = 0
            self._received += self._chunk[:count]
            self.is_open = count > 0
        messages = []
        while len(self._received) >= _LENGTH.size:
            end = _LENGTH.size + _LENGTH.unpack_from(self._received)[0]
            if len(self._received) < end:
                break
            if end > len(_GOODBYE):
                messages.append(pickle.loads(self._received[_LENGTH.size : end]))
            else:
                with suppress(OSError):
                    self._end.shutdown(socket.SHUT_WR)
            del self._received[:end]
        return messages

    def close(self) -> None:
        self._end.close()

    def _queue(self, data: bytes) -> None:
        self._unsent.append(memoryview(data))
        self._unsent_bytes += len(data)
