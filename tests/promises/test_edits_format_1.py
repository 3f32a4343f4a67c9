"""Edits and deleted takes in format 1. The files in edits_format_1/ are never edited."""

import json
import shutil
import time
from pathlib import Path

import mido
import pytest

from tests.support.command import notes_in, pitchwire
from tests.support.editor_rig import panel_on

STORED = Path(__file__).with_name("edits_format_1")
TAKE = Path(__file__).with_name("format_2") / "take"


def edited_take(folder, edits):
    shutil.copytree(TAKE, folder)
    return shutil.copytree(STORED / edits, folder, dirs_exist_ok=True)


def converted(tmp_path, edits):
    output = tmp_path / "out.mid"
    assert pitchwire("convert", edited_take(tmp_path / "take", edits), "-o", output).status == 0
    return notes_in(output), {each.type: each for each in mido.MidiFile(output)}


def test_mended_notes_keep_their_trim_key_tempo_and_name(tmp_path):
    notes, facts = converted(tmp_path, "mended")
    assert [(each.start, each.end, each.pitch, each.velocity) for each in notes] == [
        pytest.approx(note, abs=0.003)
        for note in (
            (0.032, 0.192, 67, 102),  # Retuned.
            (0.4, 0.6, 73, 90),  # Added, in place of one that was deleted.
            (0.704, 0.78, 64, 102),  # Split.
            (0.78, 0.856, 64, 70),
            (1.2, 1.4, 67, 102),  # Moved and resized.
            (1.504, 1.656, 71, 102),
        )
    ]
    assert (facts["key_signature"].key, facts["time_signature"].numerator) == ("D", 4)
    assert mido.tempo2bpm(facts["set_tempo"].tempo) == pytest.approx(100)
    assert "후렴 2".encode() in (tmp_path / "out.mid").read_bytes()


def test_a_second_conversion_keeps_its_own_edits_beats_and_swing(tmp_path):
    notes, facts = converted(tmp_path, "converted")
    assert [each.pitch for each in notes] == [72, 76, 79, 74, 77, 83]
    starts_s = [0.002, 0.376, 0.684, 1.062, 1.402, 1.842]
    assert [each.start for each in notes] == pytest.approx(starts_s, abs=0.003)
    assert facts["time_signature"].numerator == 3


def test_the_library_shows_the_name_the_star_the_preset_and_a_deleted_take(tmp_path):
    edited_take(tmp_path / "kept", "mended")
    edited_take(tmp_path / ".deleted" / str(time.time_ns()) / "dropped", "converted")
    with panel_on(tmp_path) as rig:
        (kept,) = json.loads(rig.get("/takes")[1])["takes"]
        (dropped,) = json.loads(rig.get("/deleted")[1])
    assert (kept["title"], kept["is_starred"], kept["bpm"]) == ("후렴 2", True, 100)
    assert (dropped["name"], dropped["preset"]) == ("dropped", "octave")
