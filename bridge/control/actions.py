"""The table of actions. The terminal, OSC, the MIDI input and the panel all derive from it."""

from collections.abc import Callable
from dataclasses import dataclass

from ..live.session import Session
from ..live.state import State


@dataclass(frozen=True)
class Trigger:
    """An action that happens once. It raises UserError to refuse."""

    help: str
    perform: Callable[[Session, object], object]  # It is also given whoever asked.
    osc: str  # Under /pitchwire.
    shortcut: str | None = None  # In the terminal.
    cc: int | None = None  # By default.

    def press(self, session: Session, origin: object) -> None:
        self.perform(session, origin)


@dataclass(frozen=True)
class Switch:
    """An action that stays on or off."""

    help: str
    set: Callable[[Session, bool, object], None]
    is_on: Callable[[State], bool]
    osc: str
    shortcut: str | None = None
    cc: int | None = None  # Its value says on or off,
    toggle_cc: int | None = None  # and each press of this one flips it.

    def press(self, session: Session, origin: object) -> None:
        self.set(session, not self.is_on(session.state), origin)


ACTIONS: dict[str, Trigger | Switch] = {
    "next_preset": Trigger(
        "Go to the next preset.",
        lambda session, origin: session.step_preset(1, origin),
        osc="/preset/next",
        shortcut="n",
        cc=86,
    ),
    "previous_preset": Trigger(
        "Go to the previous preset.",
        lambda session, origin: session.step_preset(-1, origin),
        osc="/preset/previous",
        shortcut="p",
        cc=85,
    ),
    "save_preset": Trigger(
        'Save the settings under a free name, such as "my voice 2".',
        lambda session, origin: session.save_preset(None, origin),
        osc="/preset/save",
    ),
    "lock": Switch(
        "Keep gain, gate, levels and tuning across presets.",
        Session.set_lock,
        lambda state: state.lock,
        osc="/lock",
        shortcut="l",
    ),
    "octave_up": Trigger(
        "Send notes an octave higher.",
        lambda session, origin: session.shift_octave(1, origin),
        osc="/octave/up",
        shortcut="u",
        cc=111,
    ),
    "octave_down": Trigger(
        "Send notes an octave lower.",
        lambda session, origin: session.shift_octave(-1, origin),
        osc="/octave/down",
        shortcut="d",
        cc=110,
    ),
    "find_key": Trigger(
        "Set the key and scale from what was just played.",
        Session.find_key,
        osc="/key/find",
        shortcut="k",
        cc=112,
    ),
    "hold": Switch(
        "Keep what is sounding as a drone.",
        Session.set_hold,
        lambda state: state.hold,
        osc="/hold",
        shortcut="h",
        cc=66,
        toggle_cc=90,
    ),
    "bypass": Switch(
        "Send no notes. The meters go on.",
        Session.set_bypass,
        lambda state: state.bypass,
        osc="/bypass",
        shortcut="b",
        cc=80,
        toggle_cc=87,
    ),
    "record": Switch(
        "Start or stop a take.",
        Session.set_recording,
        lambda state: state.recording,
        osc="/record",
        shortcut="r",
        cc=81,
        toggle_cc=89,
    ),
    "capture": Trigger(
        "Save the last two minutes as a take.", Session.capture, osc="/capture", shortcut="c", cc=83
    ),
    "panic": Trigger(
        "End every note, and lift the pedal.", Session.panic, osc="/panic", shortcut=" ", cc=82
    ),
}
SWITCHES = {name: action for name, action in ACTIONS.items() if isinstance(action, Switch)}
