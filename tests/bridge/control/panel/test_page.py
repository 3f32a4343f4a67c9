"""The page in Chromium, as a player uses it."""

import io

import numpy as np
from PIL import Image
from playwright.sync_api import expect

from pitchwire.bridge.live.ipc.protocol import PortOpened
from pitchwire.bridge.presets import PresetLibrary
from pitchwire.engine.settings import PARAMETERS
from tests.support.live_run import wait_for
from tests.support.panel_rig import LAN, PanelRig, button, fits_every_width, show

MARKUP = '<img src=x id="injected">'


def slider(page, name):
    return page.get_by_role("slider", name=name, exact=True)


def test_presets_go_both_ways_and_can_be_saved(rig, page):
    button(page, "cello").click()
    expect(button(page, "cello")).to_have_attribute("aria-pressed", "true")
    assert rig.session.state.preset.name == "cello"
    button(page, "Next preset").click()
    expect(page.locator("#preset")).to_have_text("flute")

    for transpose, action in ((5, "Save"), (7, "Replace")):
        rig.call(rig.session.set_parameters, {"transpose": transpose})
        expect(page.locator("#edited")).to_be_visible()
        button(page, "Save as…").click()
        page.get_by_label("Name", exact=True).fill("해금 gig")
        button(page, action).click()
        expect(page.locator("#edited")).to_be_hidden()
        expect(button(page, "해금 gig")).to_have_attribute("aria-pressed", "true")
        assert PresetLibrary().find("해금 gig").settings.transpose == transpose

    rig.call(rig.session.set_parameters, {"transpose": 1})
    button(page, "Revert").click()
    wait_for(lambda: rig.session.state.settings.transpose == 7)


def test_a_knob_is_dragged_stepped_typed_and_reset(rig, page):
    knob, field = slider(page, "Transpose"), page.get_by_label("Transpose, typed")
    knob.hover()
    page.mouse.down()
    page.mouse.move(knob.bounding_box()["x"] + 36, 0, steps=5)
    page.mouse.up()
    wait_for(lambda: rig.session.state.settings.transpose == 48)
    for _ in range(12):
        knob.press("ArrowDown")
    wait_for(lambda: rig.session.state.settings.transpose == 36)

    field.fill("\u221212 st")
    field.press("Enter")
    expect(knob).to_have_attribute("aria-valuenow", "-12")
    field.fill("99")
    field.press("Enter")
    expect(page.locator("#refusal")).to_contain_text("-48 to 48")
    expect(field).to_have_value("\u221212 st")
    knob.dblclick()
    wait_for(lambda: rig.session.state.settings.transpose == 0)


def test_a_finger_scrolls_over_a_knob_and_turns_it_sideways(rig, page):
    page.set_viewport_size({"width": 390, "height": 700})
    screen = page.context.new_cdp_session(page)

    def swipe(right, down):
        slider(page, "Gate").scroll_into_view_if_needed()
        box = slider(page, "Gate").bounding_box()
        for step, kind in enumerate(["touchStart", *["touchMove"] * 10, "touchEnd"]):
            point = {"x": box["x"] + 30 + right * step, "y": box["y"] + 30 + down * step}
            points = [point] * (kind != "touchEnd")
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    swipe(6, 0)
    wait_for(lambda: rig.session.state.settings.gate_db == -56)
    top = slider(page, "Gate").bounding_box()["y"]
    swipe(2, -9)
    wait_for(lambda: slider(page, "Gate").bounding_box()["y"] < top)
    expect(slider(page, "Gate")).to_have_attribute("aria-valuenow", "-56")


def test_a_typed_value_may_have_a_decimal_comma(rig, page):
    field = page.get_by_label("Vibrato, typed")
    field.fill("70,5")
    field.press("Enter")
    expect(field).to_have_value("70.5 cents")
    field.fill("100,000")
    field.press("Enter")
    expect(page.locator("#refusal")).to_contain_text("ambiguous")
    assert rig.session.state.settings.vibrato_cents == 70.5


