"""Counts MIDI clock into a position in the song."""

import statistics

from .song_time import Pulse
from .tempo import TempoMeter

TICK, START, CONTINUE, STOP, SONG_POSITION = 0xF8, 0xFA, 0xFB, 0xFC, 0xF2
TICKS_PER_BEAT = 24
SILENT_S = 0.5  # Four ticks at the slowest tempo. After it, the clock counts as gone.
_TICKS_PER_SIXTEENTH = 6
_OVERDUE = 1.5  # In ticks. One that comes later than this may follow one that was lost.
_EVIDENCE = 8  # The ticks that it takes to tell.
_ON_A_TICK = 0.25


class MidiClock:
    """Clock only counts, so one lost tick would leave the rest of the song a tick behind.

    JACK loses them when a client overruns. Ticks that stay late by a whole number of ticks have
    lost as many. Those that were held up catch up, and those of a slower tempo fall further behind.
    """

    def __init__(self) -> None:
        self.metre = "4/4"
        self.is_started = False  # Some DAWs tick on while they are stopped.
        self.tempo = TempoMeter()
        self._next_tick = 0
        self._is_first = True
        self._last_s: float | None = None
        self._tick_s = 0.0
        self._doubted_s: list[float] = []

    @property
    def position(self) -> float:
        """Of the next tick, in quarter notes."""
        return self._next_tick / TICKS_PER_BEAT

    def follow(self, time_s: float, message: bytes) -> list[Pulse]:
        if message[0] == TICK:
            return self._weigh([*self._take_doubted(), time_s])
        is_position = message[0] == SONG_POSITION and len(message) == 3
        if not is_position and message[0] not in (START, CONTINUE, STOP):
            return []
        pulses = [pulse for each in self._take_doubted() for pulse in self._count(each)]
        self._is_first = True
        if is_position:
            self._next_tick = (message[2] << 7 | message[1]) * _TICKS_PER_SIXTEENTH
        else:
            self.is_started = message[0] != STOP
            self._next_tick = 0 if message[0] == START else self._next_tick
        return pulses

    def _take_doubted(self) -> list[float]:
        doubted_s, self._doubted_s = self._doubted_s, []
        return doubted_s

    def _weigh(self, times_s: list[float]) -> list[Pulse]:
        pulses = []
        for index, time_s in enumerate(times_s):
            waited_s = time_s - (self._last_s or time_s)
            lost = 0
            if self._is_first or not self.is_started:
                if waited_s > (_OVERDUE * self._tick_s or SILENT_S):
                    self.tempo.clear()
            elif self._tick_s and waited_s > _OVERDUE * self._tick_s:
                if len(times_s) - index < _EVIDENCE:
                    self._doubted_s = times_s[index:]
                    break
                lost = self._lost_before(times_s[index:], waited_s > SILENT_S)
            pulses += self._count(time_s, lost)
        return pulses

    def _lost_before(self, times_s: list[float], was_gone: bool) -> int:
        tick_s = self.tempo.beat_s() / TICKS_PER_BEAT if was_gone else self._tick_s
        if not tick_s:
            return 0
        due_s = self.tempo.due_s(1 / TICKS_PER_BEAT, tick_s * TICKS_PER_BEAT)
        late = [(time_s - due_s) / tick_s - count for count, time_s in enumerate(times_s)]
        halves = [
            statistics.median(half) for half in (late[: len(late) // 2], late[len(late) // 2 :])
        ]
        lost = round(halves[1])
        stays_late = all(abs(half - lost) < _ON_A_TICK for half in halves)
        # With no Stop, the song has gone on while the cable was out.
        return max(lost, 0) if stays_late or was_gone else 0

    def _count(self, time_s: float, lost: int = 0) -> list[Pulse]:
        self._last_s = time_s
        self.tempo.add(time_s, (1 + lost) / TICKS_PER_BEAT)
        self._tick_s = self.tempo.beat_s(TICKS_PER_BEAT) / TICKS_PER_BEAT
        if not self.is_started:
            return []
        self._next_tick += lost
        pulse = Pulse(time_s, self.position, self.metre, self._is_first)
        self._next_tick, self._is_first = self._next_tick + 1, False
        return [pulse]
