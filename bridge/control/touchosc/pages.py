"""The pages with big buttons, for use while playing."""

from collections.abc import Iterator

from py2tosc import Control
from py2tosc.enums import AlignH

from ....engine.music import KEYS, SCALES
from ....engine.settings import HARMONIES
from ...presets.indices import BUILT_IN_ORDER
from ..osc import feedback
from . import widgets as ui
from .buttons import action_button, action_row, choice_buttons
from .widgets import INNER, MARGIN, Box

_STEPS = ("previous_preset", "next_preset")
_TRANSPORT = ("record", "capture", "bypass", "panic")
_BOTTOM_ROW = Box(MARGIN, 592, INNER, 92)


def play_page() -> Iterator[Control]:
    note = Box(MARGIN, 12, 192, 140)
    yield ui.control("BOX", "note", note, color=ui.PANEL, corner_radius=3.0)
    yield ui.label("", note, 72, "/state/note_name")

    yield _caption("Tuner", Box(220, 12, 80, 34))
    yield ui.label("", Box(356, 12, 112, 34), 26, feedback.TUNER_NOTE)
    yield ui.meter(feedback.TUNER_CENTS, Box(220, 48, 384, 48), -50, 50, is_needle=True)
    yield ui.control("BOX", "in tune", Box(411, 48, 2, 48), color=ui.INK)
    yield _caption("Level", Box(220, 100, 80, 26))
    yield ui.meter(feedback.LEVEL, Box(220, 126, 384, 26), -72, 0)

    yield ui.label("", Box(620, 8, 392, 50), 38, feedback.PRESET)
    yield ui.label("", Box(620, 58, 192, 26), 18, feedback.SETLIST, ui.DIM)
    yield ui.label("", Box(820, 58, 192, 26), 18, feedback.NEXT, ui.DIM)
    yield from action_row(_STEPS, Box(620, 88, 392, 64))

    banks = {"Presets": feedback.BUILT_IN_SLOTS, "My presets": feedback.USER_SLOTS}
    pages = {title: list(_preset_buttons(slots)) for title, slots in banks.items()}
    yield ui.pager("presets", Box(MARGIN, 166, INNER, 408), 44, pages)
    yield from action_row(_TRANSPORT, _BOTTOM_ROW)


def stage_page() -> Iterator[Control]:
    now, coming = Box(MARGIN, 8, INNER, 104).cells(2)
    for box, title, address in ((now, "Now", feedback.PRESET), (coming, "Next", feedback.NEXT)):
        yield ui.control("BOX", title, box, color=ui.PANEL, corner_radius=3.0)
        yield _caption(title, Box(box.x + 12, box.y + 4, 60, 26))
        yield ui.label("", box._replace(y=box.y + 22, h=box.h - 26), 46, address)
    place = Box(now.x + now.w - 132, now.y + 4, 120, 26)
    yield ui.label("", place, 20, feedback.SETLIST, ui.DIM, AlignH.RIGHT)
    yield from action_row(_STEPS, Box(MARGIN, 120, INNER, 128))

    row = Box(MARGIN, 294, INNER, 148)
    yield from action_row(("hold", "octave_down", "octave_up", "lock"), row)
    shift = Box(MARGIN + INNER // 4, 262, INNER // 2, 30)
    yield ui.label("", shift, 20, f"{feedback.TEXT}transpose", ui.DIM)

    yield _caption("Harmony", Box(MARGIN, 452, 120, 28))
    yield from choice_buttons("harmony", Box(MARGIN, 482, INNER, 92).cells(len(HARMONIES)), 26)
    yield from action_row(_TRANSPORT, _BOTTOM_ROW)


def key_page() -> Iterator[Control]:
    yield from action_button("find_key", "Find key", Box(MARGIN, 12, 244, 92))
    yield ui.label("", Box(280, 12, 100, 92), 46, f"{feedback.TEXT}key", align=AlignH.RIGHT)
    yield ui.label("", Box(400, 12, 612, 92), 36, f"{feedback.TEXT}scale", align=AlignH.LEFT)
    yield from choice_buttons("key", list(_keyboard(Box(MARGIN, 120, INNER, 200))), 32)
    scales = Box(MARGIN, 344, INNER, 340).cells(4, -(-len(SCALES) // 4))
    yield from choice_buttons("scale", scales, 24)


def _keyboard(box: Box) -> Iterator[Box]:
    """Each sharp lies above the gap between two naturals, as on a piano."""
    naturals = iter(box.cells(7, 2)[7:])
    natural = box
    for key in KEYS:
        if "#" in key:
            yield natural._replace(x=natural.x + natural.w // 2 + 4, y=box.y)
        else:
            yield (natural := next(naturals))


def _caption(text: str, box: Box) -> Control:
    return ui.label(text, box, 16, "", ui.DIM, AlignH.LEFT)


def _preset_buttons(slots: range) -> Iterator[Control]:
    """A lamp is lit by pitchwire and not by the finger, so it shows that the tap took."""
    names = dict(enumerate(BUILT_IN_ORDER))
    boxes = Box(0, 8, INNER, 356).cells(5, -(-len(slots) // 5))
    for index, box in zip(slots, boxes, strict=False):
        yield ui.lamp(f"{feedback.LAMP}{index}", box)
        yield ui.chooser("/preset", index, box)
        yield ui.label(names.get(index, ""), box, 24, f"{feedback.LABEL}{index}")