def test_the_keyboard_alone_changes_every_parameter(rig, page):
    before = rig.session.state.settings.as_dict()
    keys = {"slider": "ArrowUp", "SELECT": "ArrowDown", "radio": "ArrowRight", "switch": "Space"}
    kind_in_focus = """() => {
        const at = document.activeElement;
        if (at.tagName === "SUMMARY") return "end";
        if (!at.closest(".control")) return null;
        if (at.ariaValueNow && at.ariaValueNow === at.ariaValueMax) return "top";
        return at.role ?? (at.type === "radio" ? "radio" : at.tagName);
    }"""
    for to_the_view in ("Enter", "ArrowLeft"):  # Play, and then round to Set-up.
        page.get_by_role("tab", name="Play").press(to_the_view)
        while (kind := page.evaluate(kind_in_focus)) != "end":
            if key := (keys | {"top": "ArrowDown"}).get(kind):
                page.keyboard.press(key)
            page.keyboard.press("Tab")
    session = rig.session
    wait_for(lambda: all(getattr(session.state.settings, n) != before[n] for n in PARAMETERS))


def test_playing_shows_on_the_tuner_the_level_and_the_roll(rig, page):
    def pixels_of_the_curve_and_the_note():
        picture = Image.open(io.BytesIO(page.locator("#roll").screenshot())).convert("RGB")
        red, green, _ = np.asarray(picture, int)[40:, :-50].transpose(2, 0, 1)
        return np.argwhere(red > 200), np.argwhere(green > red + 60)

    rig.hear(70.2, 1.0, [0x90, 70, 100])
    expect(page.locator("#tuner-note")).to_have_text("A♯4")
    expect(page.locator("#cents")).to_have_text("+20")
    expect(page.get_by_role("meter")).to_have_attribute("aria-valuenow", "-20")
    expect(page.locator("#latency")).to_have_text("5.0 ms")
    wait_for(lambda: all(len(each) > 100 for each in pixels_of_the_curve_and_the_note()))
    curve, note = pixels_of_the_curve_and_the_note()
    assert note[:, 0].min() < np.median(curve[:, 0]) < note[:, 0].max()

    rig.call(rig.session.set_parameters, {"gate_db": -45})
    expect(page.locator("#gate")).to_have_attribute("style", "left: 50%;")


def test_bypass_panic_and_devices_reach_the_session(rig, page):
    session, told = rig.session, []
    for topic in (session.panics, session.input_choices, session.output_choices):
        topic.subscribe(told.append)
    rig.call(session.port_opened, PortOpened("pitchwire:out", "jack"))
    button(page, "Bypass").click()
    expect(button(page, "Bypass")).to_have_attribute("aria-pressed", "true")
    button(page, "Panic").click()
    show(page, "Set-up")
    page.get_by_label("Audio in").select_option("<i>Scarlett</i>")
    page.get_by_label("MIDI out").select_option("Synth")
    wait_for(lambda: len(told) == 3)
    assert session.state.bypass
    assert [choice.name for choice in told[1:]] == ["<i>Scarlett</i>", "Synth"]


def test_users_text_stays_text_and_fits_a_phone(rig, page, home):
    folder = home / "config/presets"
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "broken.toml").write_text(f"version = 1\n'{MARKUP}' = 1")
    rig.call(rig.session.save_preset, "w" * 60)
    rig.call(rig.session.input_lost, MARKUP + "x" * 200)
    expect(page.locator("#audio p")).to_contain_text(MARKUP)
    expect(page.locator("#notice")).to_contain_text(MARKUP)
    expect(page.locator("#preset-problems")).to_contain_text("broken")
    expect(page.locator("#injected")).to_have_count(0)
    for view in ("Play", "Takes", "Set-up"):
        show(page, view)
        assert fits_every_width(page)


def test_a_phone_needs_the_token_and_comes_back_after_a_restart(tab):
    with PanelRig(reach=LAN) as rig:
        tab.goto(rig.url.partition("#")[0])
        expect(tab.locator("#offline")).to_contain_text("token")
        tab.goto(rig.access.lan_url)
        show(tab, "Set-up")
        button(tab, "Open on a phone").click()
        expect(tab.locator("#lan-url")).to_have_text(rig.access.lan_url)
        assert tab.locator("#code").evaluate("code => code.decode().then(() => code.width)")
        button(tab, "Close").click()
        show(tab, "Play")
    expect(tab.locator("#offline")).to_contain_text("not running")
    with PanelRig(rig.port, LAN) as again:
        button(tab, "oboe").click()
        wait_for(lambda: again.session.state.preset.name == "oboe")
