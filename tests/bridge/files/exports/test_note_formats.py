import csv
from xml.etree import ElementTree

import matplotlib.image
import numpy as np
import parselmouth
import pytest
from parselmouth.praat import call

from pitchwire.bridge.files.exports.export import Heading, Passage
from pitchwire.bridge.files.exports.formats import FORMATS, format_named, format_of
from pitchwire.bridge.files.exports.writer import open_exports
from pitchwire.engine.events import Note
from pitchwire.engine.settings import Settings

NOTES = [Note(0.1, 0.5, 57, 90, 220.0, 0.05), Note(0.5, 0.9, 61, 70, 280.0)]
FRAMES = np.rec.fromrecords(
    [(time_s, 220.0, 0.9, True, -20.0) for time_s in np.arange(0.1, 0.5, 0.004)],
    names="time_s,hz,confidence,voiced,level_db",
)


def export(path, notes=NOTES, frames=FRAMES, **heading):
    with open_exports(
        {path: format_of(path)}, Heading(48_000, **heading), overwrite=False
    ) as files:
        files[0].add(Passage([], notes[:1], frames))
        files[0].add(Passage([], notes[1:], frames[:0]))
        files[0].finish(1.0)
    return path


def tiers_as_praat_reads_them(path):
    grid = parselmouth.read(str(path))
    questions = ("Get start time of interval", "Get end time of interval", "Get label of interval")
    return {
        call(grid, "Get tier name", tier): [
            tuple(call(grid, question, tier, index + 1) for question in questions)
            for index in range(call(grid, "Get number of intervals", tier))
        ]
        for tier in (1, 2)
    }


def test_praat_reads_notes_and_transitions(tmp_path):
    assert tiers_as_praat_reads_them(export(tmp_path / "a.TextGrid")) == {
        "notes": [(0, 0.1, ""), (0.1, 0.5, "A3"), (0.5, 0.9, "C#4"), (0.9, 1, "")],
        "transitions": [(0, 0.45, ""), (0.45, 0.5, "A3>C#4"), (0.5, 1, "")],
    }


def test_praat_reads_notes_that_overlap_vanish_or_outlast_the_sound(tmp_path):
    spans = [(-0.01, 0.6), (0.5, 0.7), (0.7, 0.7000001), (0.7000002, 1.2)]
    path = export(tmp_path / "a.textgrid", [Note(*span, 57, 90, 220.0) for span in spans])
    assert tiers_as_praat_reads_them(path) == {
        "notes": [(0, 0.6, "A3"), (0.6, 0.7, "A3"), (0.7, 1.2, "A3")],
        "transitions": [(0, 1.2, "")],
    }


def test_csv_measures_cents_from_the_reference_pitch_before_transposing(tmp_path):
    note = Note(0.1, 0.5, 81, 90, 415 * 2 ** (10 / 1200), 0.05)
    path = export(tmp_path / "a.csv", [note], settings=Settings(a4_hz=415, transpose=12))
    [row] = csv.DictReader(path.read_text().splitlines())
    assert row.pop("name") == "A5"
    assert {column: float(cell) for column, cell in row.items()} == {
        "start_s": 0.1,
        "end_s": 0.5,
        "duration_s": 0.4,
        "midi_note": 81,
        "velocity": 90,
        "pitch_hz": 417.404,
        "deviation_cents": 10,
        "transition_s": 0.05,
    }


def test_audacity_labels(tmp_path):
    text = export(tmp_path / "a.txt").read_text()
    assert text == "0.100000\t0.500000\tA3\n0.500000\t0.900000\tC#4\n"


def test_svg_has_the_notes_and_its_title_as_text(tmp_path):
    title = r"노래 <b> & $\frac$"
    drawing = ElementTree.parse(export(tmp_path / "a.svg", title=title)).getroot()
    assert {title, "A3", "C#4"} <= set(drawing.itertext())
    assert len(drawing.findall(".//*[@id='notes']/{*}path")) == len(NOTES)


@pytest.mark.filterwarnings("error")
def test_png_draws_the_curve_inside_its_transposed_note(tmp_path):
    notes = [NOTES[0]._replace(number=69)]
    path = export(tmp_path / "a.png", notes, title="노래", settings=Settings(transpose=12))
    red, _, blue, _ = np.moveaxis(matplotlib.image.imread(path)[60:], -1, 0)  # Below the legend.
    curve_rows, note_rows = np.nonzero(red - blue > 0.4)[0], np.nonzero(blue - red > 0.2)[0]
    assert note_rows.min() < curve_rows.min() <= curve_rows.max() < note_rows.max()


@pytest.mark.parametrize("kind", FORMATS, ids=lambda kind: kind.name)
def test_each_format_answers_to_its_names_and_takes_an_empty_recording(tmp_path, kind):
    path = tmp_path / f"a{kind.extensions[0].upper()}"
    assert format_of(path) is format_named(kind.name) is format_named(kind.extensions[0]) is kind
    assert export(path, [], FRAMES[:0]).exists()
