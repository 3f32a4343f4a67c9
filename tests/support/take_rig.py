"""Takes made from an audio process's reports with no time passing, and a reader for them."""

import tomllib
from datetime import UTC, datetime

import mido
import numpy as np
import soundfile

from pitchwire.bridge.live.ipc.protocol import AudioReport, StreamOpened
from pitchwire.bridge.live.state import State
from pitchwire.bridge.presets import PresetLibrary
from pitchwire.bridge.presets.snapshot import Snapshot
from pitchwire.bridge.takes.capture import Capture
from pitchwire.bridge.takes.finishing import finish
from pitchwire.bridge.takes.folder import FILES, new_folder
from pitchwire.bridge.takes.timeline import Timeline
from pitchwire.bridge.takes.writer import TakeWriter
from pitchwire.engine import Converter, Event, Settings

from .command import notes_in
from .live_run import notes_held

STARTED = datetime(2026, 3, 1, 20, 15, tzinfo=UTC)


class Studio:
    def __init__(self, takes, rate_hz=16_000, **settings):
        self.takes, self.capture, self._writer = takes, Capture(), None
        self.timeline = Timeline(self._on_chunk)
        self.controls = Snapshot(Settings(**settings), False, "default")
        self._preset, self._clock_s = PresetLibrary().find("default"), 100.0
        self.open_input(rate_hz)

    def open_input(self, rate_hz, after_s=0.0):
        self._clock_s += after_s
        self.rate_hz, self._sample, self._engine = rate_hz, 0, None
        stream = StreamOpened("Microphone", rate_hz, 0.0, self._clock_s)
        self._state = State(preset=self._preset, settings=Settings(), input=stream)

    def hear(self, audio, events=(), lost_s=None, is_delivered=True):
        """One report. Its events count from its start."""
        start, self._sample = self._sample, self._sample + len(audio)
        self._clock_s += len(audio) / self.rate_hz + (lost_s or 0)
        events = [Event(start + sample, bytes(message)) for sample, message in events]
        dropouts = [] if lost_s is None else [start]
        heard = AudioReport(start, self._clock_s, audio, None, events, [], dropouts, self.controls)
        if is_delivered:
            self.timeline.add(heard, self._state)

    def play(self, audio):
        """Through the real engine."""
        self._engine = self._engine or Converter(self.rate_hz, self.controls.settings)
        self._engine.settings = self.controls.settings
        for block in np.array_split(audio, -(-len(audio) // 500)):
            events = self._engine.process(block)
            self.hear(block, [(sample - self._sample, message) for sample, message in events])

    def record(self, midi_state=None):
        self.folder = new_folder(self.takes, STARTED)
        opening = (midi_state or self.timeline.midi_state).catch_up()
        self._writer = TakeWriter(self.folder, STARTED, self.rate_hz, opening)

    def close(self):
        writer, self._writer = self._writer, None
        writer.close()
        return self.folder

    def stop(self):
        finish(self.close())
        return Take(self.folder)

    def save_capture(self):
        self.record(self.capture.midi_state)
        for chunk in self.capture.chunks:
            self._writer.add(chunk)
        return self.stop()

    def _on_chunk(self, chunk):
        self.capture.add(chunk)
        if self._writer:
            self._writer.add(chunk)


class Take:
    """As other programs read it. It must be whole."""

    def __init__(self, folder):
        assert {path.name for path in folder.iterdir()} - {".lock"} == set(FILES)
        self.folder = folder
        self.settings = tomllib.loads((folder / "settings.toml").read_text("utf-8"))
        self.live, self.corrected = (notes_in(folder / f"{n}.mid") for n in ("live", "corrected"))
        self.messages = [m.bytes() for m in mido.MidiFile(folder / "live.mid") if not m.is_meta]
        info = soundfile.info(folder / "audio.wav")
        self.length_s, self.rate_hz = info.duration, info.samplerate
        assert abs(self.settings["duration_s"] - self.length_s) < 1e-6
        assert not notes_held(self.messages)

    def audio(self, start_s=0.0):
        return soundfile.read(self.folder / "audio.wav", start=round(start_s * self.rate_hz))[0]
