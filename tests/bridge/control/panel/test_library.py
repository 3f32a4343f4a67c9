"""Finding, naming, starring and deleting takes."""

import json
import os
import shutil
import time

import pytest
from playwright.sync_api import expect

from pitchwire.bridge.takes.folder import Claim
from pitchwire.bridge.takes.library import catalogue, trash
from tests.support.editor_rig import open_library, panel_on
from tests.support.panel_rig import button, fits_every_width, type_in
from tests.support.stored_takes import recorded_files, store_take

NAME = '../<b id="injected">Café 노래 🎵 می\u200cخواهم'  # noqa: RUF001


@pytest.fixture
def takes(tmp_path):
    for day, name in enumerate(("zither", "idea", "2026-03-03-120000"), 1):
        store_take(tmp_path / "takes" / name, started=f"2026-03-0{day}T12:00:00+00:00")
    return tmp_path / "takes"


@pytest.fixture
def rig(takes):
    with panel_on(takes) as rig:
        yield rig


def titles(page):
    return page.locator("#take-list b")


def test_takes_are_named_starred_and_found(rig, tab, takes):
    page, before = open_library(tab, rig), recorded_files(takes / "idea")
    expect(titles(page)).to_have_text(["2026-03-03-120000", "idea", "zither"])
    expect(page.locator("#take-list h3")).to_contain_text(["March 3", "March 2", "March 1"])
    expect(button(page, "Open idea")).to_contain_text("0:08 · voice")
    expect(page.locator("#take-list img").first).not_to_have_js_property("naturalWidth", 0)
    assert rig.get("/takes/idea/picture.svg")[1].count(b"M") == 4

    button(page, "Rename idea").click()
    type_in(page, "Name of the take", "forget it", then="Escape")
    button(page, "Rename idea").click()
    type_in(page, "Name of the take", NAME)
    button(page, "Star zither").click()
    expect(button(page, "Star zither")).to_have_attribute("aria-pressed", "true")
    page.reload()
    expect(titles(page)).to_have_text(["2026-03-03-120000", NAME, "zither"])
    expect(page.locator("#injected")).to_have_count(0)
    assert recorded_files(takes / "idea") == before
    assert fits_every_width(page)

    for search, found in (("노래 CAFE", [NAME]), ("voice zith", ["zither"]), ("tuba", [])):
        page.get_by_label("Search takes").fill(search)
        expect(titles(page)).to_have_text(found)
    expect(page.locator("#no-takes")).to_have_text('No take matches "tuba".')
    page.get_by_label("Search takes").fill("")
    page.get_by_role("radio", name="Starred").check()
    expect(titles(page)).to_have_text(["zither"])


def test_a_deletion_is_undone_at_once_or_later_or_made_final(rig, tab, takes):
    page, before = open_library(tab, rig), recorded_files(takes / "idea")
    button(page, "Delete idea").click()
    button(page, "Undo idea").wait_for()
    assert not (takes / "idea").exists()
    button(page, "Undo idea").click()
    for name in ("idea", "zither"):
        button(page, f"Delete {name}").click()
        button(page, f"Undo {name}").wait_for()
    page.reload()
    expect(titles(page)).to_have_count(1)
    store_take(takes / "idea")
    page.get_by_role("radio", name="Deleted").check()
    button(page, "Restore idea").click()
    expect(titles(page)).to_have_text(["zither"])
    assert recorded_files(takes / "idea-2") == before
    button(page, "Erase them now").click()
    button(page, "Erase").click()
    expect(titles(page)).to_have_count(0)
    assert not list((takes / ".deleted").iterdir())


def test_changes_by_hand_show_up_and_refusals_are_told(rig, tab, takes):
    page = open_library(tab, rig)
    expect(titles(page)).to_have_count(3)
    (takes / "idea").rename(takes / "新しい\u3000歌")
    shutil.rmtree(takes / "2026-03-03-120000")
    (takes / "zither" / "edits.json").write_text("{")
    (takes / "zither" / ".journal").touch()
    claim = Claim(takes / "zither")
    expect(titles(page)).to_have_text(["新しい\u3000歌", "zither"])
    expect(button(page, "Open zither")).to_contain_text("damaged")
    button(page, "Delete zither").click()
    expect(page.locator("#refusal")).to_contain_text("still being saved")
    claim.release()
    button(page, "Rename zither").click()
    type_in(page, "Name of the take", "Verse")
    expect(page.locator("#refusal")).to_contain_text("was not changed")
    expect(page.get_by_label("Name of the take")).to_have_value("Verse")


def test_every_one_of_many_takes_is_reached_and_none_is_read_twice(rig, tab, takes, monkeypatch):
    for number in range(200):
        shutil.copytree(takes / "zither", takes / f"copy {number}", copy_function=os.link)
    page = open_library(tab, rig)
    expect(page.locator("#take-count")).to_have_text("203 takes")
    assert titles(page).count() < 100
    while (count := titles(page).count()) < 203:
        titles(page).last.scroll_into_view_if_needed()
        expect(titles(page)).not_to_have_count(count)
    monkeypatch.setattr(catalogue, "read_listed", pytest.fail)
    assert len(catalogue.Catalogue(takes).newest_first()) == 203


def test_deleted_takes_are_kept_for_30_days(rig, takes):
    for name, days in (("idea", 29), ("zither", 31)):
        slot = takes / ".deleted" / trash.delete(takes / name)
        slot.rename(slot.with_name(str(time.time_ns() - days * 86_400 * 10**9)))
    assert json.loads(rig.get("/takes")[1])["deleted_count"] == 1
    assert [each["name"] for each in json.loads(rig.get("/deleted")[1])] == ["idea"]
