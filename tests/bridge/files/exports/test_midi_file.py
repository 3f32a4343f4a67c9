import io

import mido
import numpy as np
import pretty_midi
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pitchwire.bridge.files.exports.export import Heading, Passage
from pitchwire.bridge.files.exports.midi_file import MidiExport
from pitchwire.engine.events import Event, Note
from pitchwire.engine.rhythm.grid import BeatGrid
from pitchwire.engine.rhythm.metre import Metre
from pitchwire.engine.rhythm.quantize import Quantize

RATE_HZ = 1920  # So that a sample is a tick at 120 BPM.
STEP = 240


def written(events, grid, title="", quantize=None, line=()):
    file = io.BytesIO()
    export = MidiExport(file, Heading(RATE_HZ, title, grid=grid, quantize=quantize))
    notes = [Note(start / RATE_HZ, end / RATE_HZ, key, 100, 0) for start, end, key in line]
    export.add(Passage(events, notes, None))
    export.finish(0)
    return io.BytesIO(file.getvalue())


def on(sample, number):
    return Event(sample, bytes([0x90, number, 100]))


def off(sample, number):
    return Event(sample, bytes([0x80, number, 0]))


def bend(sample, amount):
    return Event(sample, bytes([0xE0, 0, amount]))


def played(line):
    return [event for start, end, key in line for event in (on(start, key), off(end, key))]


def ticked(file):
    [track] = mido.MidiFile(file=file).tracks
    return list(zip(np.cumsum([each.time for each in track]).tolist(), track, strict=True))


def quantized(events, line):
    file = written(events, BeatGrid.steady(), quantize=Quantize(0.25), line=line)
    return [Event(tick, bytes(each.bytes())) for tick, each in ticked(file) if not each.is_meta]


def song_of(starts_s, grid, quantize=None):
    line = [(round(at * RATE_HZ), round((at + 0.05) * RATE_HZ), 60) for at in starts_s]
    song = pretty_midi.PrettyMIDI(written(played(line), grid, quantize=quantize, line=line))
    found_s = [note.start for note in song.instruments[0].notes]
    return song, found_s, [song.time_to_tick(at) / 960 for at in found_s]


@pytest.mark.parametrize("bpm", [61, 97.3, 120])
def test_notes_keep_their_times_at_any_tempo_even_after_an_hour(bpm):
    starts = range(7, 3600 * RATE_HZ, 9973)
    events = [event for at in starts for event in (on(at, 60), off(at + 500, 60))]
    file = mido.MidiFile(file=written(events, BeatGrid.steady(bpm)))
    time_s, found_s = 0, []
    for message in file:
        time_s += message.time
        found_s += [time_s] * (message.type == "note_on")
    assert found_s == pytest.approx([at / RATE_HZ for at in starts], abs=0.0006)


def test_pretty_midi_reads_the_tempo_and_a_name_in_any_script():
    name = "노래 Песня 🎻" * 9
    song = pretty_midi.PrettyMIDI(written([on(960, 60), off(1920, 60)], BeatGrid.steady(90), name))
    assert song.get_tempo_changes()[1] == pytest.approx([90])
    [track] = song.instruments
    assert track.name.encode("latin-1").decode() == name
    assert (track.notes[0].start, track.notes[0].end) == pytest.approx((0.5, 1), abs=0.001)


def test_a_steady_clock_with_jitter_is_one_tempo_and_a_change_is_another():
    true_s = np.cumsum([0] + [60 / 96] * 2800 + [60 / 131] * 200)
    jitter_s = np.random.default_rng(0).uniform(-0.002, 0.002, len(true_s))
    song, found_s, beats = song_of(true_s, BeatGrid(tuple(true_s + jitter_s), Metre(7, 8)))
    assert song.get_tempo_changes()[1] == pytest.approx([96, 131], abs=0.01)
    assert [(each.numerator, each.denominator) for each in song.time_signature_changes] == [(7, 8)]
    assert found_s == pytest.approx(true_s, abs=0.001)
    assert beats == pytest.approx(range(len(true_s)), abs=0.012)


@pytest.mark.parametrize("downbeat_s", [-7.3, -0.85, -0.02, 0.02, 0.1, 0.32, 0.85, 1.86, 9.1])
@pytest.mark.parametrize("quantize", [None, Quantize(0.5)])
def test_sound_that_begins_inside_a_bar_keeps_its_seconds_and_its_beats(downbeat_s, quantize):
    grid = BeatGrid.steady(96, Metre(3, 4), downbeat_s)
    halves = [half for half in np.arange(-20, 30, 0.5) if grid.time_s(half) >= 0]
    for late in (0, 1, 2, 9):
        starts_s = [grid.time_s(half) for half in halves[late:]]
        song, found_s, beats = song_of(starts_s, grid, quantize)
        bars = (np.array(beats) - halves[late:]) / 3
        # A first beat that takes in the moment before it keeps either its seconds or its lines.
        stretched = 2 * (downbeat_s == 0.02)
        timed, lined = (stretched, 0) if quantize else (0, stretched)
        assert found_s[timed:] == pytest.approx(starts_s[timed:], abs=0.001)
        assert bars[lined:] == pytest.approx(round(bars[-1]), abs=0.001)
        assert song.get_tempo_changes()[1][-1] == pytest.approx(96)


def test_the_first_tempo_in_the_file_is_the_song_s_and_not_the_lead_in_s():
    file = written([on(1632, 60), off(2000, 60)], BeatGrid.steady(96, downbeat_s=0.85))
    tempos = [(tick, each.tempo) for tick, each in ticked(file) if each.type == "set_tempo"]
    assert tempos == [(0, 625_000), (0, 212_500), (3840, 625_000)]


def test_a_note_takes_its_bends_and_its_harmony_along():
    events = [on(10, 60), on(10, 64), bend(260, 1), off(510, 60), off(510, 64)]
    events += [bend(520, 2), on(520, 62), off(530, 62)]
    assert quantized(events, [(10, 510, 60), (520, 530, 62)]) == [
        *(on(0, 60), on(0, 64), bend(240, 1), off(480, 60), off(480, 64)),
        *(bend(480, 2), on(480, 62), off(720, 62)),
    ]


def test_quantizing_keeps_the_order_of_a_legato():
    events = [on(0, 60), on(250, 62), off(250, 60), off(470, 62)]
    wanted = [on(0, 60), on(240, 62), off(240, 60), off(480, 62)]
    assert quantized(events, [(0, 250, 60), (250, 470, 62)]) == wanted


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(st.tuples(st.integers(0, 400), st.integers(8, 400), st.integers(60, 62))))
def test_any_melody_keeps_every_note_and_none_is_empty_or_over_another(melody):
    now, line = 0, []
    for rest, length, number in melody:
        line.append((now + rest, now + rest + length, number))
        now += rest + length
    found = quantized(played(line), line)
    assert [each.message for each in found] == [each.message for each in played(line)]
    starts, ends = found[::2], found[1::2]
    assert all(start.sample < end.sample for start, end in zip(starts, ends, strict=True))
