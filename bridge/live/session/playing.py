"""The controls that change what is played."""

from collections.abc import Mapping

from ....engine.analysis.key_finding import find_key
from ....engine.settings import PARAMETERS
from ...errors import UserError
from ..ipc.protocol import Announce, Panic, Stop
from ..state import Change, State
from ..topic import Topic
from .monitoring import Monitoring


class Playing(Monitoring):
    def __init__(self) -> None:
        super().__init__()
        self.midi_received: Topic[bytes] = Topic()
        self.panics: Topic[Panic] = Topic()
        self.announcements: Topic[Announce] = Topic()
        self.stops: Topic[Stop] = Topic()
        self.changes.subscribe(self._end_hold_with_its_drone)

    def set_parameters(self, values: Mapping[str, object], origin: object = None) -> None:
        settings = self.state.settings.changed(values)
        if settings != self.state.settings:
            self._change(origin, settings=settings)

    def shift_octave(self, octaves: int, origin: object = None) -> None:
        """A part of an octave would change the key, so at the end of the range it refuses."""
        transpose = self.state.settings.transpose + 12 * octaves
        if not PARAMETERS["transpose"].low <= transpose <= PARAMETERS["transpose"].high:
            raise UserError(f"This is the {'highest' if octaves > 0 else 'lowest'} octave.")
        self.set_parameters({"transpose": transpose}, origin)

    def find_key(self, origin: object = None) -> None:
        if found := find_key(self._played, self.state.settings.a4_hz):
            key, scale = found
            self.set_parameters({"key": key, "scale": scale}, origin)
            self.say(f"Found the key: {key} {scale}.")
        else:
            self.warn("Cannot tell the key. Play a few bars of the tune, then try again.")

    def set_hold(self, hold: bool, origin: object = None) -> None:
        if hold != self.state.hold:
            self._change(origin, hold=hold)

    def set_bypass(self, bypass: bool, origin: object = None) -> None:
        self._change(origin, bypass=bypass)

    def panic(self, origin: object = None) -> None:
        self.set_parameters({"sustain": False}, origin)
        self.set_hold(False, origin)
        self.panics.publish(Panic())

    def stop(self) -> None:
        """End the run, as Ctrl-C does."""
        self.stops.publish(Stop())

    def _end_hold_with_its_drone(self, change: Change) -> None:
        """So that no lamp shows a drone that has gone."""
        if change.before.hold and _ends_a_drone(change.before, change.after):
            self.set_hold(False)


def _ends_a_drone(before: State, after: State) -> bool:
    is_bypassed = after.bypass and not before.bypass
    is_cut_off = (before.input and not after.input) or (before.port and not after.port)
    return bool(is_bypassed or is_cut_off)
