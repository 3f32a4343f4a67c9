"""Feeds sound to the engine, and reads its events as a MIDI receiver would."""

from dataclasses import dataclass, field

import mido
import numpy as np
import pytest

from pitchwire.engine import Converter, Settings, Transcriber
from pitchwire.engine.music import hz_of

from .sounds import HARMONICS, RATE_HZ

both_timings = pytest.mark.parametrize("engine", [Converter, Transcriber])


@dataclass
class Played:
    rate_hz: int
    events: list = field(default_factory=list)
    notes: list = field(default_factory=list)
    frames: np.ndarray | None = None

    @property
    def numbers(self):
        return [note.number for note in self.notes]

    def messages(self, *types):
        """With `time` in seconds from the start."""
        found = (
            mido.Message.from_bytes(event.message, time=event.sample / self.rate_hz)
            for event in self.events
        )
        return [message for message in found if not types or message.type in types]

    def sounding(self, at_s, bend_range=2):
        """The pitch of each key that is down then, with its bend, by channel and lowest first."""
        keys, bends = set(), {}
        for message in self.messages("note_on", "note_off", "pitchwheel"):
            if message.time > at_s:
                break
            if message.type == "pitchwheel":
                bends[message.channel] = message.pitch / 8192 * bend_range
            else:
                keys ^= {(message.channel, message.note)}
        found = {}
        for channel, key in sorted(keys):
            found.setdefault(channel, []).append(round(key + bends.get(channel, 0), 2))
        return found


def play(samples, rate_hz=RATE_HZ, *, engine=Converter, cuts=(), changes=None, **settings):
    """`cuts` are the samples at which blocks end. `changes` maps some of them to new settings.

    A change may also have `bypass`, `hold` and `panic`.
    """
    changes = changes or {}
    converter, played, frames = engine(rate_hz, Settings(**settings)), Played(rate_hz), []
    edges = [0, *sorted([*cuts, *changes]), len(samples)]
    for start, end in zip(edges, [*edges[1:], None], strict=True):
        change = dict(changes.get(start, {}))
        converter.bypass = change.pop("bypass", converter.bypass)
        converter.hold = change.pop("hold", converter.hold)
        if change.pop("panic", False):
            played.events += converter.release()
            played.notes += converter.notes
            frames.append(converter.frames)
        if change:
            converter.settings = converter.settings.changed(change)
        is_over = end is None
        played.events += converter.finish() if is_over else converter.process(samples[start:end])
        played.notes += converter.notes
        frames.append(converter.frames)
    played.frames = np.concatenate(frames)
    return played


def assert_every_note_ends_once(played):
    held, pedals = set(), {}
    for message in played.messages():
        if message.type == "note_on":
            assert message.velocity > 0
            assert (message.channel, message.note) not in held
            held.add((message.channel, message.note))
        elif message.type == "note_off":
            held.remove((message.channel, message.note))
        elif message.is_cc(64):
            pedals[message.channel] = message.value
    assert not held
    assert not any(pedals.values())
    samples = [event.sample for event in played.events]
    assert samples == sorted(samples)


def curve(*points, rate_hz=RATE_HZ):
    """A value for each sample, in straight lines between points of (seconds, value)."""
    times_s, values = zip(*points, strict=True)
    return np.interp(np.arange(round(times_s[-1] * rate_hz)) / rate_hz, times_s, values)


def sing(pitch, level_db=-12.0, rate_hz=RATE_HZ, harmonics=HARMONICS):
    """One unbroken tone. The pitch is a curve, and the level and each harmonic may be."""
    phase = 2 * np.pi * np.cumsum(hz_of(69) * 2 ** ((pitch - 69) / 12)) / rate_hz
    wave = sum(weight * np.sin(number * phase) for number, weight in enumerate(harmonics, 1))
    return (wave * 10 ** (level_db / 20) / 2).astype(np.float32)
