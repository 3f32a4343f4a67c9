"""A panel on a folder of stored takes, and a songwriter's view of its editor."""

import io
from base64 import b64decode
from contextlib import contextmanager

import numpy as np
from PIL import Image
from playwright.sync_api import expect
from scipy import ndimage

from pitchwire.bridge.takes.editing.edited_take import EditedTake

from .panel_rig import PanelRig, button, show

# It would cost each take a start of the engine. test_convert.py has a real one.
_NO_PITCH_LINE = """{
    const real = fetch;
    window.fetch = async (address, options) =>
        address.includes("audio.wav/score") ? new Response("[]") : real(address, options);
}"""


@contextmanager
def panel_on(takes, port=0):
    with PanelRig(port) as rig:
        rig.call(rig.session.takes_changed, takes)
        yield rig


def open_library(tab, rig):
    tab.add_init_script(_NO_PITCH_LINE)
    tab.goto(rig.url)
    tab.wait_for_selector("body:not(.offline)")
    show(tab, "Takes")
    return tab


def open_editor(tab, rig, title="idea"):
    button(open_library(tab, rig), f"Open {title}").click()
    expect(tab.locator("#viewer-status")).not_to_contain_text("…")
    return tab


def bars_on(page):
    """The left, the right and the middle row of each note that is drawn, and not selected."""
    roll = page.locator("#viewer-roll")
    drawn = roll.evaluate("(canvas) => canvas.toDataURL()").partition(",")[2]
    box, picture = roll.bounding_box(), Image.open(io.BytesIO(b64decode(drawn)))
    red, green, _ = np.asarray(picture.convert("RGB"), int)[:, :-50].transpose(2, 0, 1)
    solid = ndimage.binary_opening(green > red + 60, np.ones((6, 6)))
    return sorted(
        (box["x"] + across.start, box["x"] + across.stop, box["y"] + (down.start + down.stop) / 2)
        for down, across in ndimage.find_objects(ndimage.label(solid)[0])
    )


def saved_notes(page, folder):
    """Once the page says that all is saved: each note's start, end and number."""
    expect(page.locator("#editor-saved")).to_have_text("Saved")
    take = EditedTake(folder)
    return [(round(n.start_s, 2), round(n.end_s, 2), n.number) for n in take.trimmed(take.placed)]
