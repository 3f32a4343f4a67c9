"""What clients are told."""

import errno
import time
from contextlib import closing

import numpy as np
import pytest

from pitchwire.bridge.control.osc import subscriber, subscribers
from pitchwire.bridge.control.osc.dispatcher import FADER
from pitchwire.bridge.live.clock.song_time import SongTime
from pitchwire.bridge.live.ipc.protocol import AudioReport
from pitchwire.bridge.presets import PresetLibrary
from pitchwire.engine.events import Event
from pitchwire.engine.settings import PARAMETERS, Settings
from tests.support.live_run import wait_for
from tests.support.osc_stage import bundle, packet

FRAME = [
    ("hz", "f8"),
    ("voiced", "?"),
    *((n, "f8") for n in ("confidence", "level_db", "note_pitch")),
]
WHOLE_STATE = {
    *(f"/{kind}/{name}" for kind in ("param", "fader") for name in PARAMETERS),
    *(f"/state/{name}" for name in ("preset", "status", "note", "note_name", "pitch", "level")),
    "/bypass",
}


@pytest.fixture
def no_repeats(monkeypatch):
    monkeypatch.setattr(subscribers, "REPEATS_PER_TICK", 0)


def heard(hz=(), level_db=-20.0, messages=()):
    frames = np.array([(each, True, 0.5, level_db, 69) for each in hz], FRAME)
    events = [Event(0, bytes(message)) for message in messages]
    return AudioReport(0, 0.0, np.zeros(0, np.float32), frames, events, [], [])


def wait_for_whole_state(tablet, but=()):
    wait_for(lambda: {*tablet.addresses, *but} >= WHOLE_STATE)


@pytest.mark.usefixtures("no_repeats")
def test_any_first_message_brings_the_whole_state_and_sync_brings_it_again(tablet):
    tablet.send("/sync", 0)
    wait_for_whole_state(tablet)
    assert tablet.received("/param/midi_mode") == [["notes"]]
    assert tablet.received("/fader/transpose") == [[0.5]]
    tablet.log.clear()
    tablet.send("/sync", 0)
    tablet.settle()
    assert not tablet.received("/state/preset")
    tablet.send("/sync")
    wait_for_whole_state(tablet)


def test_a_tablet_that_slept_catches_up_unasked_and_hears_no_note_twice(tablet, monkeypatch):
    monkeypatch.setattr(subscribers, "REPEATS_PER_TICK", 20)
    tablet.send("/sync", 0)
    wait_for_whole_state(tablet)
    tablet.log.clear()
    wait_for_whole_state(tablet, but=["/state/note"])
    assert not tablet.received("/state/note")


def test_a_moving_fader_shows_everywhere_but_under_the_finger(stage, tablet, monkeypatch):
    monkeypatch.setitem(subscriber.REST_S, FADER, 600)
    other = stage.another_tablet("127.0.0.2")
    other.send("/sync")
    for position in (0.125, 0.25, 0.75):
        tablet.send("/fader/transpose", position)
    other.wait_to_show("/fader/transpose", 0.75)
    tablet.wait_to_show("/state/text/transpose", "24 semitones")
    wait_for_whole_state(tablet, but=["/fader/transpose"])
    assert not tablet.received("/fader/transpose")

    stage.call(stage.session.set_parameters, {"transpose": -24})
    tablet.wait_to_show("/fader/transpose", 0.25)
    tablet.send("/fader/transpose", 1.0)
    tablet.send("/preset", "voice")
    tablet.wait_to_show("/fader/transpose", 0.5)


@pytest.mark.usefixtures("no_repeats")
def test_a_control_at_rest_is_told_what_came_of_it(tablet, monkeypatch):
    monkeypatch.setitem(subscriber.REST_S, FADER, 0.05)
    tablet.send("/fader/midi_mode", 0.4)
    tablet.wait_to_show("/fader/midi_mode", 0.5)
    tablet.send("/param/transpose", 99)
    tablet.wait_to_show("/param/transpose", 48)


