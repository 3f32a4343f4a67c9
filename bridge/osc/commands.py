"""What each incoming address does to the session."""

import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

from ..errors import UserError
from ..live.session import Session

ROOT = "/pitchwire"
SYNC = f"{ROOT}/sync"  # It concerns the sender alone, so the server answers it.

Arguments: TypeAlias = Sequence[object]
# Takes the session, the message's arguments and its sender. Raises UserError to refuse.
Command: TypeAlias = Callable[[Session, Arguments, object], None]


def is_pressed(arguments: Arguments) -> bool:
    """A button sends 1 and then 0, and must act once. A bare message acts too."""
    match arguments:
        case []:
            return True
        case [int() | float() as number] if math.isfinite(number):
            return number != 0
    raise UserError("It takes no argument, or one number.")


def _preset(session: Session, arguments: Arguments, sender: object) -> None:
    match arguments:
        case [str() as name]:
            session.choose_preset(name, sender)
        case [int() | float() as index] if math.isfinite(index):
            session.choose_preset(round(index), sender)
        case _:
            raise UserError("It takes a preset's name or index.")


def _panic(session: Session, arguments: Arguments, _sender: object) -> None:
    if is_pressed(arguments):
        session.panic()


# Addresses are looked up exactly: as a pattern, "/pitchwire/*" would fire every command.
COMMANDS: dict[str, Command] = {f"{ROOT}/preset": _preset, f"{ROOT}/panic": _panic}
