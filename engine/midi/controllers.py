"""Bend, loudness and brightness, smoothed and thinned for a 5-pin cable.

The cable takes about 1 ms for a message. At one message a frame it is idle for three quarters of
the time, and free again before the next frame can bring a note-on.
"""

import math

import numpy as np

from ..settings import Settings
from . import messages
from .mapping import loudness

_SMOOTHING = 0.3  # The share of a change that passes in each frame: 11 ms to get two thirds there.
_BRIGHTEST_OCTAVES = 3.5  # The spectrum's centroid this far above the pitch is full brightness.
_BEND_STEP = 0.003  # Semitones. A smaller change is not worth a message.
_LEVEL_STEP = 0.75  # Of a CC's steps, so that a value on the edge of two does not chatter.
_PRESSURE = -1  # Stands in for a CC number.


class Controllers:
    def __init__(self) -> None:
        self._loudness = self._brightness = 0.0
        self._sent: dict[int, int] = {}  # By CC number, the one that has waited longest first.
        self._bend_sent = messages.BEND_CENTRE
        self._is_bends_turn = True

    @property
    def is_bent(self) -> bool:
        return self._bend_sent != messages.BEND_CENTRE

    def forget(self) -> None:
        """The receiver may have lost what it was sent."""
        self._sent.clear()

    def follow(self, settings: Settings, frame: np.void, is_sounding: bool) -> None:
        if not _sends_levels(settings):
            return
        wanted = 127 * loudness(settings, float(frame["level_db"])) * is_sounding
        self._loudness += _SMOOTHING * (wanted - self._loudness)
        if frame["voiced"]:
            octaves = math.log2(max(1.0, frame["centroid_hz"] / max(1.0, frame["hz"])))
            wanted = 127 * min(1.0, octaves / _BRIGHTEST_OCTAVES)
            self._brightness += _SMOOTHING * (wanted - self._brightness)

    def bend(self, channel: int, semitones: float, bend_range: int) -> bytes:
        self._bend_sent = _bend_value(semitones, bend_range)
        return messages.bend(channel, self._bend_sent)

    def levels(self, settings: Settings, channel: int) -> list[bytes]:
        """All of them, as MPE wants before a note-on."""
        return [self._level(channel, *pair) for pair in self._wanted(settings).items()]

    def most_urgent(
        self, settings: Settings, channel: int, semitones: float | None, bend_range: int
    ) -> list[bytes]:
        """The frame's one message, if any. Bend and the levels take turns."""
        wanted = self._wanted(settings) if _sends_levels(settings) else {}
        due = self._due(wanted) if wanted else []
        if semitones is not None and (self._is_bends_turn or not due):
            steps = abs(_bend_value(semitones, bend_range) - self._bend_sent)
            if steps * bend_range / messages.BEND_CENTRE > _BEND_STEP:
                self._is_bends_turn = False
                return [self.bend(channel, semitones, bend_range)]
        self._is_bends_turn = True
        return [self._level(channel, due[0], wanted[due[0]])] if due else []

    def _due(self, wanted: dict[int, float]) -> list[int]:
        unsent = [number for number in wanted if number not in self._sent]
        return unsent or [
            number
            for number, sent in self._sent.items()
            if abs(wanted.get(number, sent) - sent) > _LEVEL_STEP
        ]

    def _wanted(self, settings: Settings) -> dict[int, float]:
        is_mpe = settings.midi_mode == "mpe"
        wanted = {
            messages.MPE_BRIGHTNESS_CC if is_mpe else settings.brightness_cc: self._brightness,
            settings.loudness_cc: self._loudness,
            _PRESSURE if is_mpe or settings.loudness_pressure else 0: self._loudness,
        }
        wanted.pop(0, None)
        return wanted

    def _level(self, channel: int, number: int, level: float) -> bytes:
        self._sent.pop(number, None)
        value = self._sent[number] = round(level)
        if number == _PRESSURE:
            return messages.pressure(channel, value)
        return messages.control(channel, number, value)


def _bend_value(semitones: float, bend_range: int) -> int:
    value = round(messages.BEND_CENTRE * (1 + semitones / bend_range))
    return min(max(value, 0), 2 * messages.BEND_CENTRE - 1)


def chosen_levels(settings: Settings) -> tuple[int, bool, int]:
    """The settings that say on which controllers the levels go."""
    return settings.loudness_cc, settings.loudness_pressure, settings.brightness_cc


def _sends_levels(settings: Settings) -> bool:
    return settings.midi_mode == "mpe" or any(chosen_levels(settings))


def sends_controllers(settings: Settings) -> bool:
    return settings.midi_mode == "bend" or _sends_levels(settings)
