"""The right note, once, released on time. Many of these are faults that other converters had."""

import numpy as np
import pytest
from scipy import signal

from pitchwire.engine import Transcriber
from pitchwire.engine.offline import look_ahead
from pitchwire.engine.timebase import FRAME_S
from tests.support.playing import both_timings, curve, play, sing
from tests.support.sounds import RATE_HZ, framed, noise, phrase, silence, tone


@both_timings
def test_a_scale_that_starts_at_sample_zero(engine):
    scale = [60, 62, 64, 65, 67, 69, 71, 72]
    assert play(np.concatenate([tone(note, 0.2) for note in scale]), engine=engine).numbers == scale


@both_timings
def test_gapless_sine_steps_by_octaves(engine):
    sound = sing(np.repeat([57, 69, 81, 93], RATE_HZ // 2), harmonics=[1])
    assert play(sound, engine=engine).numbers == [57, 69, 81, 93]


@both_timings
@pytest.mark.parametrize("noise_db", [-50, -56])
def test_a_note_that_drops_into_the_room_noise_ends_there(engine, noise_db):
    level_db = curve((0, -12), (0.5, -12), (0.52, -52), (2, -52))
    sound = np.concatenate([silence(0.5), sing(np.full(len(level_db), 62), level_db)])
    (note,) = play(sound + noise(2.5, level_db=noise_db), engine=engine).notes
    assert note.end_s == pytest.approx(1.02, abs=0.06)


@both_timings
@pytest.mark.parametrize("period", [109, 218, 436, 582])
def test_one_bright_pluck(engine, period):
    burst = np.concatenate([noise(period / RATE_HZ, level_db=-14, seed=period), silence(2)])
    string = signal.lfilter([1], [1, *[0] * (period - 1), -0.498, -0.498], burst)
    played = play(framed(string), engine=engine, source="plucked", lowest_note="D2")
    assert played.numbers == [round(69 + 12 * np.log2(RATE_HZ / (period + 0.5) / 440))]


@both_timings
def test_la_la_la_on_one_pitch(engine):
    syllable = [(0, 0), (0.06, 0), (0.08, 1), (0.38, 1)]
    mouth = curve(*[(0.4 * n + at_s, size) for n in range(3) for at_s, size in syllable], (1.2, 1))
    vowel = [0.6, 0.5, 0.7, 1, 0.7, 0.6, 0.2, 0.1, 0.05, 0.05, 0.1, 0.1]
    murmur = [0.5, 0.25, 0.05, 0.03, 0.02, 0.03, 0.02, 0.01, 0.005, 0.005, 0.01, 0.01]
    harmonics = [shut + mouth * (wide - shut) for wide, shut in zip(vowel, murmur, strict=True)]
    sound = sing(np.full(len(mouth), 55), -20, harmonics=harmonics)
    assert play(framed(sound), engine=engine, source="voice").numbers == [55] * 3


@both_timings
@pytest.mark.parametrize("source", ["any", "voice", "sustained"])
@pytest.mark.parametrize("note", [48, 69, 84])
def test_a_vibrato_of_fifty_cents(engine, source, note):
    sound = framed(tone(note, 3, vibrato_cents=50))
    assert play(sound, engine=engine, source=source).numbers == [note]


@both_timings
def test_vibrato_cents_holds_a_wider_vibrato_together(engine):
    depth = curve((0, 0), (0.2, 0), (0.5, 1.3), (3, 1.3))
    sound = framed(sing(69 + depth * np.sin(2 * np.pi * curve((0, 0), (3, 15)))))
    assert play(sound, engine=engine, vibrato_cents=160).numbers == [69]


@both_timings
def test_a_long_note_is_one_note(engine):
    assert play(framed(tone(57, 30)) + noise(30.4), engine=engine).numbers == [57]


@both_timings
@pytest.mark.parametrize("slide_s", [0.03, 0.1, 0.3, 0.6])
def test_a_scoop_and_a_slide_make_no_notes_of_their_own(engine, slide_s):
    pitch = curve((0, 58.7), (0.05, 60), (0.5, 60), (0.5 + slide_s, 65), (1.6, 65))
    sound = framed(sing(pitch, curve((0, -40), (0.015, -12), (1.6, -12))))
    assert play(sound, engine=engine, source="voice").numbers == [60, 65]


@pytest.mark.parametrize("start", [50, 62])
@pytest.mark.parametrize("interval", [-7, -3, 4, 7, 12])
def test_in_a_file_a_slow_slide_belongs_to_the_note_before(start, interval):
    notes = [start, start + interval]
    pitch = curve((0, start), (0.5, start), (1.3, notes[1]), (1.8, notes[1]))
    assert play(framed(sing(pitch)), engine=Transcriber, source="voice").numbers == notes


@pytest.mark.parametrize("start", [58, 59, 61])
@pytest.mark.parametrize("creep_s", [0.12, 0.3, 1])
def test_a_note_that_creeps_to_another_key_is_not_left_on_the_first(start, creep_s):
    assert play(framed(sing(curve((0, start), (creep_s, 60), (2, 60))))).numbers[-1] == 60


@both_timings
@pytest.mark.parametrize("softer_db", [20, 30, 40])
def test_a_soft_note_after_a_loud_one(engine, softer_db):
    sound = np.concatenate([phrase([64], level_db=-3), phrase([57, 60], level_db=-3 - softer_db)])
    assert play(sound, engine=engine).numbers == [64, 57, 60]


def test_a_slide_is_the_end_of_the_note_before():
    pitch = curve((0, 60), (0.5, 60), (0.6, 65), (1.1, 65))
    first, second = play(framed(sing(pitch)), engine=Transcriber, source="voice").notes
    assert 0.72 < first.end_s == second.start_s < 0.81
    assert first.end_s - first.transition_s == pytest.approx(0.715, abs=0.012)
    assert second.transition_s == 0


@pytest.mark.parametrize(("note", "budget_s"), [(33, 0.06), (45, 0.036), (57, 0.032), (81, 0.02)])
def test_a_note_starts_and_ends_within_its_budget(note, budget_s):
    (heard,) = play(framed(tone(note, 0.5)), source="sustained").notes
    assert heard.number == note
    assert 0 < heard.start_s - 0.2 < budget_s
    assert abs(heard.end_s - 0.7) < 0.04


def test_corrected_notes_lie_where_they_were_played_across_many_stretches():
    notes = [*range(48, 80), *range(80, 48, -1)]
    played = play(phrase(notes), engine=Transcriber)
    assert played.numbers == notes
    starts_s = 0.1 + 0.4 * np.arange(len(notes))
    assert [note.start_s for note in played.notes] == pytest.approx(starts_s, abs=0.012)
    assert [note.end_s for note in played.notes] == pytest.approx(starts_s + 0.3, abs=0.025)


@both_timings
@pytest.mark.parametrize(
    "options", [{"level_db": -40}, {"harmonics": (0.1, 0.5, 0.3, 0.15)}], ids=["quiet", "thin"]
)
def test_level_and_a_weak_fundamental_change_no_note(engine, options):
    notes = [40, 47, 52, 52, 64, 63, 76]
    assert play(phrase(notes, **options), engine=engine).numbers == notes


@both_timings
def test_a_sharp_player_keeps_the_melody(engine):
    notes = np.array([60, 62, 64, 65, 67, 65, 64, 62])
    sharp = notes + np.array([0.35, 0.4, 0.38, 0.42, 0.55, 0.4, 0.58, 0.4])
    assert play(phrase(sharp), engine=engine).numbers == list(notes)


@both_timings
@pytest.mark.parametrize("level_db", [-60, -40])
@pytest.mark.parametrize("mains_hz", [0, 50, 60])
def test_hiss_and_hum_make_no_note(engine, mains_hz, level_db):
    sound = noise(10, level_db=level_db - (20 if mains_hz else 0))
    if mains_hz:
        sound += sing(np.full(len(sound), 69 + 12 * np.log2(mains_hz / 440)), level_db)
    assert play(sound, engine=engine, lowest_note="G0").numbers == []


def test_a_surer_response_is_never_sooner():
    sound = phrase([45, 57]) + noise(0.9, level_db=-32)
    starts_s = [play(sound, response=response).notes[-1].start_s for response in (0, 0.5, 1)]
    assert starts_s == sorted(starts_s)
    assert starts_s[0] < starts_s[-1]


@pytest.mark.parametrize("early_ms", range(-8, 28, 4))
def test_an_attack_at_the_seam_of_two_chunks_gives_one_note(early_ms):
    seam_s = (look_ahead.CHUNK - look_ahead._OVERLAP) * FRAME_S
    sound = np.concatenate([silence(seam_s - early_ms / 1000), tone(60, 0.3), silence(1.2)])
    assert play(sound, engine=Transcriber).numbers == [60]
