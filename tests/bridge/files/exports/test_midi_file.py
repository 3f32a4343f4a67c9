import io

import mido
import pretty_midi
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pitchwire.bridge.files.exports.export import Heading
from pitchwire.bridge.files.exports.midi_file import MidiExport
from pitchwire.bridge.files.exports.tempo import Tempo, ticks_in
from pitchwire.engine.events import Event

RATE_HZ = 1920  # So that a sample is a tick at 120 BPM.
STEP = ticks_in("1/16")


def written(events, tempo, title=""):
    file = io.BytesIO()
    export = MidiExport(file, Heading(RATE_HZ, title, tempo=tempo))
    export.add_events(events)
    export.finish(0)
    return io.BytesIO(file.getvalue())


def on(sample, number):
    return Event(sample, bytes([0x90, number, 100]))


def off(sample, number):
    return Event(sample, bytes([0x80, number, 0]))


def bend(sample, amount):
    return Event(sample, bytes([0xE0, 0, amount]))


def quantized(events):
    tick, result = 0, []
    for message in mido.MidiFile(file=written(events, Tempo(120, STEP))).tracks[0]:
        tick += message.time
        if not message.is_meta:
            result.append(Event(tick, bytes(message.bytes())))
    return result


@pytest.mark.parametrize("bpm", [61, 97.3, 120])
def test_notes_keep_their_times_at_any_tempo_even_after_an_hour(bpm):
    starts = range(7, 3600 * RATE_HZ, 9973)
    events = [event for at in starts for event in (on(at, 60), off(at + 500, 60))]
    file = mido.MidiFile(file=written(events, Tempo(bpm)))
    time_s, found_s = 0, []
    for message in file:
        time_s += message.time
        found_s += [time_s] * (message.type == "note_on")
    assert found_s == pytest.approx([at / RATE_HZ for at in starts], abs=0.0006)


def test_pretty_midi_reads_the_tempo_and_a_name_in_any_script():
    name = "노래 Песня 🎻" * 9
    song = pretty_midi.PrettyMIDI(written([on(960, 60), off(1920, 60)], Tempo(90), name))
    assert song.get_tempo_changes()[1] == pytest.approx([90])
    [track] = song.instruments
    assert track.name.encode("latin-1").decode() == name
    assert (track.notes[0].start, track.notes[0].end) == pytest.approx((0.5, 1), abs=0.001)


@pytest.mark.parametrize(("value", "ticks"), [("1/4", 960), ("16", 240), (" 1/8T", 320)])
def test_grids(value, ticks):
    assert ticks_in(value) == ticks


def test_a_note_takes_its_opening_bend_along_and_leaves_the_last_note_its_own():
    played = [on(10, 60), bend(500, 1), off(510, 60), bend(520, 2), on(520, 62), off(530, 62)]
    played += [bend(900, 3), on(900, 64), bend(910, 4), bend(1000, 5), off(1190, 64)]
    assert quantized(played) == [
        *(on(0, 60), bend(480, 1), off(480, 60), bend(480, 2), on(480, 62), off(720, 62)),
        *(bend(960, 3), on(960, 64), bend(960, 4), bend(1000, 5), off(1200, 64)),
    ]


def test_quantizing_keeps_the_order_of_a_legato():
    played = [on(0, 60), on(250, 62), off(250, 60), off(470, 62)]
    assert quantized(played) == [on(0, 60), on(240, 62), off(240, 60), off(480, 62)]


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(st.tuples(st.integers(0, 400), st.integers(1, 400), st.integers(60, 62))))
def test_any_melody_lands_on_the_grid_with_no_note_stuck_or_empty(melody):
    now, played, wanted = 0, [], set()
    for rest, length, number in melody:
        played += [on(now + rest, number), off(now + rest + length, number)]
        wanted.add((int((now + rest) / STEP + 0.5) * STEP, number))
        now += rest + length
    sounding, found = {}, set()
    for tick, (status, number, _) in quantized(played):
        assert tick % STEP == 0
        if status == 0x90:
            assert number not in sounding
            sounding[number] = tick
            found.add((tick, number))
        else:
            assert sounding.pop(number) < tick
    assert not sounding
    assert found == wanted
