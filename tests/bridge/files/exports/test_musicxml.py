import io

import music21
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pitchwire.bridge.files.exports.musicxml import write_musicxml
from pitchwire.bridge.presets import PresetLibrary
from pitchwire.engine import Settings
from pitchwire.engine.events import Note
from pitchwire.engine.notation.instruments import instrument_of
from pitchwire.engine.notation.sheet import lead_sheet
from pitchwire.engine.rhythm.grid import BeatGrid
from pitchwire.engine.rhythm.metre import Metre
from pitchwire.engine.rhythm.quantize import Quantize
from tests.support.rhythms import GRACE, ODE, ROW, played, written


def score_of(notes, metre="4/4", downbeat_s=0.7, preset="", quantize=None, title="A tune"):
    grid, file = BeatGrid.steady(100, Metre.parse(metre), downbeat_s), io.BytesIO()
    write_musicxml(file, lead_sheet(notes, grid, Settings(), preset, quantize), title)
    return music21.converter.parseData(file.getvalue().decode(), format="musicxml")


def part_of(*args, **options):
    [part] = score_of(*args, **options).parts
    return part


def text_of(part):
    """Each bar's lengths, with r for a rest and ~ for a tie."""

    def word(each):
        tie = "~" if each.tie and each.tie.type != "stop" else ""
        return f"{'r' * each.isRest}{each.quarterLength}{tie}".replace(".0", "")

    return " | ".join(" ".join(map(word, bar.notesAndRests)) for bar in part["Measure"])


@pytest.mark.parametrize(
    ("tune", "metre", "pickup", "sharps"),
    [(ODE, "4/4", 0, 2), (GRACE, "3/4", 1, 1), (ROW, "6/8", 0, 0)],
)
def test_a_played_tune_is_read_back_as_it_was_written(tune, metre, pickup, sharps):
    part = part_of(played(tune, jitter_s=0.02), metre, 0.7 + 0.6 * pickup)
    notes = part.stripTies().flatten().notesAndRests
    assert [(each.offset, each.quarterLength, each.pitch.midi) for each in notes] == written(tune)
    first = part["Measure"][0]
    assert (first.timeSignature.ratioString, first.keySignature.sharps) == (metre, sharps)
    assert (first.number, bool(first.paddingLeft)) == (1 - pickup, bool(pickup))
    assert part["MetronomeMark"][0].getQuarterBPM() == pytest.approx(100, abs=0.8)
    assert not part["Voice"]


@pytest.mark.parametrize(
    ("tune", "metre", "wanted"),
    [
        ("C4:1.5 D4 E4:3.5 F4:2", "4/4", "1.5 0.5~ 0.5 1.5~ | 2 2"),
        ("C4:1/3 D4:1/3 E4:4/3 F4:2/3 G4:1/3 A4", "4/4", "1/3 1/3 1/3~ 1 2/3 1/3 1"),
        ("C4 -:9 D4:.75 E4:.25 F4", "4/4", "1 r1 r2 | r4 | r2 0.75 0.25 1"),
        ("-:.5 C4:.5 D4:4", "5/4", "r0.5 0.5 4"),
        ("C4:2.5 D4:.5 E4:1.5", "6/8", "1.5~ 1 0.5 | 1.5 r1.5"),
        ("C4:.9 D4:.1 E4:3", "4/4", "1 0 3"),
    ],
)
def test_ties_triplets_rests_and_grace_notes_show_the_beat(tune, metre, wanted):
    assert text_of(part_of(played(tune, jitter_s=0.005), metre)) == wanted


@pytest.mark.parametrize("bpm", [70, 110, 160])
def test_triplets_and_sixteenths_are_told_apart_at_any_tempo(bpm):
    tune = "C4:1/3 D4:1/3 E4:1/3 F4:.5 G4:.25 A4:.25 G4:.25 F4:.5 E4:.25 D4"
    notes, grid = played(tune, bpm, jitter_s=0.005), BeatGrid.steady(bpm, downbeat_s=0.7)
    [bar] = lead_sheet(notes, grid, Settings()).bars
    assert [each.length for each in bar] == [16, 16, 16, 24, 12, 12, 12, 24, 12, 48]


