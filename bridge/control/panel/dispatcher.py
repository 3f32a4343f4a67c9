"""What a page may ask of the session. Each is a JSON list: a verb, and then its arguments."""

from ...errors import UserError
from ...live.session import Session
from ..actions import ACTIONS, SWITCHES, Trigger


def dispatch(session: Session, command: object, origin: object) -> None:
    """One that is refused raises UserError or ParameterError, and changes nothing."""
    match command:
        case ["set", str(name), value]:
            session.set_parameters({name: value}, origin)
        case ["preset", str(name)]:
            session.choose_preset(name, origin)
        case ["step", (1 | -1) as step]:
            ACTIONS["next_preset" if step == 1 else "previous_preset"].press(session, origin)
        case ["save", str(name), bool(overwrite)]:
            session.save_preset(name.strip() or None, origin, overwrite=overwrite)
        case [str(name), bool(is_on)] if name in SWITCHES:
            SWITCHES[name].set(session, is_on, origin)
        case [str(name)] if isinstance(action := ACTIONS.get(name), Trigger):
            action.press(session, origin)
        case _:
            raise UserError("pitchwire does not know that command. Reload the page.")
