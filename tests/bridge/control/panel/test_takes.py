"""Recording from the page, and the list of takes with its downloads."""

import json

import pytest
from playwright.sync_api import expect

from pitchwire.bridge.takes.recorder import recorder
from tests.support.command import numbers_in
from tests.support.panel_rig import LAN, PanelRig, show


@pytest.fixture
def rig(tmp_path):
    with PanelRig(reach=LAN, services=lambda session: [recorder(session, tmp_path / "in")]) as rig:
        yield rig


def test_a_take_is_recorded_listed_and_downloaded(rig, page):
    show(page, "Takes")
    page.click("#capture")
    expect(page.locator("#notice")).to_contain_text("nothing to capture")
    page.click("#record")
    expect(page.locator("#record")).to_have_text("Stop 0:00")
    rig.hear(60, 2, (0x90, 60, 100))
    expect(page.locator("#record")).to_have_text("Stop 0:02")
    page.click("#record")
    expect(page.locator("#notice")).to_contain_text("Saved", timeout=120_000)
    page.get_by_role("button", name="Open 2").click()
    expect(page.locator("#viewer-files a")).to_have_count(4)
    with page.expect_download() as download:
        page.click("text=Live MIDI")
    assert download.value.suggested_filename == f"{page.inner_text('#take-list b')}-live.mid"
    assert numbers_in(download.value.path()) == [60]
    expect(page.locator("#viewer-time")).to_have_text("0:00 / 0:02")
    expect(page.locator("#viewer-status")).to_have_text("0 notes")  # The rig's audio is silent.


def test_only_the_files_of_takes_are_handed_out(rig, tmp_path):
    takes, name = tmp_path / "in", "/takes/%3Cb%3E%20%7B%C3%A9%7D"
    take = takes / "<b> {é}"
    take.mkdir(parents=True)
    for folder in (tmp_path, takes, take):
        (folder / "live.mid").write_text(folder.name, "utf-8")
    (take / "diary.txt").touch()
    (take / "corrected.mid").symlink_to(tmp_path / "live.mid")
    (takes / "link").symlink_to(tmp_path)

    listed = json.loads(rig.get("/takes")[1])["takes"]
    assert [(each["name"], each["files"]) for each in listed] == [(take.name, ["live.mid"])]
    assert rig.get(f"{name}/live.mid") == (200, take.name.encode())
    assert rig.get(f"{name}/live.mid/score") == (
        422,
        b'Cannot read "live.mid": it is not a MIDI file.',
    )
    for path in ("/takes", f"{name}/live.mid", f"{name}/live.mid/score"):
        assert rig.get(path, has_token=False)[0] == 403
    for path in (
        *(f"/takes/{each}/live.mid" for each in ("..", "%2e%2e", ".", "link", "%00", "..%5C")),
        *(f"{name}/{each}" for each in ("corrected.mid", "diary.txt", "..%2F..%2Flive.mid")),
        f"/takes/{str(tmp_path).replace('/', '%2F')}/live.mid",
    ):
        assert rig.get(path)[0] == rig.get(f"{path}/score")[0] == 404, path
