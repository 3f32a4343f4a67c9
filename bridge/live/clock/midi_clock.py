"""Counts MIDI clock into a position in the song."""

import statistics

from ...devices.midi_systems import Arrival
from .song_time import Pulse
from .tempo import TempoMeter

TICK, START, CONTINUE, STOP, SONG_POSITION = 0xF8, 0xFA, 0xFB, 0xFC, 0xF2
TICKS_PER_BEAT = 24
_TICKS_PER_SIXTEENTH = 6
_SILENT_S = 0.5  # Four ticks at the slowest tempo. After it, the clock has been away.
_FORGOTTEN_S = 30.0  # After it, nobody can tell where the song is.
_OVERDUE = 1.5  # In ticks. One that comes later than this may follow one that was lost.
_EVIDENCE = 8  # The ticks that it takes to tell.
_LEAST_LEEWAY, _MOST_LEEWAY, _LEEWAY_JITTERS = 0.01, 0.25, 6  # The first two are in ticks.


class MidiClock:
    """Clock only counts, so one lost tick would leave the rest of the song a tick behind.

    JACK loses them when a client overruns. Ticks that then stay late by a whole number of ticks
    have lost as many. Other MIDI systems queue their messages, and lose some only with a cable out.
    """

    def __init__(self) -> None:
        self.metre = "4/4"
        self.is_started = False  # Some DAWs tick on while they are stopped.
        self.tempo = TempoMeter()
        self._next_tick = 0
        self._is_first = True
        self._has_overrun = False
        self._last_s: float | None = None
        self._tick_s = 0.0
        self._doubted: list[Arrival] = []

    @property
    def position(self) -> float:
        """Of the next tick, in quarter notes."""
        return self._next_tick / TICKS_PER_BEAT

    def follow(self, arrival: Arrival) -> list[Pulse]:
        message = arrival.message
        self._has_overrun |= arrival.follows_overrun  # Time code may have come first.
        if message[0] == TICK:
            tick, self._has_overrun = arrival._replace(follows_overrun=self._has_overrun), False
            return self._weigh([*self._take_doubted(), tick])
        is_position = message[0] == SONG_POSITION and len(message) == 3
        if not is_position and message[0] not in (START, CONTINUE, STOP):
            return []
        pulses = [pulse for tick in self._take_doubted() for pulse in self._count(tick)]
        self._is_first = True
        if is_position:
            self._next_tick = (message[2] << 7 | message[1]) * _TICKS_PER_SIXTEENTH
        else:
            self.is_started = message[0] != STOP
            self._next_tick = 0 if message[0] == START else self._next_tick
        return pulses

    def _take_doubted(self) -> list[Arrival]:
        doubted, self._doubted = self._doubted, []
        return doubted

    def _weigh(self, ticks: list[Arrival]) -> list[Pulse]:
        pulses = []
        for index, tick in enumerate(ticks):
            waited_s = 0.0 if self._last_s is None else _song_s(tick) - self._last_s
            is_overdue = waited_s > (_OVERDUE * self._tick_s or _SILENT_S)
            was_away, lost = waited_s > _SILENT_S, 0
            if waited_s > _FORGOTTEN_S and not self._is_first:
                self.is_started = False
            if is_overdue and (self._is_first or not self.is_started):
                self.tempo.clear()
            elif is_overdue and (was_away or tick.follows_overrun):
                if len(ticks) - index < _EVIDENCE:
                    self._doubted = ticks[index:]
                    break
                lost = self._lost_before(ticks[index:], was_away)
            pulses += self._count(tick, lost)
        return pulses

    def _lost_before(self, ticks: list[Arrival], was_away: bool) -> int:
        beat_s = self.tempo.beat_s() if was_away else self._tick_s * TICKS_PER_BEAT
        if not (tick_s := beat_s / TICKS_PER_BEAT):
            return 0
        due_s, jitter_s = self.tempo.next_due(1 / TICKS_PER_BEAT, beat_s)
        late = [(_song_s(tick) - due_s) / tick_s - count for count, tick in enumerate(ticks)]
        halves = [statistics.median(late[i : i + _EVIDENCE // 2]) for i in (0, _EVIDENCE // 2)]
        leeway = min(_LEAST_LEEWAY + _LEEWAY_JITTERS * jitter_s / tick_s, _MOST_LEEWAY)
        lost = round(halves[1])
        stays_late = all(abs(half - lost) < leeway for half in halves)
        # With no Stop, the song has gone on while the cable was out.
        return max(lost, 0) if stays_late or was_away else 0

    def _count(self, tick: Arrival, lost: int = 0) -> list[Pulse]:
        self._last_s = _song_s(tick)
        self.tempo.add(self._last_s, (1 + lost) / TICKS_PER_BEAT)
        self._tick_s = self.tempo.beat_s(TICKS_PER_BEAT) / TICKS_PER_BEAT
        if not self.is_started:
            return []
        self._next_tick += lost
        pulse = Pulse(tick.time_s, self.position, self.metre, self._is_first)
        self._next_tick, self._is_first = self._next_tick + 1, False
        return [pulse]


def _song_s(tick: Arrival) -> float:
    """When a JACK server stalls, the song stalls with it, and no tick is lost."""
    return tick.time_s if tick.frames_s is None else tick.frames_s
