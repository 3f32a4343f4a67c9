"""One time for the song, from MIDI clock and JACK's transport. It keeps no time of its own."""

from enum import Enum, auto
from typing import NamedTuple

from ....engine.rhythm.metre import Metre
from .messages import SyncReport
from .midi_clock import CONTINUE, SONG_POSITION, START, STOP, TICK, TICKS_PER_BEAT, MidiClock
from .song_time import Pulse, SongTime
from .tempo import TempoMeter
from .transport import JackTransport

MIDI_CLOCK, JACK_TRANSPORT = "MIDI clock", "JACK transport"
_STEADY_BPM = 0.08  # The tempo that is shown stays, unless it is off by more.


class Command(Enum):
    PLAY = auto()
    STOP = auto()
    RECORD = auto()
    RECORD_EXIT = auto()


_OF_CLOCK = {START: Command.PLAY, CONTINUE: Command.PLAY, STOP: Command.STOP}
# MIDI Machine Control: Stop, Play, Deferred Play, Record Strobe, Record Exit and Pause.
_OF_MMC = {1: Command.STOP, 2: Command.PLAY, 3: Command.PLAY, 6: Command.RECORD}
_OF_MMC |= {7: Command.RECORD_EXIT, 9: Command.STOP}


class Heard(NamedTuple):
    pulses: list[Pulse]
    commands: list[tuple[float, Command]]


class Follower:
    """JACK's transport comes first while it has bars: it knows the metre, and cannot miscount."""

    def __init__(self) -> None:
        self.song: SongTime | None = None
        self._clock, self._jack = MidiClock(), JackTransport()
        self._idle_ticks = 0

    def follow(self, report: SyncReport, metre: str) -> Heard:
        """`metre` is for MIDI clock, which has none."""
        heard, clock, jack = Heard([], []), self._clock, self._jack
        clock.metre = metre
        if reading := report.transport:
            if reading.is_rolling != jack.is_rolling:
                turn = Command.PLAY if reading.is_rolling else Command.STOP
                heard.commands.append((reading.time_s, turn))
            had_bars = jack.last is not None
            self._take(jack.follow(reading), jack.tempo, JACK_TRANSPORT, heard)
            if had_bars and not jack.last:
                self.halt()
        for arrival in report.arrivals:
            time_s, message = arrival.time_s, arrival.message
            command = _OF_CLOCK.get(message[0]) or _machine_command(message)
            if command and not (command is Command.STOP and jack.is_rolling):
                heard.commands.append((time_s, command))
            pulses = clock.follow(arrival)
            if not jack.last:
                self._take(pulses, clock.tempo, MIDI_CLOCK, heard)
                if not clock.is_started:
                    self._show_idle(message[0])
        return heard

    def halt(self) -> None:
        self.song = self.song and self.song._replace(is_running=False)

    def _take(self, pulses: list[Pulse], tempo: TempoMeter, source: str, heard: Heard) -> None:
        for pulse in pulses:
            song = self.song
            is_new_source = song is not None and song.source != source
            heard.pulses.append(pulse._replace(is_first=True) if is_new_source else pulse)
            self.song = self._at(pulse.position, pulse.metre, source, is_running=True)
            if self.song != song or not self.song.bpm:
                self._measure(tempo)

    def _show_idle(self, status: int) -> None:
        """A DAW that stands still may send its tempo and its position."""
        clock = self._clock
        if status == STOP:
            self.halt()
        elif status == SONG_POSITION or (status == TICK and not self.song):
            self.song = self._at(clock.position, clock.metre, MIDI_CLOCK, is_running=False)
        elif status == TICK:
            self._idle_ticks += 1
            if self._idle_ticks % TICKS_PER_BEAT == 0:
                self._measure(clock.tempo)

    def _at(self, position: float, metre: str, source: str, *, is_running: bool) -> SongTime:
        parsed = Metre.parse(metre)
        bar, beat = divmod(int(position * parsed.unit / 4 + 1e-6), parsed.count)
        bpm = self.song.bpm if self.song else 0.0
        return SongTime(is_running, bpm, bar + 1, beat + 1, metre, source)

    def _measure(self, tempo: TempoMeter) -> None:
        beat_s = tempo.beat_s()
        if self.song and beat_s and abs(60 / beat_s - self.song.bpm) > _STEADY_BPM:
            self.song = self.song._replace(bpm=round(60 / beat_s, 1))


def _machine_command(message: bytes) -> Command | None:
    match tuple(message):
        case (0xF0, 0x7F, _device, 0x06, command, 0xF7):
            return _OF_MMC.get(command)
    return None
