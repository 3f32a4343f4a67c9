"""`python -m tests.support.tosc_picture` draws the manual's picture from the layout's geometry."""

from pathlib import Path

import matplotlib
from PIL import Image, ImageDraw, ImageFont

from pitchwire.bridge.control.osc import feedback
from pitchwire.bridge.live.state import Notice, SentNote, State
from pitchwire.bridge.presets import PresetLibrary
from pitchwire.bridge.presets.indices import BUILT_IN_ORDER
from pitchwire.engine.analysis.tuner import TunerReading

from .tosc import bindings, controls

PICTURE = Path(__file__).parents[2] / "docs" / "images" / "touchosc.png"
FONT = Path(matplotlib.get_data_path(), "fonts/ttf/DejaVuSans.ttf")


def example_view():
    voice = PresetLibrary().find("voice")
    status = Notice("Listening to system at 48,000 Hz.")
    state = State(preset=voice, settings=voice.settings, note=SentNote(57, 90), status=status)
    return (
        feedback.news_view(state)
        | feedback.meter_view(state, -21.0, TunerReading(221.0, 57, 8.0))
        | feedback.parameter_view(state.settings)
        | feedback.slot_view(dict(enumerate(BUILT_IN_ORDER)), voice.index)
    )


def draw(tabs):
    view, everything = example_view(), list(controls())
    hearing = (each for each in bindings() if each.does("receive") and each.address in view)
    shown = {each.control.node.get("ID"): each.shown(view[each.address]) for each in hearing}
    image = Image.new("RGB", tuple(map(int, everything[0].box[2:])))
    pen = ImageDraw.Draw(image, "RGBA")
    for control in everything:
        if set(control.pages) <= tabs:
            _draw_control(pen, control, shown.get(control.node.get("ID")), tabs)
    return image


def _draw_control(pen, control, value, tabs):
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
        pages = [next(controls(node)).properties for node in control.node.find("children")]
        for number, page in enumerate(pages):
            box = (x + number * w / len(pages), y, w / len(pages), style["tabbarSize"])
            on = "On" if page["tabLabel"] in tabs else "Off"
            _fill(pen, box, page[f"tabColor{on}"])
            _write(pen, box, page["tabLabel"], style[f"textSize{on}"], page[f"textColor{on}"], 2)


def _ink(color, alpha=1):
    return tuple(round(255 * part) for part in (*color[:3], color[3] * alpha))


def _fill(pen, box, color, alpha=1, radius=0):
    x, y, w, h = box
    pen.rounded_rectangle((x, y, x + w - 1, y + h - 1), 2 * radius, _ink(color, alpha))


def _write(pen, box, text, size, color, align):
    x, y, w, h = box
    place, anchor = (x + w * (align - 1) / 2, y + h / 2), "lmr"[int(align) - 1] + "m"
    pen.text(place, text, _ink(color), ImageFont.truetype(FONT, size), anchor)


if __name__ == "__main__":
    play, tweak = draw({"Play", "Presets"}), draw({"Tweak"})
    both = Image.new("RGB", (2 * play.width + 16, play.height), "gray")
    both.paste(play)
    both.paste(tweak, (play.width + 16, 0))
    small = both.resize((both.width * 3 // 4, both.height * 3 // 4))
    small.quantize(128, Image.Quantize.FASTOCTREE).save(PICTURE, optimize=True)
