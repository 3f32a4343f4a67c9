"""Stored edits: what they do to a take's exports, and that nothing loses them."""

import csv
import json
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import mido
import pytest

from pitchwire.bridge.errors import UserError
from pitchwire.bridge.search.index import index_of
from pitchwire.bridge.takes.editing.edits_file import change_edits, read_edits
from pitchwire.bridge.takes.grid_file import SongGrid
from pitchwire.engine.rhythm.metre import Metre
from tests.support.command import notes_in, numbers_in, pitchwire
from tests.support.live_run import notes_held
from tests.support.stored_takes import TUNE, recorded_files, store_take


@pytest.fixture
def take(tmp_path):
    return store_take(tmp_path / "takes" / "idea")


def edit_notes(take, notes):
    change_edits(take, {"notes": {"recorded": notes}})


def converted(take, *flags, name="out.mid"):
    output = take.parent.parent / name
    result = pitchwire("convert", take, "-o", output, "--force", *flags)
    assert result.status == 0, result.err
    return output


def played(path):
    return [(round(each.start, 2), round(each.end, 2), each.pitch) for each in notes_in(path)]


def timed(path):
    now_s = 0
    return [(now_s := now_s + each.time, each) for each in mido.MidiFile(path)]


def test_convert_uses_the_edits_and_the_recording_is_untouched(take):
    before = recorded_files(take)
    new = {"start_s": 7.5, "end_s": 7.75, "number": 69, "velocity": 80}
    moved = {"start_s": 6.1, "end_s": 6.5}
    edit_notes(take, {"5000-60": {"number": 59}, "5500-62": {"is_deleted": True}})
    edit_notes(take, {"6000-64": moved, "new": new})
    change_edits(take, {"from_s": 4.5, "transpose": 2, "key": "G major", "name": "Chorus"})
    output = converted(take)
    assert played(output) == [(0.5, 0.9, 61), (1.6, 2.0, 66), (2.5, 2.9, 69), (3.0, 3.25, 71)]
    facts = {each.type: each for each in mido.MidiFile(output)}
    assert (facts["track_name"].name, facts["key_signature"].key) == ("Chorus", "A")
    assert numbers_in(converted(take, "--set", "transpose=-12")) == [47, 52, 55, 57]
    assert recorded_files(take) == before


def test_formats_that_show_the_pitch_use_them_too_and_other_settings_say_that_they_do_not(take):
    edit_notes(take, {"5000-60": {"number": 61}})
    change_edits(take, {"from_s": 5.0, "to_s": 6.0})
    rows = list(csv.DictReader(converted(take, name="out.csv").read_text().splitlines()))
    assert [(row["start_s"], row["midi_note"]) for row in rows] == [
        ("0.0000", "61"),
        ("0.5000", "62"),
    ]
    assert float(rows[0]["deviation_cents"]) == pytest.approx(-100, abs=5)
    result = pitchwire("convert", take, "--preset", "voice", "-o", take.parent / "afresh.mid")
    assert "edits.json was not used" in result.err
    assert numbers_in(take.parent / "afresh.mid") == [60, 62, 64, 67]


def test_the_grid_and_quantizing_are_stored_and_flags_come_first(tmp_path):
    notes = [(1.03, 1.55, 60), (1.58, 2.17, 62), (2.24, 2.75, 64)]
    take = store_take(tmp_path / "takes" / "idea", notes, grid=SongGrid(90, Metre(3, 4), 5))
    change_edits(take, {"transpose": 1})
    assert mido.MidiFile(converted(take)).tracks[0][1].numerator == 3
    change_edits(take, {"bpm": 100, "downbeat_s": 1.0, "from_s": 1.0, "quantize": "1/4"})
    assert played(converted(take)) == [(0, 0.6, 61), (0.6, 1.2, 63), (1.2, 1.8, 65)]
    assert "<per-minute>100<" in converted(take, name="out.musicxml").read_text()
    assert played(converted(take, "--bpm", 120))[1][0] == 0.5


def test_a_trimmed_take_ends_with_its_trim_whatever_its_tempo_does_later(take):
    beats_s = [5 + 0.5 * n + 0.01 * n * n for n in range(20)]
    change_edits(take, {"beats_s": beats_s, "from_s": 5.0, "to_s": 6.9})
    assert mido.MidiFile(converted(take)).length == pytest.approx(1.8, abs=0.01)


def test_a_note_takes_its_bend_along_and_an_added_one_has_none(tmp_path):
    bends = [(5.0, 0xE0, 0, 64), (5.2, 0xE0, 0, 96), (5.5, 0xE0, 0, 32)]
    take = store_take(tmp_path / "takes" / "idea", TUNE[:2], bends, midi_mode="bend")
    new = {"start_s": 3.0, "end_s": 3.5, "number": 69, "velocity": 80}
    edit_notes(take, {"5000-60": {"start_s": 1.0, "end_s": 1.8}, "new": new})
    wheel = [(round(s, 2), m.pitch) for s, m in timed(converted(take)) if m.type == "pitchwheel"]
    assert wheel == [(1.0, 0), (1.4, 4096), (3.0, 0), (5.5, -4096), (5.9, 0)]


