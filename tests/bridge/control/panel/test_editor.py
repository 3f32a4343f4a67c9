"""Editing notes by mouse, finger and keyboard, and that no edit is lost."""

import pytest
from playwright.sync_api import expect

from tests.support.editor_rig import bars_on, open_editor, panel_on, saved_notes
from tests.support.live_run import wait_for
from tests.support.loudspeaker import is_silent, pitch_heard
from tests.support.panel_rig import button, fits_every_width, show
from tests.support.stored_takes import TUNE, store_take

# Keeps the pitch of each note that a synth starts, since one may be over before a test looks.
STARTS = """window.started = [];
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (...rest) {
    started.push(Math.round(69 + 12 * Math.log2(this.frequency.value / 440)));
    return start.apply(this, rest);
};"""


@pytest.fixture
def take(tmp_path):
    return store_take(tmp_path / "takes" / "idea")


@pytest.fixture
def rig(take):
    with panel_on(take.parent) as rig:
        yield rig


@pytest.fixture
def page(rig, tab):
    tab.add_init_script(STARTS)
    return open_editor(tab, rig)


def press(page, keys):
    for key in keys.split():
        page.keyboard.press(key)


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=2)
    page.mouse.up()


def scales_of(bars):
    """Pixels in a second, and in a semitone, for TUNE."""
    return (bars[3][0] - bars[0][0]) / 2, (bars[0][2] - bars[3][2]) / 7


def near(notes):
    return [pytest.approx(note, abs=0.025) for note in notes]


def test_the_keyboard_makes_every_edit_and_undoes_it(page, take):
    expect(page.locator("#viewer-time")).to_have_text("0:05 / 0:08")  # Past the silence.
    press(page, "ArrowLeft")
    expect(page.locator("#viewer-time")).to_have_text("0:04 / 0:08")
    press(page, "Delete")
    expect(page.locator("#refusal")).to_contain_text("Select a note first")

    press(page, "n ArrowUp Shift+ArrowUp ArrowRight Shift+ArrowLeft")
    assert page.evaluate("started")[:3] == [60, 61, 73]
    expect(page.locator("#editor-selection")).to_have_text("C♯5, 5.02 to 5.40 s")
    press(page, "n Delete n s")
    assert saved_notes(page, take) == [(5.02, 5.4, 73), (6, 6.4, 64), (6.4, 6.8, 64), TUNE[3]]
    press(page, "j n a")
    edited = [(5.02, 5.4, 73), *TUNE[2:], (7.4, 7.8, 67)]
    assert saved_notes(page, take) == edited
    press(page, "Control+z " * 8)
    assert saved_notes(page, take) == TUNE
    expect(button(page, "Undo")).to_be_disabled()
    press(page, "Control+Shift+z " * 8)
    assert saved_notes(page, take) == edited
    press(page, "Control+a Escape")
    expect(page.locator("#editor-selection")).to_be_empty()
    press(page, "Escape")
    expect(page.locator("#viewer")).to_be_hidden()


def test_the_mouse_retunes_moves_resizes_adds_and_lassoes(page, take):
    bars = bars_on(page)
    second, row = scales_of(bars)
    middles = [((left + right) / 2, y) for left, right, y in bars]
    drag(page, middles[0], (middles[0][0] + 2, middles[0][1] + 2 * row))
    assert page.evaluate("started")[-1] == 58
    drag(page, middles[1], (middles[1][0] + 0.1 * second, middles[1][1]))
    drag(page, (bars[2][1] - 2, bars[2][2]), (bars[2][1] - 2 - 0.4 * second, bars[2][2]))
    page.mouse.dblclick(bars[3][0] - 0.5 * second, bars[3][2] - row)
    wanted = [(5, 5.4, 58), (5.6, 6, 62), (6, 6.4, 64), (6.5, 6.9, 68), TUNE[3]]
    assert saved_notes(page, take) == near(wanted)

    drag(page, (bars[1][0], bars[1][2] + row), (middles[2][0], bars[2][2] - row))
    expect(page.locator("#editor-selection")).to_have_text("2 notes selected")
    button(page, "Up a semitone").click()
    assert [number for *_, number in saved_notes(page, take)] == [58, 63, 65, 68, 67]
    press(page, "Escape")
    width = bars_on(page)[2][1] - bars_on(page)[2][0]
    button(page, "Zoom in").click()
    assert max(right - left for left, right, _ in bars_on(page)) > 1.4 * width
    page.locator("#viewer-overview").click(position={"x": 5, "y": 15})
    assert not bars_on(page)
    assert fits_every_width(page)


