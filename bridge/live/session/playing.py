"""The controls that change what is played."""

from collections.abc import Mapping

from ..ipc.protocol import Announce, Panic, Stop
from ..topic import Topic
from .part import SessionPart


class Playing(SessionPart):
    def __init__(self) -> None:
        super().__init__()
        self.midi_received: Topic[bytes] = Topic()
        self.panics: Topic[Panic] = Topic()
        self.announcements: Topic[Announce] = Topic()
        self.stops: Topic[Stop] = Topic()

    def set_parameters(self, values: Mapping[str, object], origin: object = None) -> None:
        settings = self.state.settings.changed(values)
        if settings != self.state.settings:
            self._change(origin, settings=settings)

    def set_bypass(self, bypass: bool, origin: object = None) -> None:
        self._change(origin, bypass=bypass)

    def panic(self, origin: object = None) -> None:
        self.set_parameters({"sustain": False}, origin)
        self.panics.publish(Panic())

    def stop(self) -> None:
        """End the run, as Ctrl-C does."""
        self.stops.publish(Stop())
