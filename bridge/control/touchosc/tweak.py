"""The page with a small control for each parameter, made from the parameter table."""

import itertools
from collections.abc import Iterator

from py2tosc import Control
from py2tosc.enums import AlignH

from ....engine.parameter import Parameter
from ....engine.settings import PARAMETERS
from ..osc import feedback
from ..osc.dispatcher import FADER, PARAM
from . import widgets as ui
from .buttons import action_button, choice_buttons, title_of
from .widgets import INNER, MARGIN, Box

_HEADING, _ROW = 30, 50
_ON_OTHER_PAGES = ("key", "scale", "harmony")


def tweak_page() -> Iterator[Control]:
    """Two groups of parameters to a column."""
    shown = (each for each in PARAMETERS.values() if each.name not in _ON_OTHER_PAGES)
    groups = itertools.groupby(shown, lambda parameter: parameter.group)
    columns = Box(MARGIN, 8, INNER, 676).cells(3, gap=28)
    for number, (title, parameters) in enumerate(groups):
        if number % 2 == 0:
            x, y, width, _ = columns[number // 2]
        yield ui.label(title.upper(), Box(x, y + 6, width, 24), 15, "", ui.AMBER, AlignH.LEFT)
        y += _HEADING
        for parameter in parameters:
            yield from _row(parameter, x, y, width)
            y += _ROW
    x, _, width, _ = columns[1]
    yield ui.label("", Box(x, 540, width, 48), 28, feedback.PRESET)
    yield from action_button("save_preset", "Save as a new preset", Box(x, 592, width, 74), size=22)


def _row(parameter: Parameter, x: int, y: int, width: int) -> Iterator[Control]:
    name, split = parameter.name, width // 2
    title = title_of(name.removesuffix(f"_{parameter.unit.lower()}"))
    yield ui.label(title, Box(x, y, split, 20), 15, "", ui.DIM, AlignH.LEFT)
    box, color = Box(x, y + 20, width, 28), ui.TEAL if parameter.is_main else ui.BLUE
    if parameter.choices:
        yield from choice_buttons(name, box.cells(len(parameter.choices), gap=4), 14)
        return
    value = Box(x + split, y, width - split, 20)
    yield ui.label("", value, 15, feedback.TEXT + name, align=AlignH.RIGHT)
    if parameter.kind == "switch":
        yield ui.toggle(PARAM + name, box._replace(w=96), color)
    else:
        yield ui.fader(FADER + name, box, color)
