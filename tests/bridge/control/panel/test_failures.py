"""No action fails in silence, and no work is lost, at a phone's width and in either browser."""

import asyncio

import pytest
from playwright.sync_api import expect

from pitchwire.bridge.control.panel import uploads
from pitchwire.bridge.live.ipc.protocol import StreamOpened
from pitchwire.bridge.presets import PresetLibrary
from pitchwire.bridge.takes.folder import JOURNAL
from pitchwire.bridge.takes.recorder import recorder
from pitchwire.engine.settings import PARAMETERS, Settings
from tests.support import sounds
from tests.support.editor_rig import bars_on, open_editor, panel_on, saved_notes
from tests.support.panel_rig import PanelRig, button, chromium, firefox, show, type_in
from tests.support.stored_takes import TUNE, store_take


@pytest.fixture(scope="module", params=[chromium, firefox])
def phone(request):
    """One tab serves every test, since Firefox is slow to open another."""
    with request.param() as browser:
        yield browser.new_page(viewport={"width": 390, "height": 700})


@pytest.fixture
def rig(tmp_path):
    with PanelRig(services=lambda session: [recorder(session, tmp_path / "takes")]) as rig:
        yield rig


@pytest.fixture
def tab(phone):
    errors = []
    phone.once("pageerror", lambda error: errors.append(error))
    yield phone
    phone.goto("about:blank")
    assert not errors


def is_in_reach(part):
    """It is on the screen, and nothing lies over it."""
    return part.evaluate("""(part) => {
        const { x, y, width, height } = part.getBoundingClientRect();
        return part.contains(document.elementFromPoint(x + width / 2, y + height / 2));
    }""")


def test_problems_panic_and_bypass_stay_in_view_and_good_news_hides_no_problem(rig, page):
    session, problem = rig.session, page.locator("#refusal")
    button(page, "Capture").click()
    expect(problem).to_contain_text("nothing to capture")
    parts = problem, button(page, "Panic"), button(page, "Bypass")
    button(page, "Save as…").click()  # At the end of the view, and it opens a dialog.
    assert all(map(is_in_reach, parts))
    for view in ("Takes", "Set-up"):
        show(page, view)
        assert all(map(is_in_reach, parts))

    def fall_back():
        session.fell_back("audio input", "Scarlett is busy.", was_chosen=True)
        session.input_opened(StreamOpened("Microphone", 48_000, 0.005, 0.0))

    rig.call(fall_back)
    expect(page.locator("#notice")).to_contain_text("Listening to")
    expect(problem).to_contain_text("Scarlett is busy")
    assert all(map(is_in_reach, (problem, page.locator("#notices"))))
    button(page, "Dismiss").click()
    expect(page.locator("#audio-problem")).to_have_text("Scarlett is busy.")
    page.locator("#notices summary").click()
    expect(page.locator("#notice-list .problem")).to_contain_text(["to capture", "is busy"])


def test_save_as_stays_open_with_its_name_until_it_has_saved(tab, home):
    name, problem = tab.get_by_label("Name", exact=True), tab.locator("#save-problem")
    with PanelRig() as rig:
        tab.goto(rig.url)
        expect(button(tab, "cello")).to_be_visible()
        button(tab, "Save as…").click()
        PresetLibrary().save("hall", Settings(), description="Mine.")  # The page knows nothing.
        for typed, cause in (("hall", "already have"), ("cello", "built-in")):
            name.fill(typed)
            name.press("Enter")
            expect(problem).to_contain_text(cause)
            expect(name).to_have_value(typed)
            assert "--" not in problem.inner_text()
    expect(tab.locator("#offline")).to_be_visible()
    name.fill("hall")
    name.press("Enter")
    expect(problem).to_contain_text("out of reach")
    with PanelRig(rig.port) as again:
        again.call(again.session.set_parameters, {"transpose": 2})
        expect(tab.locator("#offline")).to_be_hidden()
        expect(tab.locator("#presets")).to_contain_text("hall")
        button(tab, "Replace").click()
        expect(name).to_be_hidden()
    saved = PresetLibrary().find("hall")
    assert (saved.settings.transpose, saved.description) == (2, "Mine.")


