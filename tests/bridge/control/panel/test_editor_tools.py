"""The editor's grid, key, converting again and exports."""

import asyncio
import io
import random
from urllib.request import urlopen

import mido
import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect

from pitchwire.bridge.control.panel import take_data
from pitchwire.bridge.takes.editing.edits_file import change_edits
from tests.support.command import numbers_in, pitchwire
from tests.support.editor_rig import open_editor, panel_on, saved_notes
from tests.support.live_run import wait_for
from tests.support.loudspeaker import pitch_heard
from tests.support.panel_rig import button, show, type_in
from tests.support.stored_takes import TUNE, recorded_files, store_take

COMPILING_MS = 120_000


@pytest.fixture
def takes(tmp_path):
    return tmp_path / "takes"


@pytest.fixture
def rig(takes):
    with panel_on(takes) as rig:
        yield rig


def test_the_tempo_is_found_or_set_and_notes_are_quantized_and_given_back(rig, tab, takes):
    chance, beats = random.Random(1), [0, 1, 2, 2.5, 3, 4, 6, 7, 8, 9, 10, 10.5, 11, 12]
    starts_s = [round(1 + 0.6 * beat + chance.uniform(-0.02, 0.02), 2) for beat in beats]
    notes = [(at_s, round(at_s + 0.24, 2), 60 + n % 5) for n, at_s in enumerate(starts_s)]
    take = store_take(takes / "idea", notes)
    page = open_editor(tab, rig)
    page.get_by_label("Quantize").select_option("1/8")  # It needs a tempo, and so finds one.
    expect(page.locator("#notice")).to_contain_text("BPM in")
    assert float(page.locator("#editor-bpm").input_value()) == pytest.approx(100, rel=0.01)

    page.locator("#editor-bpm").fill("5")
    page.keyboard.press("Enter")
    expect(page.locator("#refusal")).to_contain_text("Tempo takes a number from 20 to 999")
    page.locator("#editor-bpm").fill("100")
    page.keyboard.press("Enter")
    page.locator("#editor-metre").select_option("3/4")
    page.get_by_role("slider", name="Playhead").fill("1")
    button(page, "Downbeat here").click()
    assert [note[0] for note in saved_notes(page, take)] == [round(1 + 0.6 * n, 2) for n in beats]
    type_in(page, "Swing", "75", then="Escape")
    expect(page.get_by_label("Swing")).to_have_value("50")
    type_in(page, "Swing", "75")
    assert saved_notes(page, take)[3][0] == 2.65
    page.get_by_label("Quantize").select_option("Off")
    assert saved_notes(page, take) == notes
    button(page, "Close").click()
    expect(button(page, "Open idea")).to_contain_text("100 BPM")