def test_detached_playing_leaves_no_litter_of_rests():
    assert text_of(part_of(played("C4 D4:.5 E4:.5 F4 G4", held=0.4))) == "1 0.5 0.5 1 1"


def test_swing_is_written_straight_and_named():
    part = part_of(played("C4:2/3 D4:1/3 E4:2/3 F4:1/3 G4:2"), quantize=Quantize(0.5, swing=67))
    assert text_of(part) == "0.5 0.5 0.5 0.5 2"
    assert part["TextExpression"][0].content == "Swing"


@pytest.mark.parametrize(
    ("first", "pair", "words"),
    [(0.5, "0.5 0.5", []), (0.62, "0.5 0.5", ["Swing"]), (0.68, "0.5 0.5", ["Swing"]),
     (0.75, "0.75 0.25", [])],
)  # fmt: skip
def test_swing_is_heard_and_told_from_straight_and_dotted_eighths(first, pair, words):
    bar = f"C4:{first} D4:{1 - first} " * 2 + "E4:1/3 F4:1/3 G4:1/3 A4 "
    part = part_of(played(bar * 3, jitter_s=0.005))
    assert text_of(part) == " | ".join([f"{pair} {pair} 1/3 1/3 1/3 1"] * 3)
    assert [each.content for each in part["TextExpression"]] == words


@pytest.mark.parametrize(
    ("preset", "tune", "name", "clef"),
    [
        ("voice", "G4 C5", "Voice", "TrebleClef"),
        ("voice", "A2 G3", "Voice", "BassClef"),
        ("guitar", "E2 E4", "Guitar", "Treble8vbClef"),
        ("viola", "C3 A4", "Viola", "AltoClef"),
        ("cello", "A4 E5", "Cello", "TrebleClef"),
        ("my <old> Bass", "E1 A1", "my <old> Bass", "Bass8vbClef"),
    ],
)
def test_the_instrument_and_a_clef_that_fits(preset, tune, name, clef):
    part = part_of(played(tune), preset=preset)
    assert (part.partName, [type(each).__name__ for each in part["Clef"]]) == (name, [clef])
    assert [each.midi for each in part.pitches] == [number for *_, number in written(tune)]


def test_every_built_in_preset_has_an_instrument():
    names = [path.stem for path in PresetLibrary().load("default").path.parent.glob("*.toml")]
    assert [name for name in names if instrument_of(name).name == name] == []


def test_no_notes_give_an_empty_bar_under_a_title_in_any_script():
    score = score_of([], title="<노래> & Песня")
    assert (score.metadata.bestTitle, text_of(score.parts[0])) == ("<노래> & Песня", "r4")


@settings(derandomize=True, deadline=None, database=None, max_examples=80)
@given(
    st.lists(st.tuples(st.sampled_from([0, 0, 3, 20, 170]), st.integers(1, 90)), max_size=14),
    st.sampled_from(["4/4", "3/4", "5/4", "2/2", "6/8", "7/8", "9/16", "5/32", "3/32", "1/1"]),
    st.sampled_from([None, None, *map(Quantize, (4, 2 / 3, 1 / 3, 0.25, 1 / 16, 1 / 24))]),
)
def test_any_line_fills_its_bars_and_keeps_every_note(line, metre, quantize):
    now, notes = 0, []
    for number, (rest, length) in enumerate(line, 60):
        notes.append(Note((now + rest) / 100, (now := now + rest + length) / 100, number, 90, 0))
    part = part_of(notes, metre, quantize=quantize)
    struck = [each for each in part["Note"] if not each.tie or each.tie.type == "start"]
    assert [each.pitch.midi for each in struck] == [note.number for note in notes]
    for bar in part["Measure"]:
        length = sum(each.quarterLength for each in bar.notesAndRests) + bar.paddingLeft
        assert length == pytest.approx(Metre.parse(metre).bar_beats)
        assert all(each.duration.linked or each.duration.isGrace for each in bar.notes)
