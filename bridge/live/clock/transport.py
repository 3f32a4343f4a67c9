"""Turns readings of JACK's transport into positions in the song."""

from ....engine.parameter import ParameterError
from ....engine.rhythm.metre import Metre
from ...devices.jack_transport import TransportReading
from .song_time import Pulse
from .tempo import TempoMeter

_JUMP_S = 0.1  # An overrun parts the song's time from the computer's by less.


class JackTransport:
    def __init__(self) -> None:
        self.is_rolling = False
        self.tempo = TempoMeter()
        self.last: Pulse | None = None  # None unless it rolls, and some client counts its bars.
        self._song_start_s = 0.0

    def follow(self, reading: TransportReading) -> list[Pulse]:
        last, self.last, self.is_rolling = self.last, None, reading.is_rolling
        if not (reading.is_rolling and reading.bars):
            return []
        bar, beat, count, unit = reading.bars
        try:
            metre = Metre(count, unit)
        except ParameterError:
            return []
        pulse = Pulse(reading.time_s, (bar - 1) * metre.bar_beats + beat * 4 / unit, str(metre))
        start_s, self._song_start_s = self._song_start_s, reading.time_s - reading.song_s
        goes_on = last and last.metre == pulse.metre and abs(self._song_start_s - start_s) < _JUMP_S
        if last and goes_on and pulse.position == last.position:  # A period can outlast a reading.
            self.last = last
            return []
        if last and goes_on and pulse.position > last.position:
            self.tempo.add(reading.song_s, pulse.position - last.position)
        else:
            self.tempo.clear()
            pulse = pulse._replace(is_first=True)
        self.last = pulse
        return [pulse]
