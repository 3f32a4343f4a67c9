"""The engine leaves a synth's controllers at rest, and no release jumps when it does."""

from itertools import permutations

import numpy as np
import pytest

from pitchwire.engine import Converter, Settings, Transcriber
from tests.support.playing import play
from tests.support.sounds import RATE_HZ, silence, tone
from tests.support.synth import controller_of, off_rest

SHARP_NOTE = np.concatenate([tone(60.3, 0.5), silence(1)])
MID_NOTE, AFTER_NOTE, RELEASE = RATE_HZ // 4, 3 * RATE_HZ // 4, RATE_HZ // 2
EXPRESSIVE = {"midi_mode": "bend", "loudness_cc": 7, "loudness_pressure": True, "brightness_cc": 74}
PLAIN = {"midi_mode": "notes", "loudness_cc": 0, "loudness_pressure": False, "brightness_cc": 0}


def sent(events, until=np.inf):
    return [message for sample, message in events if sample <= until]


def last_note_off(events):
    return max(sample for sample, message in events if message[0] >> 4 == 8)


@pytest.mark.parametrize("engine", [Converter, Transcriber])
@pytest.mark.parametrize("mode", ["bend", "mpe"])
@pytest.mark.parametrize("at", [MID_NOTE, AFTER_NOTE])
@pytest.mark.parametrize("number", [7, 11, 2])
def test_bypass_puts_all_to_rest_after_the_release(engine, mode, at, number):
    settings = EXPRESSIVE | {"midi_mode": mode, "loudness_cc": number}
    events = play(SHARP_NOTE, engine=engine, changes={at: {"bypass": True}}, **settings).events
    assert off_rest(sent(events, at))
    assert sent(events, last_note_off(events) + RELEASE - 2) == sent(events, at)
    assert not off_rest(sent(events))
    assert (bytes([0xB0, 6, 0]) in sent(events)[-6:]) == (mode == "mpe")  # The zone ends last.


def test_panic_puts_all_to_rest_until_the_next_note():
    converter = Converter(RATE_HZ, Settings(**EXPRESSIVE))
    before = converter.process(SHARP_NOTE[:MID_NOTE]) + converter.release()
    after = converter.process(SHARP_NOTE[MID_NOTE:])
    assert min(sample for sample, _ in after) >= MID_NOTE + RELEASE - 1
    assert not off_rest(sent(before + after))
    assert off_rest(sent(converter.process(SHARP_NOTE)))[0, 7] == 0


@pytest.mark.parametrize(
    ("change", "still_played"),
    [
        (PLAIN, set()),
        ({"loudness_cc": 11}, {(0, 11)}),
        ({"midi_channel": 3}, {(2, 7)}),
        ({"brightness_cc": 1}, {(0, 7)}),
        ({"transpose": 1}, {(0, 7)}),
    ],
)
def test_a_change_of_settings_gives_back_the_volume_that_it_leaves(change, still_played):
    events = play(SHARP_NOTE, changes={MID_NOTE: change}, **EXPRESSIVE).events
    assert {key for key in off_rest(sent(events)) if key[1] in (7, 11)} == still_played


def test_a_note_that_cannot_wait_finds_the_synth_at_rest():
    sound = np.concatenate([tone(60.3, 0.3), silence(0.2), tone(64, 0.3)])
    events = play(sound, changes={int(0.45 * RATE_HZ): PLAIN}, **EXPRESSIVE).events
    assert not off_rest(sent(events)[: [each[:2] for each in sent(events)].index(b"\x90\x40")])


@pytest.mark.parametrize("sustain", [False, True])
@pytest.mark.parametrize("is_in_note", [False, True])
@pytest.mark.parametrize(
    ("before", "after"), [*permutations([("notes", 1), ("bend", 1), ("bend", 2), ("mpe", 1)], 2)]
)
def test_whatever_acts_on_a_note_is_at_rest_before_it_starts(before, after, is_in_note, sustain):
    """MPE's master channel acts on every note, and so does any channel in an omni synth."""
    sound = np.concatenate([tone(60.3, 0.3), silence(0.2), tone(64, 0.7)])
    at = int((0.2 if is_in_note else 0.45) * RATE_HZ)
    old, new = ({"midi_mode": mode, "midi_channel": channel} for mode, channel in (before, after))
    changes = {at: new | {"loudness_cc": 0}}
    events = play(sound, changes=changes, loudness_cc=7, sustain=sustain, **old).events
    start = next(n for n, (when, data) in enumerate(events) if when >= at and data[0] >> 4 == 9)
    channel = events[start].message[0] & 15
    played_on_it = {(channel, name) for name in ("pitchwheel", "aftertouch", 74)}
    moved = off_rest(sent(events[:start])).keys() - (played_on_it if after[0] != "notes" else set())
    assert {name for _, name in moved} <= {64}
    assert not [data for data in sent(events[start:]) if data[0] >> 4 == 11 and data[1] == 7]


def test_nothing_jumps_while_the_pedal_holds_a_note():
    changes = {MID_NOTE: {"loudness_cc": 0}, len(SHARP_NOTE): {"sustain": False}}
    sound = np.concatenate([SHARP_NOTE, silence(0.6)])
    events = play(sound, changes=changes, loudness_cc=7, sustain=True).events
    assert controller_of(events[-1].message) == ((0, 7), 127)
    assert events[-1].sample >= len(SHARP_NOTE) + RELEASE - 1


def test_resets_do_not_depend_on_the_blocks():
    options = {"changes": {MID_NOTE: PLAIN}, **EXPRESSIVE}
    cuts = range(7, len(SHARP_NOTE), 331)
    assert play(SHARP_NOTE, cuts=cuts, **options).events == play(SHARP_NOTE, **options).events


@pytest.mark.parametrize("change", [{"bypass": True}, {"loudness_cc": 0}, {"midi_channel": 2}])
def test_loudness_on_the_pedals_controller_leaves_no_pedal_down(change):
    events = play(SHARP_NOTE, changes={MID_NOTE: change}, loudness_cc=64).events
    pedal = [message[2] for message in sent(events) if message[:2] == bytes([0xB0, 64])]
    assert max(pedal) >= 64
    assert pedal[-1] == 0
