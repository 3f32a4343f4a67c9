"""Buttons with their captions, for the session's actions and the parameters' choices."""

from collections.abc import Iterator, Sequence

from py2tosc import Control

from ....engine.settings import PARAMETERS
from ..actions import ACTIONS, SWITCHES
from ..osc import feedback
from ..osc.dispatcher import PARAM
from . import widgets as ui
from .widgets import Box

_CAPITALS = ("a4", "cc", "midi", "mpe")
_COLORS = {"record": ui.RED, "panic": ui.RED, "bypass": ui.AMBER, "hold": ui.AMBER}


def title_of(name: str) -> str:
    return " ".join(word.upper() if word in _CAPITALS else word for word in name.split("_"))


def action_button(name: str, caption: str, box: Box, size: int = 28) -> Iterator[Control]:
    make = ui.toggle if name in SWITCHES else ui.trigger
    yield make(ACTIONS[name].osc, box, _COLORS.get(name, ui.BLUE))
    yield ui.label(caption, box, size)


def action_row(names: Sequence[str], row: Box) -> Iterator[Control]:
    for name, box in zip(names, row.cells(len(names)), strict=True):
        yield from action_button(name, title_of(name.removesuffix("_preset")).capitalize(), box)


def choice_buttons(name: str, boxes: Sequence[Box], size: int) -> Iterator[Control]:
    """Each sends its name, since some choices have no number. pitchwire's reply lights it."""
    for index, choice in enumerate(PARAMETERS[name].choices):
        yield ui.lamp(f"{feedback.CHOICE}{name}/{index}", boxes[index])
        yield ui.chooser(PARAM + name, choice, boxes[index])
        yield ui.label(title_of(choice), boxes[index], size)
