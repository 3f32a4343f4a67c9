"""A DAW that sends MIDI clock, and a player who keeps perfect time, with no time passing."""

import tomllib
from collections import deque
from typing import NamedTuple

import mido
import numpy as np

from pitchwire.bridge.devices.jack_transport import TransportReading
from pitchwire.bridge.devices.midi_systems import Arrival
from pitchwire.bridge.live.clock.follower import Follower
from pitchwire.bridge.live.clock.messages import SyncReport
from pitchwire.bridge.live.ipc.protocol import AudioReport, StreamOpened
from pitchwire.bridge.live.state import State
from pitchwire.bridge.presets import PresetLibrary
from pitchwire.bridge.takes.capture import Capture
from pitchwire.bridge.takes.folder import new_folder
from pitchwire.bridge.takes.lead_in import LeadIn, Opening
from pitchwire.bridge.takes.timeline import Timeline
from pitchwire.bridge.takes.writer import TakeWriter
from pitchwire.engine import Event, Settings

from . import sounds
from .take_rig import STARTED

TICK, START, CONTINUE, STOP = (bytes([status]) for status in (0xF8, 0xFA, 0xFB, 0xFC))
TUNE = (60, 64, 67, 62, 65, 69, 72)
_REPORT_S, _NOTE_S, _BOOT_S = 0.04, 0.15, 1000.0


class Played(NamedTuple):
    time_s: float
    position: float  # In the song, in quarter notes.
    beat_s: float
    number: int


