"""Takes that are made while a DAW's clock runs. Its jitter is 2 ms, and the sound card drifts."""

import random
import shutil
from pathlib import Path

import numpy as np
import pytest

from pitchwire.bridge.errors import UserError
from pitchwire.bridge.takes import finishing, front, journal
from pitchwire.bridge.takes.grid_file import read_grid
from tests.support.song_rig import OnGrid, Song, record
from tests.support.take_rig import Take

BUDGET_MS = 20
GRID_BUDGET_MS = 10  # The other half is left for the tracker.


@pytest.fixture
def taken(tmp_path):
    def take(song, button_s, **conditions):
        folder = record(tmp_path, song, button_s, **conditions)
        finishing.finish(folder)
        assert_the_audio_meets_the_midi(Take(folder))
        return OnGrid(folder)

    return take


def assert_the_audio_meets_the_midi(take):
    is_sounding = np.abs(take.audio()) > 0.01
    for note in take.live[1:]:
        start = round((note.start - 0.02) * take.rate_hz)
        assert is_sounding[start:].argmax() / take.rate_hz == pytest.approx(0.02, abs=0.007)


def worst_ms(take, song, **how):
    return np.abs(take.errors_ms(song.notes, **how)).max()


def test_a_take_begins_on_the_last_bar_line_with_what_was_played_since(taken):
    song = Song().wait(1).start().play(28, 96)
    take = taken(song, 1 + 2 * 2.5 + 0.85)
    assert {name: take.settings[name] for name in ("bpm", "metre", "first_bar")} == {
        "bpm": 96,
        "metre": "4/4",
        "first_bar": 3,
    }
    assert take.tempos == [(0, 96)]
    assert take.notes[0][0] == pytest.approx(0.25, abs=0.03)
    assert worst_ms(take, song) < BUDGET_MS


@pytest.mark.parametrize("seed", range(6))
def test_a_steady_tempo_is_one_value_and_a_change_is_another(taken, no_engine, seed):
    dice = random.Random(seed)
    bpm, other = dice.sample([60, 72.5, 96, 120, 133, 174], 2)
    metre = dice.choice(["4/4", "3/4", "6/8", "5/4", "7/8"])
    beats = dice.randrange(24, 32)
    song = Song().wait(0.5).start().play(beats, bpm).play(16, other)
    take = taken(song, dice.uniform(1, 4), seed=seed, metre=metre)
    assert take.metre == metre
    assert [bpm for _, bpm in take.tempos] == pytest.approx([bpm, other], abs=0.06)
    assert worst_ms(take, song) < GRID_BUDGET_MS


def test_a_ramp_dropouts_and_lost_ticks_move_no_note(taken, no_engine):
    song = Song().wait(0.5).start().play(8, 100).play(16, 100, 150).play(4, 150)
    for lost in (1, 2, 1, 60):
        song.play(lost / 24, 150, is_sent=False).play(6 - lost / 24, 150)
    take = taken(song, 1)
    assert worst_ms(take, song) < GRID_BUDGET_MS
    song = Song().wait(0.5).start().play(40, 100)
    assert worst_ms(taken(song, 1, dropouts_s=[5, 9, 15]), song) < BUDGET_MS