def test_a_finger_edits_scrolls_and_pinches(rig, browser, take):
    phone = {"viewport": {"width": 390, "height": 800}, "has_touch": True, "is_mobile": True}
    with browser.new_context(**phone) as context:
        page = open_editor(context.new_page(), rig)
        screen = context.new_cdp_session(page)

        def swipe(*steps):
            for kind, spots in (
                ("Start", steps[0]),
                *(("Move", s) for s in steps[1:]),
                ("End", []),
            ):
                points = [{"x": x, "y": y, "id": n} for n, (x, y) in enumerate(spots)]
                screen.send(
                    "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points}
                )

        bars = bars_on(page)
        second, row = scales_of(bars)
        x, y = (bars[2][0] + bars[2][1]) / 2, bars[2][2]
        swipe([(x, y)], [(x + 4, y - 3 * row)])
        page.touchscreen.tap(bars[0][0] + 20, bars[0][2] + row / 2 + 6)  # A little beside it.
        button(page, "Delete").tap()
        assert saved_notes(page, take) == [TUNE[1], (6, 6.8, 67), TUNE[3]]
        low = bars[0][2] + 2 * row
        swipe([(100, low)], [(130, low)])
        assert bars_on(page)[0][0] == pytest.approx(bars[1][0] + 30, abs=2)
        swipe([(100, low), (200, low)], [(100, low), (250, low)])
        left, right, _ = bars_on(page)[0]
        assert right - left == pytest.approx(1.5 * 0.4 * second, abs=4)
        assert len(saved_notes(page, take)) == 3


def test_a_marked_part_loops_and_is_trimmed_to(page, take):
    bars, y = bars_on(page), page.locator("#viewer-ruler").bounding_box()["y"] + 10
    drag(page, (bars[1][0] - 10, y), (bars[2][1] + 10, y))
    page.evaluate("started.length = 0")
    page.get_by_role("radio", name="Notes").check()
    button(page, "Loop").click()
    wait_for(lambda: round(pitch_heard(page)) == 64)
    wait_for(lambda: "64,62" in page.evaluate("started.join()"))
    assert set(page.evaluate("started")) == {62, 64}
    button(page, "Trim").click()
    assert saved_notes(page, take) == TUNE[1:3]
    expect(page.locator("#viewer-status")).to_have_text("2 notes")
    button(page, "Loop").click()
    button(page, "Play").wait_for()  # It stops at the trim.
    wait_for(lambda: is_silent(page))
    button(page, "Untrim").click()
    assert saved_notes(page, take) == TUNE


def test_a_calibration_pauses_a_take_that_plays_in_a_hidden_page(rig, page):
    rig.hear(60, 0.02)
    other = page.context.new_page()
    other.goto(rig.url)
    show(other, "Set-up")
    button(page, "Loop").click()
    wait_for(lambda: pitch_heard(page))
    page.evaluate("window.requestAnimationFrame = () => 0")  # As in a hidden tab.
    button(other, "Calibrate").click()
    expect(page.locator("#viewer-play")).to_have_text("Play")
    wait_for(lambda: is_silent(page))


def test_two_pages_keep_each_others_edits_and_a_refused_one_is_told(rig, page, take):
    other = open_editor(page.context.new_page(), rig)
    press(other, "n")
    press(page, "n")
    with rig.frozen():
        press(page, "ArrowUp")
        press(other, "ArrowRight n Delete")
    saved_notes(other, take)
    assert saved_notes(page, take) == [(5.02, 5.42, 61), *TUNE[2:]]
    expect(page.locator("#editor-selection")).to_have_text("C♯4, 5.02 to 5.42 s")
    press(page, "Control+z")
    assert saved_notes(page, take) == [(5.02, 5.42, 60), *TUNE[2:]]

    take.rename(take.with_name("moved"))
    press(page, "ArrowUp")
    expect(page.locator("#refusal")).to_contain_text("not made. There is no such take")
    expect(page.locator("#editor-selection")).to_contain_text("C4")
