"""From what a DAW sends to a tempo, a bar and a beat."""

import random

import pytest

from pitchwire.bridge.devices.jack_transport import TransportReading
from pitchwire.bridge.devices.midi_systems import Arrival
from pitchwire.bridge.live.clock.follower import Command, Follower
from pitchwire.bridge.live.clock.messages import SyncReport
from pitchwire.bridge.live.clock.song_time import SongTime
from tests.support.song_rig import Song


def shown(arrivals, metre="4/4"):
    """Each state of the display, and all the pulses."""
    follower, songs, pulses = Follower(), [], []
    for arrival in arrivals:
        pulses += follower.follow(SyncReport([arrival]), metre).pulses
        songs += [follower.song] if [follower.song] != songs[-1:] and follower.song else []
    return songs, pulses


def test_start_stop_song_position_and_continue():
    song = Song().start().play(7, 96).stop().wait(1).jump(30).wait(1).go_on().play(2, 120)
    songs, pulses = shown(song.arrivals(), "3/4")
    places = list(dict.fromkeys((each.is_running, each.bar, each.beat) for each in songs))
    assert places[:4] == [(True, 1, 1), (True, 1, 2), (True, 1, 3), (True, 2, 1)]
    assert places[-4:] == [(False, 3, 1), (False, 11, 1), (True, 11, 1), (True, 11, 2)]
    assert songs[-1] == SongTime(True, 120, 11, 2, "3/4", "MIDI clock")
    assert [pulse.position for pulse in pulses if pulse.is_first] == [0, 30]


def test_ticks_while_stopped_give_the_tempo_and_move_nothing():
    song = Song().play(4, 88).start().play(1, 88).stop().play(8, 132).go_on().play(1 / 24, 132)
    songs, pulses = shown(song.arrivals())
    assert SongTime(False, 88, 1, 1, "4/4", "MIDI clock") in songs
    assert (songs[-1].bpm, len(pulses), pulses[-1].position) == (132, 25, 1)


def test_the_tempo_that_is_shown_stands_still_through_jitter():
    songs, _ = shown(Song().start().play(200, 96).arrivals(0.002), "6/8")
    assert {each.bpm for each in songs[20:]} == {96}
    assert {each.beat for each in songs} == {1, 2, 3, 4, 5, 6}


def last_tick(arrivals):
    return round(24 * shown(arrivals)[1][-1].position)


@pytest.mark.parametrize("lost", [1, 3, 100])
def test_ticks_that_are_lost_are_counted(lost):
    song = Song().start().play(8, 120).play(lost / 24, 120, is_sent=False).play(1, 120)
    assert last_tick(song.arrivals(0.001)) == 9 * 24 + lost - 1


def test_ticks_that_are_only_late_are_not():
    def with_overruns(arrivals):
        return [each._replace(follows_overrun=True) for each in arrivals]

    tick_s, steady = 60 / 120 / 24, Song().start().play(4, 120).arrivals()
    before, after = steady[:49], with_overruns(steady[49:])
    for ticks in (1, 2, 5, 12):
        until_s = after[0].time_s + ticks * tick_s
        burst = [each._replace(frames_s=max(each.frames_s, until_s)) for each in after]
        server_stalled = [each._replace(time_s=each.time_s + ticks * tick_s) for each in after]
        daw_stalled = Song().start().play(2, 120).wait(ticks * tick_s).play(2, 120).arrivals()
        assert {*map(last_tick, (before + burst, before + server_stalled, daw_stalled))} == {95}
    for pause_s, bpm in ((0, 30), (0, 60), (0, 75), (0.016, 120)):
        song = Song().start().play(2, 120).wait(pause_s).play(2, bpm)
        assert last_tick(with_overruns(song.arrivals())) == 95


def test_jack_s_transport_brings_its_metre_and_comes_before_midi_clock():
    follower, pulses, commands = Follower(), [], []
    clock = iter(Song().start().play(9, 50).arrivals())
    for step in range(41):
        bar, beat = divmod(step / 4, 7)  # In eighths.
        reading = TransportReading(step / 16, step < 40, step / 16, (int(bar) + 5, beat, 7, 8))
        heard = follower.follow(SyncReport([next(clock)] if step < 40 else [], reading), "4/4")
        pulses += heard.pulses
        commands += [command for _, command in heard.commands]
    assert follower.song == SongTime(False, 120, 6, 3, "7/8", "JACK transport")
    assert [pulse.position for pulse in pulses] == [14 + step / 8 for step in range(40)]
    assert commands == [Command.PLAY, Command.PLAY, Command.STOP]


@pytest.mark.parametrize("seed", range(3))
def test_nonsense_raises_nothing(seed):
    dice, follower, time_s = random.Random(seed), Follower(), 0.0
    for _ in range(3000):
        time_s += dice.choice([0, 0, 0.02, 0.02, 0.02, 1, -0.01])
        status = dice.choice([0xF8] * 30 + list(range(0xF0, 0x100)))
        message = bytes([status, *dice.choices(range(256), k=dice.choice([0, 0, 2, 5]))])
        bars = dice.randrange(-2, 9), dice.uniform(-1, 9), dice.randrange(5), dice.randrange(5)
        reading = TransportReading(time_s, dice.random() < 0.5, time_s, bars)
        arrival = Arrival(time_s, message, dice.choice([None, time_s]), dice.random() < 0.5)
        follower.follow(SyncReport([arrival], dice.choice([None] * 20 + [reading])), "4/4")
    assert follower.song.bpm >= 0
