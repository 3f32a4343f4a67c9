"""What a take holds, and that its files line up."""

import dataclasses
import random
import shutil
import tracemalloc

import numpy as np
import pytest
import soundfile

from pitchwire.bridge.errors import UserError
from pitchwire.bridge.takes import finishing, wave_file
from pitchwire.bridge.takes.folder import Claim, abandoned
from pitchwire.engine.midi.routing import Routing
from tests.support import sounds
from tests.support.command import numbers_in, pitchwire
from tests.support.take_rig import Studio, Take

RATE_HZ = 16_000
ON, OFF = (0x90, 60, 100), (0x80, 60, 64)


@pytest.fixture
def studio(tmp_path):
    return Studio(tmp_path)


def click(studio, **report):
    """0.1 s, with a click and a note-on at the same sample."""
    audio, at = sounds.silence(0.1, studio.rate_hz), studio.rate_hz // 20
    audio[at] = 0.9
    studio.hear(audio, [(at, ON), (at + 99, OFF)], **report)


def assert_clicks_meet_notes(take, times_s):
    assert [note.start for note in take.live] == pytest.approx(times_s, abs=0.001)
    for time_s in times_s:
        start = round((time_s - 0.04) * take.rate_hz)
        around = soundfile.read(take.folder / "audio.wav", take.rate_hz // 12, start)[0]
        assert (start + np.argmax(around)) / take.rate_hz == pytest.approx(time_s, abs=0.0002)


def test_the_audio_is_the_input_and_the_midi_is_what_convert_gives(studio, tmp_path):
    audio = sounds.phrase([57, 60, 64], RATE_HZ)
    studio.record()
    studio.play(audio)
    take = studio.stop()
    assert np.abs(take.audio() - audio).max() < 2**-23
    assert [note.pitch for note in take.corrected] == [57, 60, 64]
    assert [note.start for note in take.corrected] == pytest.approx([0.1, 0.5, 0.9], abs=0.02)
    for timing in ("live", "corrected"):
        again = tmp_path / f"{timing}.mid"
        assert pitchwire("convert", take.folder, "--timing", timing, "-o", again).status == 0
        assert again.read_bytes() == (take.folder / again.name).read_bytes()


def test_files_line_up_after_an_hour_in_flat_memory(tmp_path, no_engine):
    studio, rest = Studio(tmp_path, 11_025), sounds.silence(10, 11_025)
    studio.record()
    tracemalloc.start()
    used = []
    for _ in range(360):
        studio.hear(rest, [(0, (0xE0, 0, 64))] * 20)
        used.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    click(studio)
    assert_clicks_meet_notes(studio.stop(), [3600.05])
    assert used[-1] - used[30] < 100_000
    shutil.rmtree(studio.folder)


def test_every_kind_of_gap_keeps_its_place(studio, no_engine):
    studio.record()
    click(studio)
    click(studio, lost_s=0.003)  # Too short for the clock to tell.
    click(studio, lost_s=0.5)
    click(studio, is_delivered=False)
    click(studio)
    studio.open_input(RATE_HZ, after_s=2)
    click(studio)
    studio.open_input(44_100, after_s=1)
    for _ in range(100):
        click(studio)
    take = studio.stop()
    assert_clicks_meet_notes(take, [0.05, 0.15, 0.75, 0.95, 3.05, *(4.15 + np.arange(100) / 10)])
    lengths_s = [gap["length_s"] for gap in take.settings["gap"]]
    assert lengths_s == pytest.approx([0, 0.5, 0.1, 2, 1], abs=1e-4)


def test_a_note_ends_where_its_audio_process_died_or_the_midi_process_released_it(
    studio, no_engine
):
    half = sounds.silence(0.5, RATE_HZ)
    studio.record()
    studio.hear(half, [(0, ON)])
    studio.open_input(RATE_HZ, after_s=1)
    studio.hear(half, [(0, ON)])
    studio.timeline.released([bytes((0x80, 60, 0))])
    studio.hear(half)
    studio.hear(half, [(0, OFF)])
    assert [(note.start, note.end) for note in studio.stop().live] == [(0, 0.5), (1.5, 2)]


@pytest.mark.parametrize("mode", ["notes", "bend", "mpe"])
def test_a_take_begun_and_ended_in_mid_note_has_the_note_and_its_bend_range(tmp_path, mode):
    studio = Studio(tmp_path, midi_mode=mode, bend_range=7)
    audio = np.append(sounds.silence(0.2, RATE_HZ), sounds.tone(62.2, 4, RATE_HZ))
    studio.play(audio[:RATE_HZ])
    studio.record()
    studio.play(audio[RATE_HZ : 4 * RATE_HZ])
    take = studio.stop()
    for (note,) in (take.live, take.corrected):
        assert (note.pitch, note.start, note.end) == pytest.approx((62, 0, 3), abs=0.05)
    before = take.messages[: [message[0] >> 4 for message in take.messages].index(9)]
    entering = [list(message) for message in Routing.of(studio.controls.settings).entering()]
    assert all(message in before for message in entering)
    assert any(message[0] >> 4 == 0xE for message in before) == (mode != "notes")


def test_changes_are_kept_and_convert_builds_on_them(studio, tmp_path):
    studio.record()
    studio.play(sounds.phrase([57], RATE_HZ))
    settings = studio.controls.settings.changed({"transpose": 12})
    studio.controls = dataclasses.replace(studio.controls, settings=settings, preset='"高"')
    studio.play(sounds.phrase([57], RATE_HZ))
    take = studio.stop()
    assert take.settings["format"] == 2
    assert take.settings["change"] == [{"at_s": 0.5, "preset": '"高"', "transpose": 12}]
    assert [note.pitch for note in take.corrected] == [57, 69]

    out = tmp_path / "out"
    for flags, numbers in (
        (["--set", "midi_mode=bend"], [57, 69]),
        (["--set", "transpose=-1"], [56, 56]),
        (["--preset", "voice"], [57, 57]),
        (["--format", "midi,pitch,csv,textgrid,audacity,svg"], [57, 69]),
    ):
        assert pitchwire("convert", take.folder, "--out-dir", out, "--force", *flags).status == 0
        assert numbers_in(out / f"{take.folder.name}.mid") == numbers
    assert len(list(out.glob(f"{take.folder.name}.*"))) == 6

    for text, cause in (("format = 3", "newer pitchwire"), ("change = [1]", "damaged")):
        (take.folder / "settings.toml").write_text(text)
        assert cause in pitchwire("convert", take.folder).err


def test_takes_of_one_second_get_a_folder_each(studio, no_engine):
    names = []
    for _ in range(3):
        studio.record()
        click(studio)
        names.append(studio.stop().folder.name)
    assert names == ["2026-03-01-201500", "2026-03-01-201500-2", "2026-03-01-201500-3"]


@pytest.mark.parametrize(("rate_hz", "most_mb"), [(8_000, 3), (384_000, 94)])
def test_capture_keeps_two_minutes_and_writes_nothing_unasked(
    tmp_path, no_engine, rate_hz, most_mb
):
    studio, second = Studio(tmp_path, rate_hz), np.full(rate_hz, 0.25, np.float32)
    for number in range(125):
        studio.hear(second, {0: [(0, ON)], 7: [(0, OFF)]}.get(number, []))
    assert sum(len(each.pcm) for each in studio.capture.chunks) < most_mb * 1e6
    assert not list(tmp_path.iterdir())
    take = studio.save_capture()
    assert take.length_s == 120
    assert set(take.audio(119)) == {0.25}
    assert [(note.start, note.end) for note in take.live] == [(0, 2)]
    shutil.rmtree(take.folder)


def test_a_take_that_is_cut_or_damaged_anywhere_is_made_whole(studio, tmp_path, no_engine):
    studio.record()
    for lost_s in (None, 0.2, None):
        click(studio, lost_s=lost_s)
    source, dice = studio.close(), random.Random(1)
    (source / ".reserve").unlink()
    for number in range(60):
        folder = shutil.copytree(source, tmp_path / str(number))
        journal = bytearray((folder / ".journal").read_bytes())
        for _ in range(number % 6):
            journal[dice.randrange(9, len(journal))] = dice.choice(b'0919-e"[]{},\n\xff')
        (folder / ".journal").write_bytes(journal[: dice.randrange(2 * len(journal))])
        audio = (folder / "audio.wav").read_bytes()
        audio = audio[: dice.randrange(len(audio) if number % 10 else 80)]
        (folder / "audio.wav").write_bytes(audio)
        if finishing.finish(folder):
            assert Take(folder).length_s == pytest.approx(len(audio) / 3 / RATE_HZ, abs=0.002)
        else:
            assert len(audio) < 90
            assert not list(folder.iterdir())


def test_an_open_take_and_a_newer_one_are_left_alone(studio, tmp_path):
    studio.record()
    click(studio)
    claim = Claim(studio.close())
    assert not abandoned(tmp_path)
    claim.release()
    (claim,) = abandoned(tmp_path)
    claim.release()
    (claim.folder / ".journal").write_text('["take",3]\n')
    with pytest.raises(UserError, match="newer pitchwire"):
        finishing.finish(claim.folder)


def test_audio_past_four_gigabytes_is_readable(tmp_path):
    path, samples = tmp_path / "long.wav", 2**31
    path.write_bytes(wave_file.header(48_000))
    wave_file.seal(path, 48_000, samples)  # The file is sparse.
    assert soundfile.info(path).frames == samples
    path.unlink()
