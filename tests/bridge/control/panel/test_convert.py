"""Converting a file from the page, and opening its take."""

import http.client
import io
import json
import socket
import tomllib
from contextlib import contextmanager

import numpy as np
import pytest
import soundfile
from PIL import Image
from playwright.sync_api import expect

from pitchwire.bridge.batch import importing
from pitchwire.bridge.control.panel import uploads
from pitchwire.bridge.errors import UserError
from pitchwire.bridge.takes.recorder import recorder
from pitchwire.bridge.takes.settings_file import UNSET
from pitchwire.bridge.takes.staging import Staging, discard_abandoned
from tests.support import sounds
from tests.support.command import numbers_in
from tests.support.ffmpeg import needs_ffmpeg, video
from tests.support.live_run import wait_for
from tests.support.loudspeaker import is_silent, pitches_heard
from tests.support.panel_rig import LAN, PATIENCE_S, PanelRig, button, fits_every_width, show
from tests.support.take_rig import Take

NOTES = [57, 60, 64]
SOUND = sounds.phrase(NOTES, note_s=1.2, harmonics=[1])
NAME = '../<img src=x id="injected">\\1 해금' + "w" * 80 + ".wav"
COMPILING_MS = 120_000


@pytest.fixture
def takes(tmp_path):
    return tmp_path / "takes"


@pytest.fixture
def rig(takes):
    with PanelRig(reach=LAN, services=lambda session: [recorder(session, takes)]) as rig:
        yield rig


@pytest.fixture
def wav(tmp_path):
    return sounds.write(tmp_path / "a.wav", SOUND).read_bytes()


def choose(page, name, data):
    show(page, "Takes")
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    page.get_by_label("Convert a file").set_input_files(file)


@contextmanager
def post(rig, body, *, length=None, has_token=True, headers=""):
    """The connection, with `body` sent. It may claim to be longer."""
    token = rig.url.partition("#")[2] * has_token
    head = f"POST /takes?token={token}&name=a.wav HTTP/1.1\r\nHost: localhost\r\n"
    if "chunked" not in headers:
        headers += f"Content-Length: {length or len(body)}\r\n"
    with socket.create_connection(("127.0.0.1", rig.port), PATIENCE_S) as connection:
        connection.sendall(f"{head}{headers}\r\n".encode() + body)
        yield connection


def answer(connection):
    with http.client.HTTPResponse(connection) as response:
        response.begin()
        return response.status, response.read().decode()


def test_a_file_becomes_a_take_that_is_drawn_heard_and_downloaded(rig, page, takes, wav):
    rig.call(rig.session.set_parameters, {"transpose": 5})
    choose(page, NAME, wav)
    expect(page.get_by_role("progressbar")).to_be_visible()
    expect(page.locator("#conversions")).to_contain_text(
        'gave 3 notes with the preset "default"', timeout=COMPILING_MS
    )
    (folder,) = takes.iterdir()
    take, sent = Take(folder), [note + 5 for note in NOTES]
    assert [note.pitch for note in take.live] == [note.pitch for note in take.corrected] == sent
    assert folder.name.endswith("-converted")
    expect(page.locator("#take-list b")).to_have_text(NAME)

    button(page, "Show and play").press("Enter")
    wait_for(lambda: not is_silent(page))
    button(page, "Pause").press("Enter")
    page.keyboard.press("ArrowRight")
    assert float(page.get_by_role("slider", name="Playhead").input_value()) >= 1
    expect(page.locator("#viewer-status")).to_have_text("3 notes")
    expect(page.locator("#viewer-title")).to_have_text(NAME)
    expect(page.locator("#injected")).to_have_count(0)
    picture = Image.open(io.BytesIO(page.locator("#viewer-roll").screenshot())).convert("RGB")
    red, green, blue = np.asarray(picture, int)[40:, :-50].transpose(2, 0, 1)
    line, bars = np.argwhere(red > blue + 50), np.argwhere(green > red + 60)
    assert np.ptp(line, axis=0) == pytest.approx(np.ptp(bars, axis=0), abs=50)
    assert line.mean(axis=0) == pytest.approx(bars.mean(axis=0), abs=10)

    def fundamentals():
        return {round(pitch) for pitch in pitches_heard(page)} & {*NOTES, *sent}

    place = page.get_by_role("slider", name="Playhead")
    for part, wanted in (("Both", {57, 62}), ("Original", {57}), ("Notes", {62})):
        page.get_by_role("dialog").get_by_role("radio", name=part).check()
        place.press("Home")
        button(page, "Play").press("Enter")
        wait_for(lambda wanted=wanted: fundamentals() == wanted)
        button(page, "Pause").press("Enter")
        wait_for(lambda: is_silent(page))
    assert float(place.input_value()) > 0
    place.fill("3")
    button(page, "Play").press("Enter")
    wait_for(lambda: fundamentals() == {69})
    with page.expect_download() as download:
        page.get_by_role("dialog").get_by_text("Corrected MIDI").click()
    assert numbers_in(download.value.path()) == sent
    assert fits_every_width(page)
    page.keyboard.press("Escape")
    assert fits_every_width(page)


