"""The layout's kinds of control, each bound to an address under ROOT."""

from typing import Any, NamedTuple

from py2tosc import Control, OscMessage, Partial, Trigger, Value
from py2tosc.enums import AlignH, ButtonType, Orientation, Response

from ..osc.dispatcher import ROOT

BACK, PANEL, INK, DIM = "#101317ff", "#2a313aff", "#f2f5f8ff", "#9aa6b2ff"
TEAL, BLUE, AMBER, RED = "#1a9e8cff", "#4a7fc0ff", "#c2861bff", "#d6454aff"
CLEAR = "#00000000"
WIDTH, HEIGHT, MARGIN = 1024, 768, 12
INNER = WIDTH - 2 * MARGIN


class Box(NamedTuple):
    x: int
    y: int
    w: int
    h: int

    def cells(self, columns: int, rows: int = 1, gap: int = 8) -> list["Box"]:
        """Row by row."""
        w, h = (self.w + gap) // columns, (self.h + gap) // rows
        return [
            Box(self.x + column * w, self.y + row * h, w - gap, h - gap)
            for row in range(rows)
            for column in range(columns)
        ]


def control(kind: str, name: str, box: Box, **properties: Any) -> Control:
    return Control(kind, name=name, frame=tuple(box), **{"outline": False, **properties})


def label(
    text: str,
    box: Box,
    size: int,
    address: str = "",
    color: str = INK,
    align: AlignH = AlignH.CENTER,
) -> Control:
    """With an address, `text` stands until the first message. It lets touches through."""
    return control(
        "LABEL",
        address or text,
        box,
        background=False,
        grab_focus=False,
        text_size=size,
        text_color=color,
        text_align_h=align,
        values=[Value("text", default=text), Value("touch")],
        messages=[_binding(address, Partial("VALUE", "STRING", "text"))] if address else [],
    )


def trigger(address: str, box: Box, color: str) -> Control:
    return _button(
        address, box, color, messages=[_binding(address, _x(), send=True, receive=False)]
    )


def toggle(address: str, box: Box, color: str) -> Control:
    messages = [_binding(address, _x(), send=True)]
    return _button(address, box, color, button_type=ButtonType.TOGGLE_PRESS, messages=messages)


def chooser(address: str, value: int | str, box: Box) -> Control:
    """An outline that sends one value when pressed, and nothing when let go."""
    argument = Partial("CONSTANT", "STRING" if isinstance(value, str) else "INTEGER", str(value))
    binding = _binding(address, argument, send=True, receive=False)
    binding.triggers = [Trigger("x", "RISE")]
    return _button(f"{address} {value}", box, TEAL, background=False, messages=[binding])


def lamp(address: str, box: Box) -> Control:
    return _button(address, box, TEAL, interactive=False, messages=[_binding(address, _x())])


def fader(address: str, box: Box, color: str) -> Control:
    """It moves from where it stands, so that a stray touch makes no jump."""
    messages = [_binding(address, _x(), send=True)]
    return _bar(address, box, color, response=Response.RELATIVE, messages=messages)


def meter(address: str, box: Box, low: float, high: float, *, is_needle: bool = False) -> Control:
    return _bar(
        address,
        box,
        AMBER if is_needle else TEAL,
        interactive=False,
        bar=not is_needle,
        cursor=is_needle,
        values=[Value("x", default=0.5 if is_needle else 0.0), Value("touch")],
        messages=[_binding(address, _x(low, high))],
    )


def pager(name: str, box: Box, tab_height: int, pages: dict[str, list[Control]]) -> Control:
    groups = [
        control(
            "GROUP",
            title,
            Box(0, tab_height, box.w, box.h - tab_height),
            color=CLEAR,
            interactive=False,
            tab_label=title,
            tab_color_on=PANEL,
            tab_color_off=BACK,
            text_color_on=INK,
            text_color_off=DIM,
            children=children,
        )
        for title, children in pages.items()
    ]
    sizes = {"tabbar_size": tab_height, "text_size_on": 20, "text_size_off": 20}
    values = [Value("page", default=0.0), Value("touch")]
    return control("PAGER", name, box, color=BACK, values=values, children=groups, **sizes)


def _button(name: str, box: Box, color: str, **properties: Any) -> Control:
    return control("BUTTON", name, box, color=color, corner_radius=3.0, **properties)


def _bar(name: str, box: Box, color: str, **properties: Any) -> Control:
    style = {"color": color, "orientation": Orientation.EAST, "grid": False}
    return control("FADER", name, box, **style, **properties)


def _x(low: float = 0, high: float = 1) -> Partial:
    return Partial("VALUE", "FLOAT", "x", low, high)


def _binding(
    address: str, argument: Partial, *, send: bool = False, receive: bool = True
) -> OscMessage:
    return OscMessage(
        send=send,
        receive=receive,
        triggers=[Trigger("text" if argument.value == "text" else "x")],
        path=[Partial(value=ROOT + address)],
        arguments=[argument],
    )
