"""What a page may ask of the session. Each is a JSON list: a verb, and then its arguments."""

from contextlib import suppress

from ....engine.parameter import with_decimal_point
from ...errors import UserError
from ...live.session import Session
from ..actions import ACTIONS, SWITCHES, Trigger
from .view import DAW_PREFERENCES


def dispatch(session: Session, command: object, origin: object) -> None:
    """One that is refused raises UserError or ParameterError, and changes nothing."""
    songs = list(session.state.setlist.names)
    places = range(len(songs))
    match command:
        case ["set", str(name), value]:
            session.set_parameters({name: value}, origin)
        case ["preset", str(name)]:
            session.choose_preset(name, origin)
        case ["step", (1 | -1) as step]:
            ACTIONS["next_preset" if step == 1 else "previous_preset"].press(session, origin)
        case ["save", str(name), bool(overwrite)]:
            session.save_preset(name.strip() or None, origin, overwrite=overwrite)
        case ["song", int(place)]:
            session.choose_song(place, origin)
        case ["add_song", str(name)]:
            session.set_setlist([*songs, name], origin)
        case ["move_song", int(place), int(other)] if place in places and other in places:
            songs[place], songs[other] = songs[other], songs[place]
            here = session.state.setlist.position
            moved = other if here == place else place if here == other else here
            session.set_setlist(songs, origin, moved)
        case ["remove_song", int(place)] if place in places:
            here = session.state.setlist.position
            del songs[place]
            session.set_setlist(songs, origin, None if here is None else here - (place <= here))
        case ["move_song" | "remove_song", *_]:
            raise UserError("The set list has changed meanwhile. Try again.")
        case ["clear_songs"]:
            session.set_setlist([], origin)
        case ["daw", "clock_offset_ms", str(typed)]:
            session.set_preferences({"clock_offset_ms": _milliseconds_in(typed)}, origin)
        case ["daw", str(name), value] if name in DAW_PREFERENCES:
            session.set_preferences({name: value}, origin)
        case [str(name), bool(is_on)] if name in SWITCHES:
            SWITCHES[name].set(session, is_on, origin)
        case [str(name)] if isinstance(action := ACTIONS.get(name), Trigger):
            action.press(session, origin)
        case _:
            raise UserError("pitchwire does not know that command. Reload the page.")


def _milliseconds_in(typed: str) -> float | None:
    number = typed.strip().lower().removesuffix("ms").replace("\u2212", "-")
    with suppress(ValueError):
        return float(with_decimal_point(number, "The offset"))
    return None
