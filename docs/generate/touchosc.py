"""The picture of the TouchOSC layout, drawn from the file's geometry."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import matplotlib
from PIL import Image, ImageDraw, ImageFont

from pitchwire.bridge.control.osc import feedback
from pitchwire.bridge.live.clock.song_time import SongTime
from pitchwire.bridge.live.state import Notice, SentNote, State
from pitchwire.bridge.presets import PresetLibrary
from pitchwire.bridge.presets.setlist import SetList
from pitchwire.engine.analysis.tuner import TunerReading

from .tosc import Box, Control, bindings, controls

_PICTURE = Path(__file__).parents[1] / "images" / "touchosc.png"
_FONT = Path(matplotlib.get_data_path(), "fonts/ttf/DejaVuSans.ttf")
_SHOWN_TABS = ({"Play", "Presets"}, {"Stage"}, {"Key"}, {"Tweak"})
_GAP = 16


def write_picture() -> None:
    pages = [_draw(tabs) for tabs in _SHOWN_TABS]
    width, height = (side + _GAP for side in pages[0].size)
    sheet = Image.new("RGB", (2 * width - _GAP, 2 * height - _GAP), "gray")
    for number, page in enumerate(pages):
        sheet.paste(page, (number % 2 * width, number // 2 * height))
    small = sheet.resize((sheet.width * 3 // 4, sheet.height * 3 // 4))
    small.quantize(128, Image.Quantize.FASTOCTREE).save(_PICTURE, optimize=True)


def _example_view() -> feedback.View:
    with TemporaryDirectory() as no_user_presets:
        library = PresetLibrary(Path(no_user_presets))
        voice, catalogue = library.find("voice"), library.catalogue()
    state = State(
        preset=voice,
        settings=voice.settings.changed({"key": "A", "scale": "minor", "harmony": "third"}),
        catalogue=catalogue,
        setlist=SetList(("guitar", "voice", "whistle", "voice"), 1),
        hold=True,
        song=SongTime(True, 96.0, 17, 3, "4/4", "MIDI clock"),
        note=SentNote(57, 90),
        status=Notice("Found the key: A minor."),
    )
    return (
        feedback.news_view(state)
        | feedback.meter_view(state, -21.0, TunerReading(221.0, 57, 8.0))
        | feedback.parameter_view(state.settings)
        | feedback.slot_view(state)
    )


def _draw(tabs: set[str]) -> Image.Image:
    view, everything = _example_view(), list(controls())
    hearing = (each for each in bindings() if each.does("receive") and each.address in view)
    shown = {each.control.node.get("ID"): each.shown(view[each.address]) for each in hearing}
    *_, width, height = everything[0].box
    image = Image.new("RGB", (int(width), int(height)))
    pen = ImageDraw.Draw(image, "RGBA")
    for control in everything:
        if set(control.pages) <= tabs:
            _draw_control(pen, control, shown.get(control.node.get("ID")), tabs)
    return image


def _draw_control(pen: ImageDraw.ImageDraw, control: Control, value: Any, tabs: set[str]) -> None:
    style, (x, y, w, h) = control.properties, control.box
    if control.kind == "LABEL":
        text = control.default("text") if value is None else value
        _write(pen, control.box, text, style["textSize"], style["textColor"], style["textAlignH"])
    elif style["background"]:
        is_dim = control.kind == "FADER" or (control.kind == "BUTTON" and not value)
        _fill(pen, control.box, style["color"], 0.3 if is_dim else 1, style["cornerRadius"])
    if control.kind == "FADER" and style["bar"]:
        _fill(pen, (x, y, max(w * value, 1), h), style["color"], 0.6)
    if control.kind == "FADER" and style["cursor"]:
        _fill(pen, (x + (w - 10) * value, y, 10, h), style["color"])
    if control.kind == "PAGER":
        pages = [next(controls(node)).properties for node in control.node.findall("children/*")]
        for number, page in enumerate(pages):
            box = (x + number * w / len(pages), y, w / len(pages), style["tabbarSize"])
            on = "On" if page["tabLabel"] in tabs else "Off"
            _fill(pen, box, page[f"tabColor{on}"])
            _write(pen, box, page["tabLabel"], style[f"textSize{on}"], page[f"textColor{on}"], 2)


def _ink(color: Sequence[float], alpha: float = 1) -> tuple[int, ...]:
    return tuple(round(255 * part) for part in (*color[:3], color[3] * alpha))


def _fill(
    pen: ImageDraw.ImageDraw, box: Box, color: Sequence[float], alpha: float = 1, radius: float = 0
) -> None:
    x, y, w, h = box
    pen.rounded_rectangle((x, y, x + w - 1, y + h - 1), 2 * radius, _ink(color, alpha))


def _write(
    pen: ImageDraw.ImageDraw, box: Box, text: str, size: float, color: Sequence[float], align: float
) -> None:
    x, y, w, h = box
    place, anchor = (x + w * (align - 1) / 2, y + h / 2), "lmr"[int(align) - 1] + "m"
    pen.text(place, text, _ink(color), ImageFont.truetype(_FONT, size), anchor)
