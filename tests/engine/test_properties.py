"""What holds for any sound, split into any blocks, under any settings."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as some

from pitchwire.engine import Converter, Settings, Transcriber
from pitchwire.engine.settings import PARAMETERS
from tests.support.playing import assert_every_note_ends_once, play
from tests.support.sounds import RATE_HZ, noise, phrase, silence, tone

seeded = settings(max_examples=20, derandomize=True, deadline=None, database=None)
seeds = some.integers(0, 2**32)
engines = some.sampled_from([Converter, Transcriber])
modes = some.sampled_from(["notes", "bend", "mpe"])
rates = some.sampled_from([8000, 11025, 16000, 44100, 48000])
TUNE = [57, 60, 64, 64]


def medley(seed, rate_hz=RATE_HZ, parts=10):
    random = np.random.default_rng(seed)
    kinds = [
        lambda seconds: tone(random.uniform(35, 90), seconds, rate_hz, vibrato_cents=40),
        lambda seconds: noise(seconds, rate_hz, random.uniform(-70, -20), seed),
        lambda seconds: silence(seconds, rate_hz),
    ]
    chosen = random.choice(3, parts, p=(0.7, 0.15, 0.15))
    return np.concatenate([kinds[kind](random.uniform(0.02, 0.4)) for kind in chosen])


def any_value(random, parameter):
    if parameter.choices:
        return str(random.choice(parameter.choices))
    value = random.uniform(parameter.low, parameter.high)
    return value if parameter.kind == "number" else round(value)


@seeded
@given(seeds, engines, modes, rates)
def test_blocks_of_any_size_give_the_same_events(seed, engine, mode, rate_hz):
    sound, random = medley(seed, rate_hz, 50), np.random.default_rng(seed)
    cuts = [*random.integers(len(sound), size=300), *range(3000, 3200), 3200, 3200]
    staged = {"harmony": "triad", "bend_amount": 0.3} if seed % 2 else {}
    options = {"engine": engine, "midi_mode": mode, "loudness_cc": 2, **staged}
    whole, split = play(sound, rate_hz, **options), play(sound, rate_hz, cuts=cuts, **options)
    assert split.events == whole.events
    assert split.notes == whole.notes
    assert_every_note_ends_once(whole)


@seeded
@given(seeds, modes, some.floats(0.05, 0.95))
def test_later_samples_never_change_an_earlier_event(seed, mode, share):
    sound = medley(seed)
    cut = int(share * len(sound))
    other = np.concatenate([sound[:cut], medley(seed + 1)])
    first, second = (
        [event for event in play(each, midi_mode=mode).events if event.sample <= cut]
        for each in (sound, other)
    )
    assert first == second == Converter(RATE_HZ, Settings(midi_mode=mode)).process(sound[:cut])


@settings(seeded, max_examples=60)
@given(seeds, engines)
def test_random_changes_during_play_leave_no_note_on(seed, engine):
    sound, random = medley(seed), np.random.default_rng(seed)
    ranges = {"lowest_note", "highest_note"}
    names = [*sorted(set(PARAMETERS) - ranges), *["midi_mode", "midi_channel", "sustain"] * 3]
    changes = {}
    for sample in random.integers(len(sound), size=40):
        change = {name: any_value(random, PARAMETERS[name]) for name in random.choice(names, 2)}
        change["gate_db"], change["bypass"] = -60, random.random() < 0.1
        if random.random() < 0.1:
            change["lowest_note"], change["highest_note"] = sorted(
                random.integers(19, 109, 2).tolist()
            )
        changes[int(sample)] = change
    assert_every_note_ends_once(play(sound, engine=engine, changes=changes))


STAGE_MOVES = [
    *({"hold": each} for each in (True, True, True, False, False)),
    *({"bypass": each} for each in (True, False, False, False)),
    *({"harmony": each} for each in PARAMETERS["harmony"].choices),
    *({"harmony_channel": each} for each in (0, 0, 1, 2, 16)),
    *({"midi_mode": each} for each in PARAMETERS["midi_mode"].choices),
    *({"scale": each} for each in ("chromatic", "major", "blues", "C F#")),
    *({"transpose": each} for each in (0, 48, -48)),
    *({name: each} for name in ("legato", "sustain", "bend_amount") for each in (0, 1)),
    {"midi_channel": 2},
    {"loudness_cc": 7},
    {"panic": True},
]


@settings(seeded, max_examples=50)
@given(seeds, engines, some.sampled_from(["hold", "bypass", "panic", "finish"]))
def test_no_voice_of_a_chord_or_a_drone_sticks(seed, engine, ending):
    """Each way to end a drone ends it at once, whatever came before."""
    sound, random = medley(seed, 16_000, 16), np.random.default_rng(seed)
    changes = {int(at): random.choice(STAGE_MOVES) for at in random.integers(len(sound), size=60)}
    last = len(sound) + 8000
    changes[last] = {} if ending == "finish" else {ending: ending != "hold"}
    sound = np.concatenate([sound, silence(1, 16_000)])
    played = play(sound, 16_000, engine=engine, changes=changes, harmony="seventh")
    assert_every_note_ends_once(played)
    assert ending == "finish" or not played.sounding(last / 16_000)
    assert not [each for each in played.messages("control_change") if each.control == 38]
    assert not [each for each in played.messages("note_on") if each.channel == 9]


@pytest.mark.parametrize("engine", [Converter, Transcriber])
@pytest.mark.parametrize("garbage", [np.nan, np.inf, -np.inf, 1e30, 1.0, 1e-42])
def test_garbage_does_no_lasting_harm(engine, garbage):
    sound = np.concatenate([tone(72, 0.3), np.full(4000, garbage), silence(1), phrase(TUNE)])
    sound[5000] = garbage
    played = play(sound, engine=engine, midi_mode="mpe")
    assert played.numbers[-4:] == TUNE
    assert_every_note_ends_once(played)
    for column in ("hz", "confidence", "level_db", "floor_db"):
        assert np.isfinite(played.frames[column]).all()


@pytest.mark.parametrize("engine", [Converter, Transcriber])
def test_dc_and_clipping_change_no_note(engine):
    assert play(phrase(TUNE) + 0.4, engine=engine).numbers == TUNE
    assert play(np.clip(20 * phrase(TUNE), -1, 1), engine=engine).numbers == TUNE


@pytest.mark.parametrize("rate_hz", [8000, 8001, 22050, 44100, 88200, 192000, 384000])
def test_any_rate_gives_the_same_notes(rate_hz):
    assert play(phrase(TUNE, rate_hz), rate_hz).numbers == TUNE
    assert play(phrase(TUNE, rate_hz), rate_hz, engine=Transcriber).numbers == TUNE


@pytest.mark.parametrize("rate_hz", [7999, 384001, float("nan")])
def test_a_rate_out_of_range_is_named(rate_hz):
    with pytest.raises(ValueError, match="from 8,000 to 384,000 Hz"):
        Converter(rate_hz)


@pytest.mark.parametrize("block", [np.zeros((64, 2)), np.zeros(64, np.int16)])
def test_a_block_of_the_wrong_kind_is_named(block):
    with pytest.raises(ValueError, match="one channel of floats"):
        Converter(RATE_HZ).process(block)


@pytest.mark.parametrize("engine", [Converter, Transcriber])
def test_no_sound_gives_no_events(engine):
    assert play(silence(0), engine=engine).events == []
