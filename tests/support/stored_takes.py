"""Takes that are written straight to the disk, with known notes and no engine."""

import numpy as np

from pitchwire.bridge.files.exports.export import Heading
from pitchwire.bridge.files.exports.midi_file import MidiExport
from pitchwire.bridge.presets.snapshot import Snapshot
from pitchwire.bridge.takes import wave_file
from pitchwire.bridge.takes.chunk import to_pcm
from pitchwire.bridge.takes.settings_file import write_settings
from pitchwire.engine import Event, Settings

from . import sounds

RATE_HZ = 16_000
STARTED = "2026-03-01T12:15:00+00:00"
# After some silence. Their ids are "5000-60" and so on.
TUNE = [(5.0, 5.4, 60), (5.5, 5.9, 62), (6.0, 6.8, 64), (7.0, 7.4, 67)]


def store_take(folder, notes=TUNE, others=(), *, started=STARTED, grid=None, **settings):
    """`notes` are (start, end, number) and perhaps a channel. `others` are (time, *bytes)."""
    folder.mkdir(parents=True)
    audio = np.zeros(2 * round(RATE_HZ * (max([0, *(note[1] for note in notes)]) + 1) / 2))
    timed = list(others)
    for start_s, end_s, number, channel in ((*note, 0)[:4] for note in notes):
        tone = sounds.tone(number, end_s - start_s, RATE_HZ, level_db=-18)
        audio[round(start_s * RATE_HZ) :][: len(tone)] += tone
        timed += [(start_s, 0x90 | channel, number, 100), (end_s, 0x80 | channel, number, 64)]
    (folder / "audio.wav").write_bytes(wave_file.header(RATE_HZ, len(audio)) + to_pcm(audio))
    timed.sort(key=lambda each: each[0])
    for name in ("live.mid", "corrected.mid"):
        with (folder / name).open("wb") as file:
            export = MidiExport(file, Heading(RATE_HZ))
            export.add_events(Event(round(at_s * RATE_HZ), bytes(data)) for at_s, *data in timed)
            export.finish(len(audio) / RATE_HZ)
    with (folder / "settings.toml").open("wb") as file:
        changes = [(0, Snapshot(Settings(**settings), False, "voice"))]
        write_settings(file, started, RATE_HZ, len(audio), changes, [], grid=grid)
    return folder


def recorded_files(folder):
    names = ("audio.wav", "live.mid", "corrected.mid", "settings.toml")
    return {name: (folder / name).read_bytes() for name in names}
