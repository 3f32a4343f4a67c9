"""The session's state, as outgoing messages."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from pythonosc.osc_message_builder import OscMessageBuilder

from ...engine.music import note_name
from ..live.state import State
from .commands import ROOT

STATE_ROOT = f"{ROOT}/state/"


class _Feed(NamedTuple):
    name: str
    watched: Callable[[State], object]  # The message goes out when this changes.
    arguments: Callable[[State], Sequence[str | int | float]]


def _note_name(state: State) -> list[str]:
    return [note_name(state.note.number) if state.note.velocity else ""]


def _pitch(state: State) -> list[float]:
    return [state.reading.hz, state.reading.cents, state.reading.confidence]


def _level(state: State) -> list[float]:
    return [round(state.reading.level_db, 1)]


_FEEDS = (
    _Feed("preset", lambda state: id(state.preset), lambda state: [state.preset.name]),
    _Feed("status", lambda state: state.status, lambda state: [state.status.text]),
    _Feed("note", lambda state: state.note, lambda state: state.note),
    _Feed("note_name", _note_name, _note_name),
    _Feed("pitch", _pitch, _pitch),
    _Feed("level", _level, _level),
)


def feedback(before: State | None, after: State) -> Iterator[bytes]:
    """The packets that bring a client up to date. With no `before`, they hold the whole state."""
    for feed in _FEEDS:
        if before is None or feed.watched(before) != feed.watched(after):
            yield _packet(STATE_ROOT + feed.name, feed.arguments(after))


def _packet(address: str, arguments: Sequence[str | int | float]) -> bytes:
    builder = OscMessageBuilder(address)
    for argument in arguments:
        if isinstance(argument, str):  # A file's name need not be valid text.
            argument = argument.encode(errors="replace").decode().replace("\0", "?")
        builder.add_arg(argument)
    return builder.build().dgram