def test_every_note_goes_out_however_short(stage, tablet):
    tablet.send("/sync")
    wait_for_whole_state(tablet)
    messages = [(0x90, 60, 90), (0x80, 60, 0), (0x90, 62, 70), (0x80, 62, 0)]
    stage.call(stage.session.audio_reported, heard(messages=messages))
    tablet.wait_to_show("/state/note", 62, 0)
    assert tablet.received("/state/note") == [[0, 0], [60, 90], [60, 0], [62, 70], [62, 0]]
    assert ["C4"] in tablet.received("/state/note_name")


def test_the_level_keeps_its_peak_and_the_tuner_ignores_vibrato(stage, tablet):
    tablet.send("/sync")
    wait_for_whole_state(tablet)
    hz = 440 * 2 ** ((10 + 30 * np.sin(np.arange(500) * 0.004 * 5.5 * 2 * np.pi)) / 1200)
    stage.call(
        lambda: [stage.session.audio_reported(each) for each in (heard(hz, -6), heard(hz, -40))]
    )
    tablet.wait_to_show("/state/level", -40)
    assert [-6] in tablet.received("/state/level")
    assert tablet.received("/state/tuner/note")[-1] == ["A4"]
    assert tablet.received("/state/tuner/cents")[-1][0] == pytest.approx(10, abs=1)


def test_a_preset_that_is_added_while_it_runs_gets_a_label(tablet):
    tablet.send("/sync")
    tablet.wait_to_show("/state/label/32", "")
    PresetLibrary().save("Céilí", Settings())
    tablet.wait_to_show("/state/label/32", "Céilí")


def test_replies_are_capped(tablet):
    start_s = time.monotonic()
    for _ in range(5):
        tablet.send_packet(
            bundle(*[packet("/sync"), packet("/bypass", 1), packet("/bypass", 0)] * 80)
        )
    tablet.settle()
    count, ticks = len(tablet.log), 2 + (time.monotonic() - start_s) * subscribers.TICKS_PER_S
    assert count <= ticks * (subscriber.PACED_PER_TICK + subscriber.AT_ONCE_PER_TICK)
    tablet.wait_to_show("/bypass", 0)


def test_the_longest_silent_client_makes_way(stage):
    tablets = [stage.another_tablet(f"127.0.0.{2 + n}") for n in range(subscribers.MAX_CLIENTS + 1)]
    for each in tablets:
        each.settle()
    tablets[-1].send("/preset", "tuba")
    for each in tablets[1:]:
        each.wait_to_show("/state/preset", "tuba")
    assert ["tuba"] not in tablets[0].received("/state/preset")


def test_the_daws_tempo_bar_and_beat_are_published_until_its_clock_is_gone(stage, tablet):
    tablet.send("/sync")
    song = SongTime(True, 96.5, 17, 3, "4/4", "MIDI clock")
    steps = {song: (96.5, 17, 3, "96.5 BPM   bar 17   beat 3"), None: (0.0, 0, 0, "")}
    for moved, values in steps.items():
        stage.call(stage.session.song_moved, moved)
        for name, value in zip(("tempo", "bar", "beat", "clock"), values, strict=True):
            tablet.wait_to_show(f"/state/{name}", value)


def test_a_mac_that_may_not_reach_the_network_says_so_once(monkeypatch):
    def refuse(*_):
        raise OSError(errno.EHOSTUNREACH, "No route to host")

    monkeypatch.setattr("platform.system", lambda: "Darwin")
    monkeypatch.setattr("socket.socket.sendto", refuse)
    warnings = []
    with closing(subscriber.Subscriber(("127.0.0.1", 0), {"/a": (1,)}, warnings.append)) as client:
        client.tell("/a")
        client.tell("/a")
    assert ["Local Network" in each for each in warnings] == [True]