def test_the_key_moves_with_the_notes_and_exports_have_the_takes_name(rig, tab, takes, tmp_path):
    take = store_take(takes / "idea")
    change_edits(take, {"from_s": 4.5, "to_s": 7.5})
    page = open_editor(tab, rig)
    button(page, "Rename").click()
    type_in(page, "Name of the take", "../노래: 1")
    page.locator("#editor-key").select_option("C minor")
    button(page, "Fit to key").click()
    page.locator("#editor-transpose").fill("2")
    page.keyboard.press("Enter")
    expect(page.locator("#editor-key")).to_have_value("D minor")

    files = {}
    for kind in ("MIDI", "MusicXML", "audio"):
        with page.expect_download() as download:
            button(page, f"Export {kind}").click()
        files[download.value.suggested_filename] = download.value.path()
    assert list(files) == [f"-노래- 1.{kind}" for kind in ("mid", "musicxml", "wav")]
    midi, score, audio = files.values()
    assert numbers_in(midi) == [62, 64, 65, 69]
    assert "Dm" in [getattr(each, "key", "") for each in mido.MidiFile(midi)]
    assert "<work-title>../노래: 1<" in score.read_text("utf-8")
    expect(page.locator("#refusal")).to_contain_text("no tempo")
    whole, rate_hz = soundfile.read(take / "audio.wav")
    assert soundfile.read(audio)[0].tolist() == whole[rate_hz * 9 // 2 : rate_hz * 15 // 2].tolist()
    assert pitchwire("convert", take, "-o", tmp_path / "same.mid").status == 0
    assert (tmp_path / "same.mid").read_bytes() == midi.read_bytes()

    page.evaluate("""addEventListener("dragstart", ({ dataTransfer }) => {
        window.dragged = dataTransfer.getData("DownloadURL");
    })""")
    button(page, "Export MIDI").drag_to(page.locator("#viewer-title"))
    kind, name, address = page.evaluate("dragged").split(":", 2)
    assert (kind, name) == ("audio/midi", "-노래- 1.mid")
    assert address.startswith(rig.url)
    with urlopen(address) as answer:
        assert answer.read() == midi.read_bytes()


def test_converting_again_warns_of_edits_and_can_be_undone(rig, tab, takes):
    take = store_take(takes / "idea")
    before = recorded_files(take)
    rig.call(rig.session.set_parameters, {"transpose": 12})
    rig.call(rig.session.save_preset, "octave")
    change_edits(take, {"notes": {"recorded": {"5000-60": {"number": 61}}}})
    page = open_editor(tab, rig)
    page.locator("#editor-preset").select_option("octave")
    for answer in ("Cancel", "Convert"):
        button(page, "Convert again").click()
        expect(page.get_by_role("alertdialog")).to_contain_text("edits to 1 note would be lost")
        button(page, answer).click()
    expect(page.locator("#notice")).to_contain_text('"octave" gave 4 notes', timeout=COMPILING_MS)
    assert [number for *_, number in saved_notes(page, take)] == [72, 74, 76, 79]
    button(page, "Undo").click()
    assert saved_notes(page, take) == [(5, 5.4, 61), *TUNE[1:]]
    page.locator("#editor-revert").click()
    page.get_by_role("alertdialog").get_by_role("button", name="Revert").click()
    expect(page.locator("#editor-revert")).to_be_disabled()  # The dialog closes a moment later.
    assert saved_notes(page, take) == TUNE
    assert recorded_files(take) == before


def test_a_take_whose_audio_was_saved_again_or_removed_is_still_of_use(rig, tab, takes):
    audio = store_take(takes / "louder") / "audio.wav"
    sound, rate_hz = soundfile.read(audio)
    soundfile.write(audio, np.stack([2 * sound] * 2, axis=1), rate_hz, "PCM_16")
    change_edits(audio.parent, {"from_s": 5.0, "to_s": 6.0})
    exported = soundfile.read(io.BytesIO(rig.get("/takes/louder/export.wav")[1]))[0]
    assert exported == pytest.approx(2 * sound[5 * rate_hz : 6 * rate_hz], abs=1e-4)

    (store_take(takes / "idea") / "audio.wav").unlink()
    page = open_editor(tab, rig)
    expect(page.locator("#take-list small")).to_contain_text(["0:01", "0:08"])
    expect(page.locator("#viewer-status")).to_contain_text("only the notes")
    button(page, "Loop").click()
    wait_for(lambda: round(pitch_heard(page)) == 64)
    button(page, "Export audio").click()
    expect(page.locator("#refusal")).to_contain_text("audio.wav is missing")


def test_a_pitch_line_that_nobody_waits_for_is_given_up(rig, tab, takes, monkeypatch):
    steps = []

    async def endless(_):
        steps.append("begun")
        try:
            await asyncio.Event().wait()
        finally:
            steps.append("ended")

    monkeypatch.setattr(take_data, "in_background", endless)
    store_take(takes / "idea")
    tab.goto(rig.url)
    show(tab, "Takes")
    button(tab, "Open idea").click()
    wait_for(lambda: steps == ["begun"])
    button(tab, "Close").click()
    wait_for(lambda: steps == ["begun", "ended"])
