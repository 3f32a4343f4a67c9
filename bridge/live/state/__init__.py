"""What a session knows, as one value that never changes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from ....engine.parameter import Value
from ....engine.settings import Settings
from ...presets import Catalogue, Preset
from ...presets.setlist import SetList
from ...presets.snapshot import Snapshot
from .devices import Choice, Devices, DeviceState, OscOpened
from .monitoring import MonitoringState, Reading, SentNote
from .recording import RecordingState, Takes

__all__ = [
    "Change", "Choice", "Devices", "Notice", "OscOpened", "Reading", "SentNote", "State", "Takes",
]  # fmt: skip


@dataclass(frozen=True, eq=False)
class Notice:
    """A sentence for the player. Each is news, even if it has been said before."""

    text: str = ""
    is_problem: bool = False


@dataclass(frozen=True, kw_only=True)
class State(DeviceState, RecordingState, MonitoringState):
    preset: Preset  # As it was chosen. `settings` has the edits since.
    settings: Settings
    catalogue: Catalogue | None = None  # As `Session.look_for_presets` last found it.
    setlist: SetList = field(default_factory=SetList)
    lock: bool = False  # A new preset leaves the input's levels and the tuning as they are.
    bypass: bool = False
    hold: bool = False
    status: Notice = field(default_factory=Notice)

    def changed(self, values: Mapping[str, object]) -> Self:
        """As `dataclasses.replace`, which is too slow for each reading of the meters."""
        state = object.__new__(type(self))
        vars(state).update(vars(self), **values)
        return state

    @property
    def snapshot(self) -> Snapshot:
        return Snapshot(self.settings, self.bypass, self.preset.name, self.hold)

    @property
    def edits(self) -> dict[str, Value]:
        """What differs from the preset. The pedal is played, not edited."""
        chosen = self.preset.settings.as_dict()
        values = self.settings.as_dict().items()
        return {
            name: value for name, value in values if value != chosen[name] and name != "sustain"
        }

    @property
    def latency_ms(self) -> float | None:
        """What the driver and the way to the port add to the time that a note takes to tell."""
        return 1000 * self.input.latency_s + (self.delay_ms or 0) if self.input else None


class Change(NamedTuple):
    before: State
    after: State
    origin: object  # Whoever asked for it, if they said, so that it is not echoed to them.
