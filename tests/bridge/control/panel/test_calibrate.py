"""Calibrating from the page."""

import numpy as np
from playwright.sync_api import expect

from pitchwire.bridge.presets import PresetLibrary
from pitchwire.engine.timebase import RATE_HZ
from tests.support import sounds
from tests.support.command import pitchwire
from tests.support.live_run import wait_for
from tests.support.panel_rig import button, fits_every_width, show


def heard(notes, level_db):
    sound = sounds.phrase(notes, RATE_HZ, note_s=0.9, level_db=level_db)[: 10 * RATE_HZ]
    return sound + sounds.noise(10, RATE_HZ)


QUIET = sounds.noise(3, RATE_HZ)
PARTS = QUIET, heard([50, 74] * 5, -30), heard([55, 59, 62, 67, 66] * 2, -10)


def begin(rig, page, name="Calibrate"):
    rig.hear(60, 0.02)
    if name == "Calibrate":
        show(page, "Set-up")
    button(page, name).press("Enter")
    expect(page.locator("[aria-current=step]")).to_contain_text("Stay quiet")


def test_it_leads_shows_and_saves_what_the_command_would(rig, page, tmp_path):
    session = rig.session
    rig.call(session.choose_preset, "voice")
    begin(rig, page)
    for part, words in zip(PARTS, ("Stay quiet", "lowest and highest", "soft to"), strict=True):
        expect(page.locator("[aria-current=step]")).to_contain_text(words)
        rig.play(part)
    expect(page.locator("#calibration-rows")).to_contain_text("from D3 to D5", timeout=120_000)
    assert "--" not in page.inner_text("#calibration")
    assert fits_every_width(page)
    assert (session.state.preset.name, session.state.edits) == ("voice", {})

    rig.call(session.set_parameters, {"transpose": 7})  # It must outlast the saving.
    rig.call(session.set_lock, True)  # It must not keep the old gate.
    name = page.get_by_label("Save it as")
    expect(name).to_have_value("my voice")
    name.fill("cello")
    name.press("Enter")
    expect(page.locator("#calibration-problem")).to_contain_text("built-in")
    name.fill("hall")
    name.press("Enter")
    expect(page.locator("#calibration")).to_be_hidden()
    expect(page.locator("#preset")).to_have_text("hall")
    file = sounds.write(tmp_path / "a.wav", np.concatenate(PARTS), RATE_HZ, subtype="FLOAT")
    assert pitchwire("calibrate", file, "--preset", "voice").status == 0
    found = PresetLibrary().find("my voice").settings.changed({"transpose": 7})
    assert session.state.settings == session.state.preset.settings == found


def test_silence_is_explained_and_cancelling_changes_nothing(rig, page, home):
    session = rig.session
    rig.call(session.set_parameters, {"transpose": 3})
    before, watchers = session.state.settings, len(session.audio_reports._subscribers)
    begin(rig, page)
    rig.play(sounds.silence(24, RATE_HZ))
    expect(page.locator("#calibration-problem")).to_contain_text("Audio in", timeout=120_000)
    begin(rig, page, "Try again")
    rig.play(np.concatenate(PARTS))
    expect(page.locator("#calibration-status")).to_contain_text("That is enough")
    button(page, "Cancel").click()
    begin(rig, page)
    page.keyboard.press("Escape")
    wait_for(lambda: len(session.audio_reports._subscribers) == watchers)
    assert session.state.settings is before
    assert not (home / "config/presets").exists()
