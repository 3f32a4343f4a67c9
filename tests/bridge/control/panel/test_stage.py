"""Performing from the page: keys, harmony, hold, set lists, the lock and the DAW's time."""

import io

import numpy as np
from PIL import Image
from playwright.sync_api import expect

from pitchwire.bridge.live.clock.song_time import SongTime
from pitchwire.engine.events import Accompaniment
from pitchwire.engine.midi import messages
from tests.support.live_run import wait_for
from tests.support.loudspeaker import is_silent, pitches_heard
from tests.support.panel_rig import button, fits_every_width, show, type_in


def test_playing_needs_no_scrolling_on_a_laptop(rig, page):
    rig.call(rig.session.song_moved, SongTime(True, 132.5, 128, 11, "12/8", "MIDI clock"))
    expect(page.locator("#song")).to_be_visible()
    for width, height in ((1280, 600), (1366, 625), (1920, 950)):
        page.set_viewport_size({"width": width, "height": height})
        for part in ("html", "#play"):
            assert page.locator(part).evaluate("part => part.scrollHeight <= part.clientHeight")
        assert page.locator("#roll").bounding_box()["height"] > 250


def test_the_keyboard_shows_the_scale_and_picks_any_set_of_notes(rig, page):
    session, lit = rig.session, page.locator("#keyboard [aria-pressed=true]")
    for key in ("G", "C", "D♯"):
        button(page, key).click()
    wait_for(lambda: session.state.settings.scale == "C D# G")
    expect(page.locator("[aria-label=Scale] :checked")).to_have_text("Your own notes")
    for key in ("G", "C", "D♯"):
        button(page, key).click()
    wait_for(lambda: session.state.settings.scale == "chromatic")

    page.get_by_label("Scale", exact=True).select_option("Whole tone")
    page.get_by_role("combobox", name="Key", exact=True).select_option("C♯")
    expect(lit).to_have_text(["C♯", "D♯", "F", "G", "A", "B"])
    button(page, "Find key").click()
    expect(page.locator("#refusal")).to_contain_text("Cannot tell the key")


def test_hold_octaves_program_and_the_lock_reach_the_session(rig, page):
    session = rig.session
    for name in ("Hold", "Octave up", "Octave up", "Octave down"):
        button(page, name).click()
    wait_for(lambda: session.state.hold and session.state.settings.transpose == 12)
    expect(button(page, "Hold")).to_have_attribute("aria-pressed", "true")
    button(page, "Panic").click()
    expect(button(page, "Hold")).to_have_attribute("aria-pressed", "false")

    show(page, "Set-up")
    for typed, program in (("41", 41), ("None", 0)):
        type_in(page, "Program, typed", typed)
        wait_for(lambda program=program: session.state.settings.program == program)
    type_in(page, "Gain, typed", "9")
    button(page, "Lock").click()
    button(page, "Next preset").click()
    expect(page.locator("#preset")).to_have_text("voice")
    assert session.state.settings.gain_db == 9
    expect(page.locator(".control.locked")).to_have_count(5)
    expect(page.locator("#edited")).to_be_hidden()


def test_harmony_is_drawn_and_heard_and_the_melody_does_not_bend_it(rig, page):
    def heard():
        return {round(pitch) for pitch in pitches_heard(page)} & {62, 64, 65, 67, 69, 71}

    def rows_of_harmony():
        picture = Image.open(io.BytesIO(page.locator("#roll").screenshot())).convert("RGB")
        _, green, blue = np.asarray(picture, int)[:, -60].T
        return np.count_nonzero(np.diff((blue > green + 40).astype(int)) == 1)

    button(page, "Sound").click()
    chord = [Accompaniment(0, messages.note_on(1, note, 100)) for note in (62, 65)]
    rig.hear(69, 1.0, messages.note_on(0, 69, 100), *chord)
    wait_for(lambda: heard() == {62, 65, 69})
    rig.hear(71, 0.03, messages.bend(0, 2 * messages.BEND_CENTRE - 1))
    wait_for(lambda: heard() == {62, 65, 71})
    rig.hear(71, 1.0, messages.note_off(0, 69))
    wait_for(lambda: heard() == {62, 65})
    wait_for(lambda: rows_of_harmony() == 2)

    button(page, "Panic").click()
    wait_for(lambda: is_silent(page))
    wait_for(lambda: rig.hear(71, 0.5) or rows_of_harmony() == 0)


def test_a_set_list_is_made_ordered_and_walked(rig, page):
    session, songs, coming = rig.session, page.locator(".song"), page.locator("#coming")
    button(page, "Set list").click()
    for name in ("cello", "flute", "cello", "voice"):
        page.get_by_label("Preset to add").select_option(name)
        button(page, "Add").click()
    expect(coming).to_have_text("0 of 4 · next: cello")
    songs.nth(2).click()
    expect(coming).to_have_text("3 of 4 · next: voice")
    button(page, "Move song 3 up").click()
    expect(coming).to_have_text("2 of 4 · next: flute")
    expect(button(page, "Move song 2 up")).to_be_focused()
    button(page, "Remove song 1").click()
    expect(coming).to_have_text("1 of 3 · next: flute")
    assert fits_every_width(page)

    button(page, "Clear").click()
    expect(coming).to_be_empty()
    button(page, "Undo clear").click()
    expect(songs).to_have_text(["cello", "flute", "voice"])
    page.reload()
    songs.last.click()
    expect(coming).to_have_text("3 of 3 · the last song")
    button(page, "Next preset").click()
    expect(page.locator("#notice")).to_contain_text("end of the set list")
    assert session.state.preset.name == "voice"


def test_the_daws_time_is_shown_and_its_settings_are_set(rig, page):
    session = rig.session
    expect(page.locator("#song")).to_be_hidden()
    rig.call(session.song_moved, SongTime(True, 96.0, 12, 3, "3/4", "MIDI clock"))
    expect(page.locator("#song")).to_have_text("12.396 BPM · 3/4")

    show(page, "Set-up")
    expect(page.locator("#daw-status")).to_have_text("Following MIDI clock, playing.")
    page.get_by_label("Record with the DAW").check()
    type_in(page, "Metre, such as", "6/8")
    type_in(page, "Offset", "\u221212,5 ms")
    wait_for(lambda: session.state.preferences.clock_offset_ms == -12.5)
    for name, typed, allowed in (
        ("Metre, such as", "7/5", "3/4"),
        ("Offset", "soon", "-500 to 500"),
    ):
        type_in(page, name, typed)
        expect(page.locator("#refusal")).to_contain_text(allowed)
    expect(page.get_by_label("Metre, such as")).to_have_value("6/8")
    assert session.state.preferences.follow_transport
