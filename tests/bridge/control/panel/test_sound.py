"""The Sound button, judged by what reaches the loudspeaker."""

import asyncio

import numpy as np
import pytest
from playwright.sync_api import expect

from pitchwire.bridge.control.panel.note_feed import NoteFeed
from pitchwire.bridge.control.panel.synth_cues import Voices
from pitchwire.engine.midi import messages
from tests.support.live_run import wait_for
from tests.support.loudspeaker import is_silent, pitch_heard
from tests.support.panel_rig import PanelRig, button, show

ON, OFF = messages.note_on(0, 69, 100), messages.note_off(0, 69)


def sounds_like(page, pitch):
    wait_for(lambda: abs(pitch_heard(page) - pitch) < 0.1)


def test_it_is_off_until_pressed_and_then_follows_notes_and_bends(rig, page):
    rig.call(rig.session.set_parameters, {"midi_mode": "bend", "bend_range": 12})
    rig.hear(69, 0.1, ON)
    expect(page.locator("#note-count")).to_have_text("in 1 note")
    assert page.evaluate("() => taps.size") == 0
    expect(button(page, "Sound")).to_have_accessible_description(
        "Plays your notes here. Headphones avoid feedback, and a DAW is quicker."
    )
    button(page, "Sound").press("Enter")
    sounds_like(page, 69)
    rig.hear(72, 0.03, messages.bend(0, messages.BEND_CENTRE * 5 // 4))
    sounds_like(page, 72)
    rig.hear(72, 0.03, OFF)
    wait_for(lambda: is_silent(page))
    rig.hear(60, 0.03, messages.bend(0, messages.BEND_CENTRE), messages.note_on(0, 60, 50))
    sounds_like(page, 60)
    button(page, "Sound").press("Space")
    wait_for(lambda: is_silent(page))


def test_bypass_panic_and_a_lost_input_silence_it_though_no_note_off_comes(rig, page):
    session = rig.session
    button(page, "Sound").click()
    for end, argument in (
        (session.panic, None),
        (session.input_lost, "x"),
        (session.set_bypass, True),
    ):
        rig.hear(69, 0.03, messages.control(0, messages.SUSTAIN_CC, 127), ON)
        sounds_like(page, 69)
        rig.call(end, argument)
        wait_for(lambda: is_silent(page))


def test_a_lost_connection_silences_it_and_it_comes_back(tab):
    with PanelRig() as rig:
        tab.goto(rig.url)
        tab.wait_for_selector("body:not(.offline)")
        button(tab, "Sound").click()
        rig.hear(69, 0.03, ON)
        sounds_like(tab, 69)
    wait_for(lambda: is_silent(tab))
    with PanelRig(rig.port) as again:
        tab.wait_for_selector("body:not(.offline)")
        again.hear(69, 0.03, ON)
        sounds_like(tab, 69)
        with again.frozen():  # As when a network goes, nothing is closed.
            wait_for(lambda: is_silent(tab))
            expect(tab.locator("#offline")).to_be_hidden()


def test_a_calibration_silences_the_sound_of_every_page(rig, page):
    button(page, "Sound").click()
    rig.hear(69, 0.03, ON)
    wait_for(lambda: pitch_heard(page))
    other = page.context.new_page()
    other.goto(rig.url)
    show(other, "Set-up")
    button(other, "Calibrate").click()
    wait_for(lambda: is_silent(page))
    other.close()
    wait_for(lambda: pitch_heard(page))


def test_on_an_iphone_it_passes_the_silent_switch_and_outlasts_a_call(rig, tab):
    tab.add_init_script("navigator.audioSession = { type: 'auto' }")  # Only Safari has one.
    tab.goto(rig.url)
    button(tab, "Sound").click()
    assert tab.evaluate("navigator.audioSession.type") == "playback"
    tab.evaluate("""async () => {
        const { context } = [...taps.keys()][0];
        await context.resume();
        context.resume = () => Promise.reject();  // As during the call.
        await context.suspend();
    }""")
    rig.hear(69, 0.03, ON)
    expect(tab.locator("#note-count")).to_have_text("in 1 note")
    expect(tab.locator("#refusal")).to_contain_text("cannot play sound")
    tab.evaluate("delete [...taps.keys()][0].context.resume")
    tab.locator("#roll").click(force=True)
    sounds_like(tab, 69)


def test_notes_do_not_wait_for_the_picture(rig, tab):
    tab.add_init_script("window.requestAnimationFrame = () => 0")  # As in a hidden tab.
    tab.goto(rig.url)
    tab.wait_for_selector("body:not(.offline)")
    button(tab, "Sound").press("Enter")
    rig.hear(69, 0.03, ON)
    sounds_like(tab, 69)
    expect(tab.locator("#note-count")).to_have_text("in 0 notes")


def test_the_synth_follows_velocity_and_never_clicks_or_clips(page):
    render = """async (plan) => {
        const { Synth } = await import("./common/synth.js");
        const context = new OfflineAudioContext(1, 24000, 48000);
        const synth = new Synth(context);
        for (const [start_s, end_s, note, velocity] of plan) {
            const voice = synth.start(start_s, note, velocity, 0);
            synth.bend(voice, start_s + 0.05, 2);
            synth.end(voice, end_s);
        }
        return [...(await context.startRendering()).getChannelData(0)];
    }"""
    soft, loud, brief, chord = (
        np.array(page.evaluate(render, plan))
        for plan in (
            [[0.01, 0.15, 45, 30]],
            [[0.01, 0.15, 45, 127]],
            [[0.01, 0.012, 45, 127], [0.012, 0.1, 45, 127], [0.1, 0.15, 47, 127]],
            [[0.01, 0.15, 45, 127]] * 20,
        )
    )
    assert 3 * soft.max() < loud.max() < chord.max() <= 1
    for sound in (soft, loud, brief):
        # A click is a corner, which the second difference shows. A low note has none.
        assert np.abs(np.diff(sound, 2)).max() < 0.01 * sound.max()
        assert np.abs(sound[-100:]).max() < 1e-4


def test_the_pedal_holds_voices_and_a_bend_reaches_only_its_own_channel():
    voices = Voices()
    for message in (*messages.registered_parameter(1, 0, 48), messages.note_on(1, 60, 9), ON):
        voices.follow(message)
    assert voices.follow(messages.bend(1, 0)) == [("bend", 188, -48)]
    voices.follow(messages.control(0, messages.SUSTAIN_CC, 127))
    assert voices.follow(OFF) == []
    assert voices.follow(messages.control(0, messages.SUSTAIN_CC, 0)) == [("off", 69)]
    assert voices.sounding() == [("on", 188, 60, 9, -48)]


def test_a_page_that_stalls_gets_the_present_and_no_backlog(rig):
    sent = []

    async def send(message):
        sent.append(message["cues"])

    feed = NoteFeed(rig.session, send)
    with feed.watching():
        feed.switch(True)
        rig.hear(69, 0.03, *[ON, OFF] * 5000, ON)
    with pytest.raises(TimeoutError):
        rig.wait(asyncio.wait_for(feed.run(), 0.05))
    assert len(sent[0]) < 300
    assert (sent[0][0], sent[0][-1][:4]) == ((0, "silence"), (0, "on", 69, 69))