def test_refusals_use_the_pages_names_and_no_slip_loses_an_edit(rig, page):
    type_in(page, "Gate, typed", "5")
    expect(page.locator("#refusal")).to_contain_text('Gate cannot be "5"')
    type_in(page, "Gate, typed", "-50")
    type_in(page, "Gate, typed", "-20", then="Escape")
    expect(page.get_by_label("Gate, typed")).to_have_value("\u221250 dB")
    button(page, "Dismiss").click()
    button(page, "default").click()
    show(page, "Set-up")
    type_in(page, "Lowest note, typed", "C8")
    expect(page.locator("#refusal")).to_contain_text("Lowest note (C8) cannot be above Highest")
    assert rig.session.state.edits == {"gate_db": -50}


def test_controls_explain_themselves_with_no_mouse(rig, page):
    response, key = (page.locator(".control", has_text=name).first for name in ("Response", "Key"))
    expect(response.locator("small")).to_have_text(["quick", "sure"])
    expect(key).to_contain_class("idle")
    key.locator(".caption").dispatch_event("pointerup", {"pointerType": "touch"})
    expect(page.locator("#help")).to_contain_text(f"{PARAMETERS['key'].help} Choose a scale")
    button(page, "Hold").dispatch_event("pointerdown", {"pointerType": "touch"})
    expect(page.locator("#help")).to_contain_text("drone")
    rig.call(rig.session.set_parameters, {"scale": "major"})
    expect(key).not_to_contain_class("idle")
    expect(response.get_by_role("slider")).to_have_css("touch-action", "pan-y")


def test_files_queue_and_nothing_is_shown_as_under_way_once_pitchwire_has_gone(
    tab, tmp_path, monkeypatch
):
    async def endless(*_):
        await asyncio.Event().wait()

    files = [sounds.write(tmp_path / f"{name}.wav", sounds.silence(0.1)) for name in "ab"]
    monkeypatch.setattr(uploads, "in_background", endless)
    with PanelRig(services=lambda session: [recorder(session, tmp_path / "takes")]) as rig:
        tab.goto(rig.url)
        show(tab, "Takes")
        button(tab, "Record").click()
        expect(tab.locator("#record")).to_contain_text("Stop")
        tab.get_by_label("Convert a file").set_input_files(files)
        rows = tab.locator("#conversions p")
        expect(rows).to_have_text(['Converting "a.wav"…', 'Waiting to convert "b.wav"…'])
    expect(rows).to_contain_text(['before "a.wav" was converted', 'before "b.wav" was converted'])
    expect(tab.locator("#record")).to_have_text("Record")


def test_the_editor_answers_at_once_and_says_when_an_edit_is_not_saved(tab, tmp_path):
    take = store_take(tmp_path / "takes" / "idea")
    (store_take(take.with_name("cut short")) / JOURNAL).touch()
    with panel_on(take.parent) as rig:
        open_editor(tab, rig)
        tab.keyboard.press("ArrowRight")
        expect(tab.locator("#viewer-time")).to_have_text("0:06 / 0:08")
        left, right, y = bars_on(tab)[0]
        tab.mouse.click((left + right) / 2, y)
        button(tab, "Up a semitone").click()
        tab.get_by_role("radio", name="Key").check()
        type_in(tab.locator("#viewer"), "Transpose", "5", then="Escape")
        assert saved_notes(tab, take) == [(5, 5.4, 61), *TUNE[1:]]
        assert "not finished yet" in tab.inner_text("#take-list")
    tab.keyboard.press("Delete")
    unsaved = tab.locator("#editor-unsaved")
    expect(unsaved).to_contain_text("not saved yet")
    assert all(map(is_in_reach, (unsaved, tab.locator("#offline"), button(tab, "Close"))))
    assert "not finished yet" not in tab.inner_text("#take-list")
    with panel_on(take.parent, rig.port):
        assert saved_notes(tab, take) == TUNE[1:]
        expect(tab.locator("#offline")).to_be_hidden()
        assert all(is_in_reach(button(tab, name)) for name in ("Panic", "Bypass"))