@needs_ffmpeg
def test_a_dropped_video_names_its_track_and_offers_the_others(page, takes, tmp_path):
    tracks = [sounds.write(tmp_path / f"{n}.wav", sounds.phrase([n, n + 2])) for n in (57, 69)]
    drop = """(bytes) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([Uint8Array.from(bytes)], "screen.mp4"));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }"""
    page.evaluate(drop, list(video(tmp_path / "a.mp4", *tracks).read_bytes()))
    expect(page.locator("#conversions")).to_contain_text("track 1 was", timeout=COMPILING_MS)
    button(page, "Use track 2").click()
    expect(page.locator("#conversions")).to_contain_text("track 2 was")
    found = [numbers_in(take / "corrected.mid") for take in sorted(takes.iterdir())]
    assert found == [[57, 59], [69, 71]]


def test_a_bad_file_gets_its_cause_and_leaves_nothing(rig, page, takes, wav, tmp_path):
    problem = page.locator("#conversions .problem").last
    choose(page, "diary.wav", b"Dear diary,\n" * 99)
    expect(problem).to_contain_text('"diary.wav" is not')
    assert not any(takes.iterdir())

    with (tmp_path / "huge.wav").open("wb") as file:
        file.truncate(uploads.MOST_UPLOAD_BYTES + 1)
    page.get_by_label("Convert a file").set_input_files(tmp_path / "huge.wav")
    expect(problem).to_contain_text("too big: the limit is 2 GB")
    page.reload()
    expect(page.locator("#conversions .problem")).to_contain_text(["diary.wav", "huge.wav"])
    button(page, "Clear").first.click()
    expect(page.locator("#conversions li")).to_have_count(1)

    with post(rig, wav[:9999], length=len(wav)):
        wait_for(lambda: [each.stat().st_size for each in takes.glob("*/upload")] == [9999])
        expect(page.locator("#conversions")).to_contain_text('Sending "a.wav"')
        assert json.loads(rig.get("/takes")[1])["takes"] == []
    expect(problem).to_contain_text('"a.wav" was cut off')
    assert not any(takes.iterdir())

    choose(page, "a.wav", wav)
    expect(page.locator("#conversions")).to_contain_text("Converting")
    button(page, "Cancel").click()
    expect(page.locator("#conversions")).to_contain_text("Cancelled")
    wait_for(lambda: not any(takes.iterdir()))


def test_an_upload_needs_the_token_and_the_origin_and_keeps_to_its_limits(rig, takes, monkeypatch):
    for options in ({"has_token": False}, {"headers": "Origin: http://site.example\r\n"}):
        with post(rig, b"x", **options) as connection:
            assert answer(connection)[0] == 403
    with post(rig, b"x", length=uploads.MOST_UPLOAD_BYTES + 1) as connection:
        assert answer(connection)[0] == 413
    assert not takes.exists()

    monkeypatch.setattr(uploads, "MOST_UPLOAD_BYTES", 100)
    monkeypatch.setattr(uploads, "_STALL_S", 0.2)
    with post(rig, b"ff\r\n" + bytes(255), headers="Transfer-Encoding: chunked\r\n") as connection:
        assert "too big" in answer(connection)[1]
    with post(rig, b"x", length=50) as connection:
        assert "cut off" in answer(connection)[1]
    assert not any(takes.iterdir())


def test_a_takes_folder_that_cannot_be_written_is_named(rig, takes):
    takes.write_text("In the way.")
    with post(rig, b"x") as connection:
        assert f'Cannot save "a.wav" in "{takes}"' in answer(connection)[1]


def test_quitting_or_being_killed_leaves_no_upload(takes, wav):
    with (
        PanelRig(services=lambda session: [recorder(session, takes)]) as rig,
        post(rig, wav) as sent,
    ):
        assert answer(sent)[0] == 202
    assert not any(takes.iterdir())
    running, killed = Staging(takes), Staging(takes)
    running.open()
    killed.folder.mkdir()
    killed.upload.touch()
    discard_abandoned(takes)
    assert list(takes.iterdir()) == [running.folder]
    running.discard()


def imported(folder, data):
    (folder / "upload").write_bytes(data)
    upload = importing.Upload(folder / "upload", "mine.x", None, UNSET, "2026-03-01T20:15:00")
    return importing.import_upload(upload, lambda _: None)


@pytest.mark.parametrize(
    ("data", "cause"), [(b"", "is empty"), (b"#EXTM3U\n#EXTINF:1,\na.wav\n", "is a playlist")]
)
def test_an_error_calls_the_file_by_the_users_name(tmp_path, data, cause):
    with pytest.raises(UserError, match=f'^"mine.x" {cause}'):
        imported(tmp_path, data)


def test_sound_past_the_limit_of_length_is_refused(tmp_path, wav, monkeypatch):
    monkeypatch.setattr(importing, "LONGEST_HOURS", 2 / 3600)
    with pytest.raises(UserError, match="longer than the limit"):
        imported(tmp_path, wav)


def test_a_cut_file_is_warned_of_and_one_over_full_scale_is_not_clipped(tmp_path):
    hot = sounds.write(tmp_path / "a.wav", 20 * SOUND, subtype="FLOAT").read_bytes()
    (warning,) = imported(tmp_path, hot[:-4000]).warnings
    assert warning.startswith('"mine.x" is cut off')
    audio = soundfile.read(tmp_path / "audio.wav")[0]
    assert np.allclose(audio, SOUND[: len(audio)] / SOUND.max(), atol=1e-3)
    assert tomllib.loads((tmp_path / "settings.toml").read_text())["source"] == "mine.x"