@pytest.mark.parametrize("by_transport", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_a_server_that_stalls_leaves_the_tempo_steady(taken, no_engine, by_transport, seed):
    dice, song = random.Random(seed), Song().wait(0.5).start().play(9.5, 180)
    stalls = [(dice.uniform(0.4, song.now_s), dice.uniform(0.005, 0.045)) for _ in range(8)]
    exact = {"jitter_s": 0, "latency_s": 0, "by_transport": by_transport}
    take = taken(song, 0.1, seed=seed, stalls=stalls, **exact)
    assert take.tempos == [(0, pytest.approx(180, abs=0.01))]
    assert worst_ms(take, song) < GRID_BUDGET_MS


def test_a_loop_of_whole_bars_keeps_one_tempo_and_counts_on(taken, no_engine):
    song = Song(every=12).wait(0.5).jump(16).go_on().play(8, 110)
    song.jump(16).play(8, 110).stop().jump(16).go_on().play(8, 110)
    take = taken(song, 1)
    assert (take.settings["first_bar"], len(take.tempos)) == (5, 1)
    assert [at for at, _ in take.notes] == pytest.approx(np.arange(48) / 2, abs=0.015)


@pytest.mark.parametrize("seed", range(8))
def test_no_jump_or_stop_loses_a_note_or_its_place_in_the_bar(taken, no_engine, seed):
    """But for the beat or two around each, in which the bars are made to meet."""
    dice, song = random.Random(seed), Song().wait(0.5).start()
    for _ in range(4):
        bpm = dice.choice([80, 120, 160])
        song.play(1, bpm, is_played=False).play(dice.randrange(12, 24) / 4, bpm)
        song.play(2, bpm, is_played=False)
        if pause_s := dice.choice([0, 0, 0.1, 1, 4]):
            song.stop().wait(pause_s)
        if not pause_s or dice.random() < 0.5:
            song.jump(dice.randrange(200) / 4)
        song.go_on()
    take = taken(song, 0.1, seed=seed, metre=dice.choice(["4/4", "3/4", "7/8"]))
    assert len(take.notes) == len(song.notes)
    assert worst_ms(take, song, counts_bars=False) < GRID_BUDGET_MS


def test_a_take_goes_on_at_the_last_tempo_when_the_clock_vanishes(taken, no_engine):
    song = Song().wait(0.5).start().play(12, 90).play(12, 90, is_sent=False)
    take = taken(song, 1)
    assert take.tempos == [(0, pytest.approx(90))]
    assert worst_ms(take, song) < GRID_BUDGET_MS


@pytest.mark.parametrize("button_s", [0.1, None])
def test_the_wait_for_the_daw_is_left_out_unless_something_was_played(taken, no_engine, button_s):
    song = Song().wait(7.3).start().play(16, 120).stop().wait(2)
    take = taken(song, button_s)
    assert (take.settings["first_bar"], len(take.notes)) == (1, len(song.notes))
    assert worst_ms(take, song) < GRID_BUDGET_MS

    song = Song(every=24).wait(3.3).play(4, 120, is_sent=False).start().play(16, 120)
    take = taken(song, button_s)
    assert take.settings["first_bar"] < 1
    assert np.diff([at for at, _ in take.notes]) == pytest.approx([1] * 19, abs=0.02)


def test_a_full_capture_is_padded_to_its_bar_line(taken, no_engine):
    song = Song(every=96).start().play(230, 100)
    take = taken(song, None)
    assert 120 < take.settings["duration_s"] < 122.4
    assert worst_ms(take, song) < GRID_BUDGET_MS


def test_a_clock_that_ran_before_the_take_gives_it_no_grid(tmp_path, no_engine):
    song = Song().start().play(4, 96).stop().wait(1).play(4, 96)
    finishing.finish(folder := record(tmp_path, song, 3))
    assert read_grid(folder) is None
    assert "first_bar" not in Take(folder).settings


def files_of(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("owner", "step"),
    [(journal, "note_cut"), (Path, "replace"), (finishing._Finishing, "_write_settings")],
)
def test_a_kill_while_it_is_cut_changes_nothing(tmp_path, no_engine, monkeypatch, owner, step):
    folder = record(tmp_path / "killed", Song().wait(0.5).start().play(12, 120), 3.7)
    whole = shutil.copytree(folder, tmp_path / folder.name)
    finishing.finish(whole)
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(owner, step, lambda *_: exit())
        finishing.finish(folder)
    finishing.finish(folder)
    assert files_of(folder) == files_of(whole)


def test_with_no_room_to_cut_it_the_take_says_where_its_bar_line_is(
    tmp_path, no_engine, monkeypatch
):
    def fill_up(*_):
        raise OSError

    monkeypatch.setattr(front.shutil, "copyfileobj", fill_up)
    finishing.finish(folder := record(tmp_path, Song().wait(0.5).start().play(12, 120), 3.7))
    assert Take(folder).settings["first_bar_s"] == pytest.approx(2.5, abs=0.005)
    assert read_grid(folder).position(3.5) == pytest.approx(2, abs=0.01)


def test_a_damaged_clock_never_costs_the_take(tmp_path, no_engine):
    song = Song().wait(0.2).start().play(3, 120).jump(9).play(3, 120)
    source, dice = record(tmp_path, song, 0.5), random.Random(2)
    (source / ".reserve").unlink()
    lines = (source / ".journal").read_bytes().splitlines(keepends=True)
    for number in range(40):
        folder, damaged = shutil.copytree(source, tmp_path / str(number)), list(lines)
        for index in dice.sample(range(len(lines)), 1 + number):
            if lines[index].startswith(b'["clock'):
                damaged[index] = text = bytearray(lines[index])
                text[dice.randrange(9, len(text) - 1)] = dice.choice(b"019e-")
        (folder / ".journal").write_bytes(b"".join(damaged))
        finishing.finish(folder)
        assert len(Take(folder).live) >= sum(note.time_s > 0.5 for note in song.notes)
        read_grid(folder)


@pytest.mark.parametrize(
    "text",
    ["bpm = 0", "bpm = nan", 'bpm = "fast"', 'bpm = 90\nmetre = "4/5"', "bpm = 90\ntempo = 3",
     "bpm = 90\nduration_s = inf", "bpm = 90\n[[tempo]]\nbeat = -1\nbpm = 90"],
)  # fmt: skip
def test_a_grid_that_was_edited_wrongly_is_named(tmp_path, text):
    (tmp_path / "settings.toml").write_text(text)
    with pytest.raises(UserError, match=r"settings\.toml: Its grid is damaged"):
        read_grid(tmp_path)
