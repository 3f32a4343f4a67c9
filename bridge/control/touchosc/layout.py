"""The pages of the layout, made from the parameter table."""

import itertools
import uuid
from collections.abc import Iterator

from py2tosc import Control, Document
from py2tosc.enums import AlignH

from ....engine.parameter import Parameter
from ....engine.settings import PARAMETERS
from ...presets.indices import BUILT_IN_ORDER
from ..osc import feedback
from ..osc.dispatcher import FADER, PARAM, ROOT, SYNC
from . import widgets as ui
from .widgets import Box

_WIDTH, _HEIGHT = 1024, 768
_TAB, _STATUS, _MARGIN = 48, 32, 12
_INNER = _WIDTH - 2 * _MARGIN
_HEADING, _ROW = 30, 55
_CAPITALS = ("a4", "cc", "midi", "mpe")

# TouchOSC makes no handshake, so a pitchwire that starts later would not know of the tablet.
_SCRIPT = f"""\
local due = 0
local wants_all = 1

function update()
  if getMillis() >= due then
    sendOSC('{ROOT}{SYNC}', wants_all)
    due = getMillis() + 2000
    wants_all = 0
  end
end
"""


def layout() -> Document:
    pages = {"Play": list(_play()), "Tweak": list(_tweak())}
    status = Box(_MARGIN, _HEIGHT - _STATUS, _INNER, _STATUS)
    waiting = 'Waiting for "pitchwire run --lan". Check the OSC connection under the chain icon.'
    children = [
        ui.pager("pages", Box(0, 0, _WIDTH, _HEIGHT - _STATUS), _TAB, pages),
        ui.label(waiting, status, 15, feedback.STATUS, ui.DIM, AlignH.LEFT),
    ]
    whole = Box(0, 0, _WIDTH, _HEIGHT)
    root = ui.control(
        "GROUP", "pitchwire", whole, color=ui.BACK, interactive=False, children=children
    )
    root.set("script", _SCRIPT)
    for number, each in enumerate(root.walk()):  # So that the file changes only with the layout.
        each.id = str(uuid.uuid5(uuid.NAMESPACE_OID, f"pitchwire {number}"))
    return Document(root=root)


def _play() -> Iterator[Control]:
    note = Box(_MARGIN, 12, 192, 140)
    yield ui.control("BOX", "note", note, color=ui.PANEL, corner_radius=3.0)
    yield ui.label("", note, 72, "/state/note_name")

    yield ui.label("Tuner", Box(220, 12, 80, 34), 16, "", ui.DIM, AlignH.LEFT)
    yield ui.label("", Box(356, 12, 112, 34), 26, feedback.TUNER_NOTE)
    yield ui.meter(feedback.TUNER_CENTS, Box(220, 48, 384, 48), -50, 50, is_needle=True)
    yield ui.control("BOX", "in tune", Box(411, 48, 2, 48), color=ui.INK)
    yield ui.label("Level", Box(220, 100, 80, 26), 16, "", ui.DIM, AlignH.LEFT)
    yield ui.meter(feedback.LEVEL, Box(220, 126, 384, 26), -72, 0)

    steps = Box(620, 88, 392, 64).cells(2)
    yield ui.label("", Box(620, 12, 392, 68), 38, feedback.PRESET)
    for address, box in zip(("previous", "next"), steps, strict=True):
        yield ui.trigger(f"/preset/{address}", box, ui.BLUE)
        yield ui.label(address.title(), box, 22)

    banks = {"Presets": feedback.BUILT_IN_SLOTS, "My presets": feedback.USER_SLOTS}
    pages = {title: list(_preset_buttons(slots)) for title, slots in banks.items()}
    yield ui.pager("presets", Box(_MARGIN, 166, _INNER, 408), 44, pages)

    actions = (
        ("record", ui.toggle, ui.RED),
        ("capture", ui.trigger, ui.BLUE),
        ("bypass", ui.toggle, ui.AMBER),
        ("panic", ui.trigger, ui.RED),
    )
    boxes = Box(_MARGIN, 592, _INNER, 92).cells(len(actions))
    for (name, make, color), box in zip(actions, boxes, strict=True):
        yield make(f"/{name}", box, color)
        yield ui.label(name.title(), box, 28)


def _preset_buttons(slots: range) -> Iterator[Control]:
    """A lamp is lit by pitchwire and not by the finger, so it shows that the tap took."""
    names = dict(enumerate(BUILT_IN_ORDER))
    boxes = Box(0, 8, _INNER, 356).cells(5, -(-len(slots) // 5))
    for index, box in zip(slots, boxes, strict=False):
        yield ui.lamp(f"{feedback.LAMP}{index}", box)
        yield ui.chooser("/preset", index, box)
        yield ui.label(names.get(index, ""), box, 24, f"{feedback.LABEL}{index}")


def _tweak() -> Iterator[Control]:
    """Two groups of parameters to a column."""
    groups = itertools.groupby(PARAMETERS.values(), lambda parameter: parameter.group)
    columns = Box(_MARGIN, 8, _INNER, 676).cells(3, gap=28)
    for number, (title, parameters) in enumerate(groups):
        if number % 2 == 0:
            x, y, width, _ = columns[number // 2]
        yield ui.label(title.upper(), Box(x, y + 6, width, 24), 15, "", ui.AMBER, AlignH.LEFT)
        y += _HEADING
        for parameter in parameters:
            yield from _parameter_row(parameter, x, y, width)
            y += _ROW
    x, _, width, _ = columns[-1]
    yield ui.label("", Box(x, 540, width, 48), 28, feedback.PRESET)
    save = Box(x, 596, width, 74)
    yield ui.trigger("/preset/save", save, ui.BLUE)
    yield ui.label("Save as a new preset", save, 22)


def _parameter_row(parameter: Parameter, x: int, y: int, width: int) -> Iterator[Control]:
    name, split = parameter.name, width // 2
    title = name.removesuffix(f"_{parameter.unit.lower()}").replace("_", " ")
    title = " ".join(word.upper() if word in _CAPITALS else word for word in title.split())
    yield ui.label(title, Box(x, y, split, 21), 15, "", ui.DIM, AlignH.LEFT)
    value = Box(x + split, y, width - split, 21)
    yield ui.label("", value, 15, feedback.TEXT + name, align=AlignH.RIGHT)
    box, color = Box(x, y + 21, width, 30), ui.TEAL if parameter.is_main else ui.BLUE
    if parameter.kind == "switch":
        yield ui.toggle(PARAM + name, box._replace(w=96), color)
    else:
        yield ui.fader(FADER + name, box, color)
