"""The recorder and the DAW's clock in a host's loop, with reports that the test makes."""

import asyncio
import time
from contextlib import asynccontextmanager

import pytest

from pitchwire.bridge.devices.midi_systems import Arrival
from pitchwire.bridge.live import clock_service
from pitchwire.bridge.live.clock.messages import SyncReport
from pitchwire.bridge.live.ipc.protocol import AudioReport, StreamOpened
from pitchwire.bridge.live.session import Session
from pitchwire.bridge.presets import PresetLibrary
from pitchwire.bridge.takes import finisher
from pitchwire.bridge.takes.recorder import recorder
from pitchwire.engine import Event
from tests.support import sounds
from tests.support.song_rig import CONTINUE, START, STOP, TICK
from tests.support.take_rig import Take

RATE_HZ = 8_000
PLAY, PAUSE, STROBE, EXIT = (bytes([0xF0, 0x7F, 0x7F, 6, each, 0xF7]) for each in (2, 9, 6, 7))


class Host:
    """Its clock moves only when it is told to."""

    def __init__(self, takes):
        self.takes, self.now_s, self.said, self._sample = takes, 100.0, [], 0
        self.session = Session(PresetLibrary().find("default"), PresetLibrary())
        self.session.changes.subscribe(self._on_change)

    @asynccontextmanager
    async def running(self):
        async with recorder(self.session, self.takes), clock_service.daw_clock(self.session):
            self.session.input_opened(StreamOpened("Microphone", RATE_HZ, 0.0, self.now_s))
            yield self.session

    def reports(self, seconds, number=None):
        """Time passes, and these wait to be handed to the session."""
        reports, audio = [], sounds.silence(0.1, RATE_HZ)
        for _ in range(round(10 * seconds)):
            start, self._sample, self.now_s = self._sample, self._sample + 800, self.now_s + 0.1
            note = [(start, [0x90, number, 99]), (start + 400, [0x80, number, 0])] if number else []
            events = [Event(at, bytes(message)) for at, message in note]
            reports.append(AudioReport(start, self.now_s, audio, (), events, [], []))
        return reports

    def hear(self, seconds, number=None):
        for _ in range(round(10 * seconds)):
            self.session.audio_reported(*self.reports(0.1, number))

    def receive(self, *messages):
        self.session.sync_reports.publish(SyncReport([Arrival(self.now_s, m) for m in messages]))
        return self.session.state.recording

    def tick(self, seconds):
        """At 100 BPM."""
        for _ in range(round(10 * seconds)):
            ticks = [Arrival(self.now_s + count / 40, TICK) for count in range(4)]
            self.hear(0.1, 60)
            self.session.sync_reports.publish(SyncReport(ticks))

    def _on_change(self, change):
        if change.after.status is not change.before.status:
            self.said.append(change.after.status.text)


@pytest.fixture
def host(tmp_path, monkeypatch, no_engine):
    async def here(work, **_):
        return work(lambda _: None)

    host = Host(tmp_path / "takes")
    monkeypatch.setattr(finisher, "in_background", here)
    monkeypatch.setattr(time, "perf_counter", lambda: host.now_s)
    monkeypatch.setattr(clock_service, "_LOOP_S", 0)
    return host


@pytest.mark.parametrize("sound_before_on", [0, 10, 30])
@pytest.mark.parametrize("sound_before_off", [0, 20])
def test_a_take_made_while_the_loop_was_blocked_is_saved(host, sound_before_on, sound_before_off):
    async def play():
        async with host.running() as session:
            host.hear(2, 48)
            waiting = iter(host.reports(3, 60))
            for count, is_on in ((sound_before_on, True), (sound_before_off, False)):
                for _, report in zip(range(count), waiting, strict=False):
                    session.audio_reported(report)
                session.set_recording(is_on)
            for report in waiting:
                session.audio_reported(report)
            host.hear(1)

    asyncio.run(play())
    (take,) = map(Take, host.takes.iterdir())
    assert [note.pitch for note in take.live] == [60] * 30
    assert host.said[-1].startswith("Saved the take")


@pytest.mark.parametrize("has_input", [False, True])
def test_a_take_that_gets_no_sound_is_reported(host, has_input):
    async def play():
        async with host.running() as session:
            host.hear(1) if has_input else session.input_closed()
            session.set_recording(True)
            host.reports(1)

    asyncio.run(play())
    assert host.said[-1] == finisher.NO_SOUND
    assert not host.takes.exists()


def test_the_daw_starts_and_stops_takes_only_when_that_is_asked_for(host):
    async def is_recording_after(*messages):
        host.receive(*messages)
        await asyncio.sleep(0.001)
        return host.session.state.recording

    async def play():
        async with host.running() as session:
            assert not host.receive(START, STROBE)
            assert not await is_recording_after(STOP)
            session.set_preferences({"follow_transport": True})
            host.hear(3, 48)
            assert host.receive(bytes([0xF2, 20, 0]), CONTINUE)  # Bar 2, beat 2.
            host.tick(1.8)
            assert await is_recording_after(STOP, bytes([0xF2, 16, 0]), CONTINUE)
            host.tick(2.4)
            assert not await is_recording_after(STOP)
            for on, off in ((PLAY, PAUSE), (STROBE, EXIT)):
                assert await is_recording_after(on)
                assert not await is_recording_after(off)
            assert not await is_recording_after(STOP, CONTINUE)  # A loop undoes no punch-out.

    asyncio.run(play())
    (take,) = map(Take, host.takes.iterdir())
    assert host.said.count(finisher.NO_SOUND) == 2
    assert [note.pitch for note in take.live] == [48] * 6 + [60] * 42
    assert any(each.endswith("(0:05, from bar 2 at 100 BPM).") for each in host.said)


def test_a_clock_that_vanishes_is_reported_and_ends_no_take(host, monkeypatch):
    async def play():
        async with host.running() as session:
            session.set_preferences({"follow_transport": True, "clock_offset_ms": 50})
            host.hear(1)
            host.receive(START)
            host.tick(1.2)
            while session.state.song.is_running:
                await asyncio.sleep(0.001)
            assert host.said[-1].startswith("The MIDI clock has gone silent. The take goes on")
            host.hear(1, 62)

    monkeypatch.setattr(clock_service, "_GONE_S", 0.001)
    asyncio.run(play())
    (take,) = map(Take, host.takes.iterdir())
    assert (take.settings["bpm"], take.settings["first_bar"]) == (100, 1)
    assert take.live[-1].start == pytest.approx(2.1 - 0.05, abs=0.002)
