"""The engine's front: blocks of samples in, MIDI events out."""

from numpy.typing import ArrayLike

from .events import Event, Note
from .frame import Frame
from .midi.encoder import MidiEncoder
from .midi.routing import Routing
from .pipeline import Pipeline, as_samples
from .settings import Settings
from .structs import Floats, Records

DEFAULTS = Settings()


class Converter:
    """Converts one instrument or voice as it is played.

    Each event is stamped with the number of samples that its decision needed. The events depend on
    the samples alone: not on how they are split into blocks, and not on later ones.

    Assign `settings` or `bypass` at any time; they take hold with the next block. After each call,
    `frames` has a row for each 4 ms (time_s, hz, confidence, voiced, level_db, floor_db), and
    `notes` has the notes that ended.
    """

    def __init__(self, rate_hz: float, settings: Settings = DEFAULTS) -> None:
        self.settings = settings
        self.bypass = False
        self.hold = False
        self.frames: Records = Frame.zeros(0)
        self.notes: list[Note] = []
        self._pipeline = Pipeline(rate_hz)
        self._encoder = MidiEncoder(self._pipeline.rate_hz, settings)
        self._adopted: tuple[Settings | None, bool] = (None, False)

    def process(self, block: ArrayLike) -> list[Event]:
        """Take the next samples: one channel of floats, of any length."""
        samples = as_samples(block)
        settings, bypass = self.settings, self.bypass
        if settings is not self._adopted[0] or bypass != self._adopted[1]:
            self._adopted = (settings, bypass)
            self._pipeline.configure(settings)
            self._adopt(settings, bypass)
        self.frames = self._convert(samples)
        return self._collect()

    def release(self) -> list[Event]:
        """Panic: end the note, lift the pedal, and send the bend range again."""
        self._silence()
        self._encoder.announce()
        return self._collect()

    def announce(self) -> list[Event]:
        """The bend range and the MPE zone again, for a receiver that has only just connected."""
        messages = [] if self.bypass else Routing.of(self.settings).entering()
        return [Event(self._pipeline.sample_count, message) for message in messages]

    def forget_player(self) -> None:
        """Somebody else plays from now on, perhaps far more softly, or in another tuning."""
        self._pipeline.forget_player()

    def finish(self) -> list[Event]:
        """The sound is over: end the note and lift the pedal."""
        self._silence()
        return self._collect()

    def _adopt(self, settings: Settings, bypass: bool) -> None:
        self._encoder.adopt(settings, bypass, self._pipeline.sample_count)

    def _convert(self, samples: Floats) -> Records:
        frames = self._pipeline.process(samples)
        self._encoder.play(frames)
        return frames

    def _catch_up(self) -> Records:
        """Play the frames that are being held back. Live, there are none."""
        return Frame.zeros(0)

    def _silence(self) -> None:
        self.frames = self._catch_up()
        self._encoder.silence(self._pipeline.sample_count)

    def _collect(self) -> list[Event]:
        events, self.notes = self._encoder.collect()
        return events