def test_harmony_follows_the_quantized_melody_and_stays_out_of_the_score(tmp_path):
    chords = [
        (at_s, at_s + 0.4, root + up) for at_s, root in ((0.04, 60), (0.46, 62)) for up in (0, 4)
    ]
    take = store_take(tmp_path / "takes" / "idea", chords)
    change_edits(take, {"bpm": 120, "quantize": "1/4"})
    assert sorted(played(converted(take))) == [
        (0, 0.5, 60),
        (0, 0.5, 64),
        (0.5, 1, 62),
        (0.5, 1, 66),
    ]
    assert converted(take, name="out.musicxml").read_text().count("<pitch>") == 2


@pytest.mark.parametrize("seed", range(20))
def test_no_edits_leave_a_note_or_the_pedal_on_or_strike_a_key_that_is_down(tmp_path, seed):
    chance, pedal = random.Random(seed), [(5.1, 0xB0, 64, 127), (7.9, 0xB0, 64, 0)]
    take = store_take(tmp_path / "takes" / "idea", others=pedal, legato=bool(seed % 2))
    for name in ("5000-60", "6000-64", *"abcdef"):
        start_s, end_s = (chance.randrange(40, 80) / 10 for _ in range(2))
        fields = {"number": chance.choice([60, 62, 127]), "velocity": 1}
        edit_notes(take, {name: {"start_s": start_s, "end_s": end_s, **fields}})
    trim = {"from_s": chance.uniform(3, 6), "to_s": chance.uniform(6, 9), "transpose": seed}
    change_edits(take, trim | {"quantize": chance.choice([None, "1/4", "1/16t"]), "bpm": 97})
    messages = [each for _, each in timed(converted(take)) if not each.is_meta]
    assert not notes_held([each.bytes() for each in messages])
    assert [each.value for each in messages if each.is_cc(64)][-1] == 0
    for number in {each.note for each in messages if each.type == "note_on"}:
        kinds = [each.type for each in messages if getattr(each, "note", None) == number]
        assert kinds == ["note_on", "note_off"] * (len(kinds) // 2)


def test_find_searches_the_edited_notes(take):
    def lines():
        index = index_of(take.parent, pytest.fail)
        assert set(index.files) <= {"idea/corrected.mid"}
        return index.lines.notes["pitch"].tolist()

    assert lines() == [60, 62, 64, 67]
    (take / "converted-0123abcd.mid").write_bytes((take / "live.mid").read_bytes())
    edit_notes(take, {"6000-64": {"number": 65}})
    assert lines() == [60, 62, 65, 67]
    change_edits(take, {"to_s": 5.45})
    assert lines() == []


def test_an_edit_and_its_undoing_leave_no_trace(take):
    edit_notes(take, {"5000-60": {"number": 61}})
    edit_notes(take, {"5000-60": {"number": None}})
    assert json.loads((take / "edits.json").read_text()) == {"format": 1}


EDITING = """
import itertools, pathlib, sys
from pitchwire.bridge.takes.editing.edits_file import change_edits
for n in itertools.count():
    change_edits(pathlib.Path(sys.argv[1]), {"notes": {"recorded": {f"its {n}": {"number": 1}}}})
    print(n, flush=True)
"""


def test_two_writers_and_a_kill_lose_no_edit_that_was_saved(take):
    with subprocess.Popen([sys.executable, "-c", EDITING, take], stdout=subprocess.PIPE) as other:
        try:
            other.stdout.readline()
            with ThreadPoolExecutor(3) as pool:
                list(pool.map(lambda n: edit_notes(take, {f"our {n}": {"number": 2}}), range(20)))
        finally:
            other.kill()
        saved = [f"its {int(n)}" for n in [0, *other.stdout.read().split()]]
    edit_notes(take, {"last": {"number": 3}})
    assert read_edits(take)[1].notes.keys() >= {*saved, *(f"our {n}" for n in range(20)), "last"}


@pytest.mark.parametrize(
    ("patch", "words"),
    [
        ({"bpm": 5}, "20 to 999"),
        ({"bpm": float("nan")}, "cannot be nan"),
        ({"metre": "5/5"}, "3/4"),
        ({"transpose": 1.5}, "-48 to 48"),
        ({"from_s": 3, "to_s": 2}, "end after it begins"),
        ({"name": "a" * 201}, "200 characters"),
        ({"key": "H major"}, "F# minor"),
        ({"beats_s": [2, 1]}, "each later"),
        ({"conversion": {"id": "../../x"}}, "hexadecimal"),
        ({"notes": {"recorded": {"a": {"velocity": 0}}}}, "1 to 127"),
        ({"notes": {"recorded": 3}}, "table"),
        ({"colour": "red"}, "no edit"),
    ],
)
def test_a_bad_edit_is_refused_and_changes_nothing(take, patch, words):
    change_edits(take, {"transpose": 3})
    with pytest.raises(UserError, match=words):
        change_edits(take, patch)
    assert read_edits(take)[0] == {"format": 1, "transpose": 3}


@pytest.mark.parametrize(
    ("text", "words"), [('{"format": 2, "new": 1}', "newer pitchwire"), ("[", "damaged")]
)
def test_edits_that_cannot_be_read_are_named_and_left_as_they_are(take, text, words):
    (take / "edits.json").write_text(text)
    result = pitchwire("convert", take, "-o", take.parent / "out.mid")
    assert result.status == 1
    assert words in result.err
    with pytest.raises(UserError, match=words):
        change_edits(take, {"name": "Verse"})
    assert (take / "edits.json").read_text() == text
