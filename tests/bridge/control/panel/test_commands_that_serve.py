"""`run` and `demo`, from the command line to the browser."""

import os
import re
import subprocess

from playwright.sync_api import expect

from tests.support import sounds
from tests.support.live_run import NO_JACK, PATIENCE_S, PITCHWIRE, LiveRun, stop_process, wait_for
from tests.support.loudspeaker import is_silent, pitch_heard
from tests.support.panel_rig import button, show


def test_run_shows_and_sounds_a_note_and_shares_its_presets_with_osc(tab, tmp_path):
    audio = sounds.write(tmp_path / "a.wav", sounds.phrase([57] * 40, 8000, note_s=1.5), 8000)
    with LiveRun("--input", audio, "--no-midi", "--panel-port", 0) as run:
        run.wait_until_listening()
        tab.goto(re.search(r"panel is at (\S+)", run.output)[1])
        expect(tab.locator("#tuner-note")).to_have_text("A3")
        button(tab, "Sound").click()
        wait_for(lambda: round(pitch_heard(tab)) == 57)
        expect(tab.locator("#osc")).to_contain_text(f"Port {run.osc.server_port}")
        run.osc.send("/preset", "cello")
        expect(tab.locator("#preset")).to_have_text("cello")
        run.process.terminate()
        assert run.wait_for_exit() == 0
        assert "Traceback" not in run.output
    expect(tab.locator("#offline")).to_be_visible()


def test_the_demo_waits_for_the_page_plays_to_it_and_leaves_it_the_phrase(tab, tmp_path):
    command = [*PITCHWIRE, "demo", "--wait", "600", "--panel-port", "0", "--takes", tmp_path]
    with subprocess.Popen(
        command, env={**os.environ, **NO_JACK}, stdout=subprocess.PIPE, text=True
    ) as demo:
        try:
            tab.goto(demo.stdout.readline().split()[-1])
            assert demo.wait(PATIENCE_S) == 0
            heard = re.search("Heard:(.*)", demo.stdout.read())[1].split()
        finally:
            stop_process(demo)
    expect(tab.locator("#offline")).to_contain_text("The demo has ended")
    expect(tab.locator("#note-count")).to_have_text(f"in {len(heard)} notes")

    show(tab, "Takes")
    assert "not finished" not in tab.inner_text("#takes")
    show(tab, "Play")
    button(tab, "Play the phrase again").click()
    expect(tab.locator("#viewer-status")).to_have_text(f"{len(heard)} notes")
    for part in ("Original", "Notes"):
        expect(tab.get_by_role("dialog").get_by_role("radio", name=part)).to_be_checked()
        wait_for(lambda: pitch_heard(tab))
    button(tab, "Close").click()
    wait_for(lambda: is_silent(tab))


def test_no_panel_serves_none(tmp_path):
    audio = sounds.write(tmp_path / "a.wav", sounds.silence(0.1))
    with LiveRun("--input", audio, "--no-midi", "--no-panel") as run:
        assert run.wait_for_exit() == 0
        assert "panel" not in run.output