class Song:
    """What the DAW does, step by step. A note is played every `every` ticks."""

    def __init__(self, every=18):
        self._overruns = set()  # The index of each message that follows lost ticks.
        self.messages, self.notes, self.now_s, self._tick, self._every = [], [], 0.0, 0, every

    def wait(self, seconds):
        self.now_s += seconds
        return self

    def send(self, message):
        self.messages.append((self.now_s, bytes(message)))
        return self

    def start(self):
        self._tick = 0
        return self.send(START)

    def stop(self):
        return self.send(STOP)

    def jump(self, position):
        self._tick = round(24 * position)
        return self.send([0xF2, self._tick // 6 & 127, self._tick // 6 >> 7])

    def go_on(self):
        return self.send(CONTINUE)

    def play(self, beats, bpm, to_bpm=None, *, is_sent=True, is_played=True):
        for each in np.linspace(bpm, to_bpm or bpm, round(24 * beats)):
            if is_sent:
                self.send(TICK)
            else:
                self._overruns.add(len(self.messages))
            if is_played and self._tick % self._every == 0:
                number = TUNE[len(self.notes) % len(TUNE)]
                self.notes.append(Played(self.now_s, self._tick / 24, 60 / each, number))
            self._tick += 1
            self.now_s += 60 / 24 / float(each)
        return self

    def arrivals(self, jitter_s=0.0, seed=0):
        """As JACK gives them. `jitter_s` is the standard deviation."""
        times_s = np.array([time_s for time_s, _ in self.messages]) + _BOOT_S
        times_s += np.random.default_rng(seed).normal(0, jitter_s, len(times_s))
        times_s = np.maximum.accumulate(times_s).tolist()
        return [
            Arrival(times_s[index], message, times_s[index], index in self._overruns)
            for index, (_, message) in enumerate(self.messages)
        ]


def record(takes, song, button_s, **conditions):
    """The folder of an unfinished take. With no `button_s`, it is a capture at the end."""
    return _Performance(takes, song, **conditions).record(button_s)


class _Performance:
    def __init__(
        self, takes, song, *, metre="4/4", rate_hz=8_000, seed=0, jitter_s=0.002, latency_s=0.03,
        drift=1e-4, dropouts_s=(), stalls=(), by_transport=False,
    ):  # fmt: skip
        """By `drift`, the sound card runs fast. Each dropout loses 20 ms of sound.

        In each of `stalls`, a time and a length, JACK stands still, and so do song and sound.
        """
        self._stalls, self._by_transport, self._ticks = stalls, by_transport, 0
        self._takes, self._song, self._metre, self._rate_hz = takes, song, metre, rate_hz
        self._latency_s, self._card_hz = latency_s, rate_hz * (1 + drift)
        self._dropouts_s, self._dice = deque(dropouts_s), np.random.default_rng(seed + 1)
        self._arrivals, self._notes = deque(song.arrivals(jitter_s, seed)), deque(song.notes)
        self._follower, self._timeline = Follower(), Timeline(self._on_chunk)
        self._capture, self._lead_in, self._writer = Capture(), LeadIn(), None
        stream = StreamOpened("Microphone", rate_hz, latency_s, _BOOT_S)
        preset = PresetLibrary().find("default")
        self._state = State(preset=preset, settings=Settings(), input=stream)
        self._tones = {each: sounds.tone(each, _NOTE_S, rate_hz) for each in TUNE}
        self._now_s, self._events = _BOOT_S, deque()
        self._size = round(_REPORT_S * rate_hz)
        self._ahead = sounds.silence(_REPORT_S + _NOTE_S + 0.01, rate_hz)

    def record(self, button_s):
        sample, lost, end_s = 0, 0, 0.0
        while end_s < self._song.now_s + 0.3:
            has_dropout = bool(self._dropouts_s) and self._dropouts_s[0] <= end_s
            if has_dropout:
                self._dropouts_s.popleft()
                lost += self._size // 2
            end_s = (sample + lost + self._size) / self._card_hz
            self._now_s = self._stalled(_BOOT_S + end_s + self._latency_s)
            self._now_s += self._dice.exponential(0.001)
            self._follow_clock()
            audio, events = self._block(sample, lost, end_s)
            report = AudioReport(
                sample, self._now_s, audio, None, events, [], [sample] * has_dropout
            )
            self._timeline.add(report, self._state)
            sample += self._size
            if button_s is not None and not self._writer and self._now_s >= _BOOT_S + button_s:
                song = self._follower.song
                opening = self._lead_in.opening(self._now_s, None, bool(song and song.is_running))
                self._open(opening or Opening(self._timeline.midi_state.catch_up(), [], 0.0))
        if button_s is None:
            self._open(Opening(self._capture.midi_state.catch_up(), self._capture.chunks, 0.0))
        self._writer.close()
        return self._folder

    def _stalled(self, time_s):
        return time_s + sum(length_s for at_s, length_s in self._stalls if _BOOT_S + at_s < time_s)

    def _follow_clock(self):
        heard = []
        while self._arrivals and (at_s := self._stalled(self._arrivals[0].time_s)) < self._now_s:
            heard.append(self._arrivals.popleft()._replace(time_s=at_s))
        report = SyncReport(heard)
        if self._by_transport:  # Of a song in 4/4 that plays from its start.
            self._ticks += sum(each.message == TICK for each in heard)
            bar, beat = divmod((self._ticks - 1) / 24, 4)
            last = heard[-1] if heard else None
            bars = int(bar) + 1, beat, 4, 4
            report = SyncReport(
                [], last and TransportReading(last.time_s, True, last.frames_s, bars)
            )
        self._timeline.clocked(self._follower.follow(report, self._metre).pulses)

    def _block(self, sample, lost, end_s):
        """Each note's messages stand at the very samples of its sound."""
        while self._notes and self._notes[0].time_s < end_s:
            note = self._notes.popleft()
            at = max(round(note.time_s * self._card_hz) - lost - sample, 0)
            tone = self._tones[note.number]
            self._ahead[at : at + len(tone)] += tone
            self._events.append(Event(sample + at, bytes([0x90, note.number, 99])))
            self._events.append(Event(sample + at + len(tone) // 4, bytes([0x80, note.number, 0])))
        events = []
        while self._events and self._events[0].sample <= sample + self._size:
            events.append(self._events.popleft())
        audio = self._ahead[: self._size]
        self._ahead = np.concatenate([self._ahead[self._size :], np.zeros_like(audio)])
        return audio, events

    def _open(self, opening):
        self._folder = new_folder(self._takes, STARTED)
        facts = STARTED, self._rate_hz, opening.messages, opening.start_s
        self._writer = TakeWriter(self._folder, *facts)
        for chunk in opening.chunks:
            self._writer.add(chunk)

    def _on_chunk(self, chunk):
        self._capture.add(chunk)
        self._lead_in.add(chunk, self._now_s)
        if self._writer:
            self._writer.add(chunk)


class OnGrid:
    """A take's MIDI file as a DAW reads it: in beats."""

    def __init__(self, folder, name="corrected.mid"):
        self.settings = tomllib.loads((folder / "settings.toml").read_text("utf-8"))
        file = mido.MidiFile(folder / name)
        ticks = np.cumsum([message.time for message in file.tracks[0]])
        found = list(zip((ticks / file.ticks_per_beat).tolist(), file.tracks[0], strict=True))
        self.notes = [(at, m.note) for at, m in found if m.type == "note_on" and m.velocity]
        self.tempos = [(at, mido.tempo2bpm(m.tempo)) for at, m in found if m.type == "set_tempo"]
        (metre,) = (m for _, m in found if m.type == "time_signature")
        self.metre = f"{metre.numerator}/{metre.denominator}"
        self.bar_beats = 4 * metre.numerator / metre.denominator

    def errors_ms(self, played, *, counts_bars=True):
        """How late each note is, against the last of those played. Its bar may count or not."""
        played = played[len(played) - len(self.notes) :]
        assert [number for _, number in self.notes] == [note.number for note in played]
        bar = self.bar_beats
        late = np.array(
            [at - each.position for (at, _), each in zip(self.notes, played, strict=True)]
        )
        late += (self.settings["first_bar"] - 1) * bar
        late = late if counts_bars else (late + bar / 2) % bar - bar / 2
        return 1000 * late * [note.beat_s for note in played]
