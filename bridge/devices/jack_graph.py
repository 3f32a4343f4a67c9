"""A client's view of JACK: its ports and connections, and whether it runs.

JACK-Client loads the system's own library, for which `pw-jack` puts in PipeWire's. The copy inside
RtMidi's wheels could reach only a JACK server.
"""

import errno
import math
import time
from contextlib import suppress

from . import pipewire
from .midi_systems import SystemDownError

_STALLED_S = 0.5  # Longer than the longest period.
_FROZEN_S = 0.06


class JackGraph:
    """Until its client is activated, no cycle waits for it."""

    def __init__(self, name: str) -> None:
        try:
            import jack
        except OSError as error:
            raise SystemDownError(pipewire.jack_remedy() or "install JACK, and start it") from error
        try:
            self.client = jack.Client(name, no_start_server=True)
        except jack.JackOpenError as error:
            raise SystemDownError(pipewire.jack_remedy() or "start a JACK server") from error
        self.is_gone = False
        # A port may go between two calls, and its name need not be valid text.
        self.errors: tuple[type[Exception], ...] = (jack.JackError, UnicodeError)
        self._frame = self.client.last_frame_time
        self._moved_s: float | None = None
        self.client.set_shutdown_callback(lambda *_: setattr(self, "is_gone", True))
        self._overrun_s = -math.inf
        self.client.set_xrun_callback(lambda _: setattr(self, "_overrun_s", time.perf_counter()))

    def last_overrun_s(self) -> float:
        """When any client last missed its cycle, by time.perf_counter. Only an active one hears.

        A frozen server tells of its overrun only when it thaws, so standing still counts too.
        """
        if self._still_s() > max(_FROZEN_S, 2 * self.client.blocksize / self.client.samplerate):
            self._overrun_s = time.perf_counter()
        return self._overrun_s

    def is_stalled(self) -> bool:
        """Ask often."""
        return self._still_s() > _STALLED_S

    def _still_s(self) -> float:
        """A clock that never moved says nothing: it may not be kept for this client."""
        frame, now_s = self.client.last_frame_time, time.monotonic()
        if frame != self._frame:
            self._frame, self._moved_s = frame, now_s
        return 0.0 if self._moved_s is None else now_s - self._moved_s

    def has_port(self, name: str) -> bool:
        with suppress(*self.errors):
            self.client.get_port_by_name(name)
            return True
        return False

    def peers(self, name: str) -> set[str] | None:
        """None if they cannot be told just now.

        It waits for a change that is under way, so a new connection works once this returns.
        """
        with suppress(*self.errors):
            return {each.name for each in self.client.get_all_connections(name)}
        return None

    def connect(self, name: str, peer: str) -> bool:
        try:
            self.client.connect(*self._ends(name, peer))
        except self.errors as error:
            return getattr(error, "code", None) == errno.EEXIST
        return True

    def disconnect(self, name: str, peer: str) -> None:
        with suppress(*self.errors):
            self.client.disconnect(*self._ends(name, peer))

    def close(self) -> None:
        """A client that just vanishes gives the DAW a dropout."""
        if not self.is_gone:
            self.client.deactivate()
        self.client.close()

    def _ends(self, name: str, peer: str) -> tuple[str, str]:
        """The source, and then the destination."""
        return (name, peer) if self.client.get_port_by_name(name).is_output else (peer, name)
