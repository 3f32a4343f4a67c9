"""What each incoming address does to the session. Addresses here are those under ROOT."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

from ....engine.parameter import Parameter, ParameterError, Value, suggestion
from ....engine.settings import PARAMETERS
from ...errors import UserError
from ...live.session import Session
from ..actions import ACTIONS, Switch, Trigger
from .packets import Arguments

ROOT = "/pitchwire"
SYNC = "/sync"
_SYNC_HELP = "Send me the whole state. With 0, only count me as a client."
PARAM, FADER = "/param/", "/fader/"
SAVE_GAP_S = 1.0  # Each save makes a file, so a stuck button must not fill the disk.


class Command(NamedTuple):
    tags: str  # The OSC types that it is best sent with. A trigger has none.
    takes: str
    help: str
    act: Callable[[Session, Arguments, object], object]  # Raises UserError to refuse.


def is_pressed(arguments: Arguments) -> bool:
    """A button sends 1 and then 0, and must act once. A bare message acts too."""
    return not arguments or _number(arguments, "no argument, or one number") != 0


def _number(arguments: Arguments, takes: str) -> float:
    match arguments:
        case [int() | float() as number] if math.isfinite(number):
            return float(number)
    raise UserError(f"It takes {takes}.")


def _command(action: Trigger | Switch) -> Command:
    def act(session: Session, arguments: Arguments, sender: object) -> None:
        if isinstance(action, Switch):
            action.set(session, _number(arguments, "1 or 0") >= 0.5, sender)
        elif is_pressed(arguments):
            action.press(session, sender)

    tags, takes = ("i", "1 or 0") if isinstance(action, Switch) else ("", "trigger")
    return Command(tags, takes, action.help, act)


def _preset(session: Session, arguments: Arguments, sender: object) -> None:
    match arguments:
        case [str() as name]:
            session.choose_preset(name, sender)
        case _:
            session.choose_preset(round(_number(arguments, "a preset's name or index")), sender)


# Addresses are looked up exactly: as a pattern, "/pitchwire/*" would fire every command.
COMMANDS = {
    "/preset": Command("s", "name or index", "Choose a preset, in any letter case.", _preset),
    **{action.osc: _command(action) for action in ACTIONS.values()},
    # It concerns the sender alone, so the server answers it.
    SYNC: _command(Trigger(_SYNC_HELP, lambda *_: None, SYNC)),
}
_SETTERS = {kind + name: row for kind in (PARAM, FADER) for name, row in PARAMETERS.items()}


class Dispatcher:
    """Obeys messages in order, but makes one change of each run of parameter moves."""

    def __init__(self, session: Session, refuse: Callable[[str, Exception], None]) -> None:
        self._session = session
        self._refuse = refuse
        self._moves: dict[str, Value] = {}
        self._mover: object = None
        self._saved_s = -math.inf

    def dispatch(self, address: str, arguments: Arguments, sender: object) -> bool:
        """Tell whether it was accepted. `flush` must follow the last of a batch."""
        try:
            if parameter := _SETTERS.get(address):
                self._move(parameter, _value(parameter, address, arguments), sender)
            elif command := COMMANDS.get(address):
                self.flush()
                if address == ACTIONS["save_preset"].osc and is_pressed(arguments):
                    self._pace_saving()
                command.act(self._session, arguments, sender)
            else:
                raise _UnknownAddressError(address)
        except (UserError, ParameterError, _UnknownAddressError) as error:
            self._refuse(ROOT + address, error)
            return False
        return True

    def flush(self) -> None:
        moves, self._moves = self._moves, {}
        if not moves:
            return
        try:
            self._session.set_parameters(moves, self._mover)
        except ParameterError:  # Two of them cross, and the others must still count.
            for name, value in moves.items():
                try:
                    self._session.set_parameters({name: value}, self._mover)
                except ParameterError as error:
                    self._refuse(ROOT + PARAM + name, error)

    def _move(self, parameter: Parameter, value: Value, sender: object) -> None:
        is_flipped_back = parameter.kind == "switch" and parameter.name in self._moves
        if sender != self._mover or is_flipped_back:  # A pedal's brief lift must be heard.
            self.flush()
        self._moves[parameter.name], self._mover = value, sender

    def _pace_saving(self) -> None:
        if time.monotonic() < self._saved_s + SAVE_GAP_S:
            raise UserError("A preset was saved a moment ago.")
        self._saved_s = time.monotonic()


class _UnknownAddressError(Exception):
    """The search for a near spelling is slow, so it is made only for a refusal that is shown."""

    def __str__(self) -> str:
        return "There is no such address." + suggestion(self.args[0][:60], [*COMMANDS, *_SETTERS])


def _value(parameter: Parameter, address: str, arguments: Arguments) -> Value:
    if address.startswith(FADER):
        return parameter.from_fader(min(max(_number(arguments, "a number from 0 to 1"), 0), 1))
    match arguments:
        case [str() as word] if parameter.kind in ("choice", "note"):
            return parameter.clamp(word)
        case _:
            return parameter.from_number(_number(arguments, parameter.allowed))
