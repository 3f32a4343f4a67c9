"""Bend, MPE, controllers, velocity and scales, as a receiver gets them."""

from itertools import pairwise

import numpy as np
import pytest

from pitchwire.engine import Converter, Settings, Transcriber
from tests.support.playing import assert_every_note_ends_once, curve, play, sing
from tests.support.sounds import RATE_HZ, framed, phrase, silence, tone

SLUR = np.concatenate([silence(0.1), sing(np.repeat([60, 64], RATE_HZ // 2))])
MID_NOTE = RATE_HZ // 4


def sounded(played, bend_range):
    """Times, and the pitch that a synth sounds from each on."""
    note, bend, points = None, 0.0, {}
    for message in played.messages("note_on", "pitchwheel"):
        if message.type == "note_on":
            note = message.note
        else:
            bend = message.pitch / 8192 * bend_range
        if note is not None:
            points[message.time] = note + bend
    return np.array(list(points.items())).T


def controls(played, channel=0):
    found = played.messages("control_change")
    return [(message.control, message.value) for message in found if message.channel == channel]


def rpn(number, value):
    return [(101, 0), (100, number), (6, value), (101, 127), (100, 127)]


def test_plain_notes_are_all_that_is_sent_by_default():
    played = play(phrase([60]), midi_channel=5)
    assert [(each.type, each.channel) for each in played.messages()] == [
        ("note_on", 4),
        ("note_off", 4),
    ]


@pytest.mark.parametrize("engine", [Converter, Transcriber])
@pytest.mark.parametrize(("mode", "bend_range"), [("bend", 2), ("mpe", 48)])
@pytest.mark.parametrize("pitch", [40.3, 69.0, 83.62])
def test_note_plus_bend_is_within_a_cent_of_a_steady_tone(engine, mode, bend_range, pitch):
    times_s, pitches = sounded(
        play(phrase([pitch], note_s=1), engine=engine, midi_mode=mode), bend_range
    )
    standing = pitches[np.searchsorted(times_s, np.arange(0.3, 1, 0.01)) - 1]
    assert np.abs(standing - pitch).max() < 0.01


def test_bend_follows_a_vibrato():
    played = play(tone(69, 2, vibrato_cents=45), midi_mode="bend")
    times_s, pitches = sounded(played, 2)
    true = 69 + 0.45 * np.sin(2 * np.pi * 5.5 * (times_s - 0.008))
    assert played.numbers == [69]
    assert np.abs(pitches - true)[(times_s > 0.1) & (times_s < 1.95)].max() < 0.06


@pytest.mark.parametrize("slide_s", [1, 3])
@pytest.mark.parametrize("bend_range", [1, 2, 12])
def test_a_slide_is_followed_past_the_bend_range_and_ends_on_its_note(bend_range, slide_s):
    pitch = curve((0, 60), (0.4, 60), (0.4 + slide_s, 67), (1 + slide_s, 67))
    played = play(sing(pitch), midi_mode="bend", bend_range=bend_range)
    times_s, pitches = sounded(played, bend_range)
    assert np.abs(pitches - pitch[(times_s * RATE_HZ).astype(int) - 400])[10:].max() < 0.25
    assert played.numbers == sorted(set(played.numbers))
    assert (played.numbers[0], played.numbers[-1]) == (60, 67)
    assert len(played.numbers) <= 2 + 7 // bend_range


@pytest.mark.parametrize("mode", ["bend", "mpe"])
def test_a_receiver_that_drops_bend_hears_the_melody(mode):
    melody = [60, 61, 63, 62, 74, 67]
    assert play(sing(np.repeat(melody, RATE_HZ // 4)), midi_mode=mode).numbers == melody


def scoop(start):
    """It lingers on the key that it starts from, and then creeps to 60."""
    return framed(sing(curve((0, start), (0.06, start), (0.3, 60), (1, 60))))


@pytest.mark.parametrize(("mode", "bend_range"), [("bend", 2), ("mpe", 48)])
@pytest.mark.parametrize("start", [59, 61])
def test_a_note_that_began_on_a_neighbouring_key_is_put_right_by_bend(mode, bend_range, start):
    played = play(scoop(start), midi_mode=mode, source="voice")
    assert len(played.numbers) == 1
    times_s, pitches = sounded(played, bend_range)
    assert pitches[np.searchsorted(times_s, 1.0) - 1] == pytest.approx(60, abs=0.02)


def test_a_step_back_to_the_key_of_a_scoop_gets_its_note_on():
    sound = sing(curve((0, 59), (0.06, 59), (0.3, 60), (1, 60), (1.02, 59), (1.6, 59)))
    played = play(framed(sound), midi_mode="mpe", source="voice")
    assert [round(note.start_s) for note in played.notes] == [0, 1]
    assert played.numbers[1] == 59


@pytest.mark.parametrize("settings", [{}, {"midi_mode": "bend", "bend_range": 1}])
def test_with_no_bend_to_spare_it_is_put_right_by_a_note(settings):
    assert play(scoop(59), source="voice", **settings).numbers[-1] == 60


def test_the_bend_range_comes_first_and_again_on_panic():
    converter = Converter(RATE_HZ, Settings(midi_mode="bend", bend_range=7))
    expected = [bytes((0xB0, *pair)) for pair in rpn(0, 7)]
    sent = [event.message for event in converter.process(tone(60, 0.3)[: MID_NOTE // 2])]
    assert sent[:5] == expected
    assert [message[0] for message in sent[5:7]] == [0xE0, 0x90]
    assert [event.message for event in converter.release()] == [bytes((0x80, 60, 64)), *expected]


def test_mpe_sets_up_its_zone_and_prepares_a_channel_for_each_note():
    played = play(phrase([60, 62, 64]), midi_mode="mpe")
    messages = played.messages()
    assert controls(played) == rpn(6, 15)
    assert controls(played, 15) == rpn(0, 48)
    starts = [index for index, message in enumerate(messages) if message.type == "note_on"]
    assert [messages[index].channel for index in starts] == [1, 2, 3]
    for index in starts:
        before = messages[index - 3 : index]
        assert {each.type for each in before} == {"pitchwheel", "control_change", "aftertouch"}
        assert {each.channel for each in before} == {messages[index].channel}


def test_mpe_goes_round_every_channel_but_the_drums_and_sends_no_fine_bend_range():
    played = play(phrase(range(50, 66), note_s=0.12, rest_s=0.06), midi_mode="mpe")
    channels = [each.channel + 1 for each in played.messages("note_on")]
    assert channels == [*range(2, 10), *range(11, 17), 2, 3]
    assert 38 not in {each.control for each in played.messages("control_change")}


def test_loudness_follows_a_swell_and_falls_silent():
    level_db = curve((0, -40), (1, -6))
    sound = np.concatenate([sing(np.full(RATE_HZ, 60), level_db), silence(0.3)])
    played = play(sound, loudness_cc=2, loudness_pressure=True)
    for kind in ("control_change", "aftertouch"):
        swell = [each.value for each in played.messages(kind) if 0.2 < each.time < 1]
        assert swell == sorted(swell)
        assert swell[-1] - swell[0] > 60
        assert played.messages(kind)[-1].value == 0


def test_brightness_rises_with_the_overtones():
    def brightness(harmonics):
        return controls(play(tone(57, 0.5, harmonics=harmonics)[:MID_NOTE], brightness_cc=74))[-1][
            1
        ]

    assert brightness([1]) + 15 < brightness([1, 0.5, 0.3]) < brightness([1] * 12) - 30


def test_a_five_pin_cable_is_free_whenever_a_note_starts():
    sound = np.concatenate([tone(note, 0.15, vibrato_cents=40) for note in range(60, 80, 2)])
    played = play(sound, midi_mode="bend", loudness_cc=2, loudness_pressure=True, brightness_cc=74)
    free_s = 0.0
    for message in played.messages()[5:]:
        if message.type == "note_on":
            assert free_s - message.time < 0.002  # Behind its own bend, and the last note-off.
        free_s = max(free_s, message.time) + len(message.bytes()) / 3125
    assert len(played.notes) == 10


def test_velocity_follows_the_attack_through_its_curve_and_range():
    def velocities(**settings):
        sound = np.concatenate([phrase([60], level_db=level_db) for level_db in (-40, -24, -6)])
        return [note.velocity for note in play(sound, **settings).notes]

    soft, medium, loud = velocities()
    assert soft + 20 < medium < loud - 20
    assert velocities(velocity_curve=-1)[1] < medium < velocities(velocity_curve=1)[1]
    assert all(60 <= each <= 70 for each in velocities(velocity_min=60, velocity_max=70))
    assert velocities(velocity_fixed=99) == [99] * 3
    assert velocities(gain_db=16)[0] == pytest.approx(medium, abs=5)


@pytest.mark.parametrize(("legato", "order"), [(False, "on off on off"), (True, "on on off off")])
def test_legato_overlaps_joined_notes(legato, order):
    assert " ".join(each.type[5:] for each in play(SLUR, legato=legato).messages()) == order


def test_sustain_is_the_pedal_and_follows_a_change_of_channel():
    played = play(SLUR, sustain=True, changes={MID_NOTE: {"midi_channel": 2}})
    assert controls(played, 0) == controls(played, 1) == [(64, 127), (64, 0)]
    assert [(each.channel, each.note) for each in played.messages("note_on")] == [
        (0, 60),
        (1, 60),
        (1, 64),
    ]
    assert_every_note_ends_once(played)


def test_a_scale_takes_the_nearest_of_its_notes_and_does_not_flicker():
    assert play(phrase([62, 65, 66, 60]), key="D", scale="major").numbers == [62, 64, 66, 59]
    between = [60.95, 61.05, 60.9, 61.1]
    assert play(phrase([62, *between]), scale="major").numbers == [62] * 5
    assert play(phrase([60, *between]), scale="major").numbers == [60] * 5


def test_any_set_of_notes_is_a_scale_in_every_key():
    assert play(phrase([60, 62, 65, 71]), key="E", scale="g, c").numbers == [60, 60, 67, 72]


def test_a_program_goes_out_first_and_then_only_when_it_is_another():
    changes = {1000: {"transpose": 2}, 2000: {"panic": True}, 3000: {"program": 128, "sub_bank": 0}}
    changes |= {4000: {"bypass": True, "program": 9}, 5000: {"bypass": False}, 6000: {"program": 0}}
    played = play(silence(0.2), changes=changes, program=1, bank=3, sub_bank=1, midi_channel=2)
    assert [(sample, data.hex()) for sample, data in played.events] == [
        *((0, data) for data in ("b10002", "b12000", "c100")),
        *((3000, data) for data in ("b10002", "c17f")),
        *((5000, data) for data in ("b10002", "c108")),
    ]


def test_transposition_stays_on_the_keyboard():
    assert play(phrase([60, 96]), transpose=48).numbers == [108, 120]
    assert play(phrase([60, 40]), transpose=-48).numbers == [12, 4]


@pytest.mark.parametrize("engine", [Converter, Transcriber])
def test_baroque_pitch(engine):
    flat = 12 * np.log2(415 / 440)
    played = play(phrase([69 + flat, 72 + flat]), engine=engine, a4_hz=415, midi_mode="bend")
    assert played.numbers == [69, 72]
    assert np.median(np.abs([each.pitch for each in played.messages("pitchwheel")])) < 200


@pytest.mark.parametrize("engine", [Converter, Transcriber])
def test_a_change_in_mid_note_holds_from_the_next(engine):
    assert play(SLUR, engine=engine, changes={MID_NOTE: {"transpose": 12}}).numbers == [60, 76]


def test_leaving_bend_mode_centres_the_bend():
    played = play(phrase([60.4]), midi_mode="bend", changes={MID_NOTE: {"midi_mode": "notes"}})
    assert played.messages("pitchwheel")[-1].pitch == 0


def test_bypass_releases_the_note_and_sends_nothing_more_but_a_reset():
    played = play(SLUR, loudness_cc=2, changes={MID_NOTE: {"bypass": True}})
    assert played.numbers == [60]
    assert played.events[-2].sample == MID_NOTE
    assert played.events[-1].message == bytes([0xB0, 2, 0])
    assert all(a.sample <= b.sample for a, b in pairwise(played.events))
    assert played.frames["voiced"][-10:].all()
