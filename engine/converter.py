"""The engine's front: blocks of samples in, MIDI events out."""

from numpy.typing import ArrayLike

from .events import Event, Note
from .frame import Frame
from .midi.chain import Controls, MidiChain
from .midi.routing import Routing, program_change
from .pipeline import Pipeline, as_samples
from .settings import Settings
from .structs import Floats, Records

DEFAULTS = Settings()


class Converter:
    """Converts one instrument or voice as it is played.

    Each event is stamped with the number of samples that its decision needed. The events depend on
    the samples alone: not on how they are split into blocks, and not on later ones.

    Assign `settings`, `bypass` or `hold` at any time; they take effect with the next block. After
    each call, `frames` has a row for each 4 ms (time_s, hz, confidence, voiced, level_db,
    floor_db), and `notes` has the notes of the melody that ended.
    """

    _has_hindsight = False

    def __init__(self, rate_hz: float, settings: Settings = DEFAULTS) -> None:
        self.settings = settings
        self.bypass = False
        self.hold = False
        self.frames: Records = Frame.zeros(0)
        self.notes: list[Note] = []
        self._pipeline = Pipeline(rate_hz)
        self._chain = MidiChain(self._pipeline.rate_hz, settings, self._has_hindsight)
        self._adopted: Controls | None = None

    def process(self, block: ArrayLike) -> list[Event]:
        """Take the next samples: one channel of floats, of any length."""
        samples = as_samples(block)
        controls = Controls(self.settings, self.bypass, self.hold)
        if controls != self._adopted:
            self._adopted = controls
            self._pipeline.configure(controls.settings)
            self._adopt(controls)
        self.frames = self._convert(samples)
        return self._collect()

    def release(self) -> list[Event]:
        """Panic: end the note, lift the pedal, and send the bend range again."""
        self._silence()
        self._chain.announce()
        return self._collect()

    def announce(self) -> list[Event]:
        """The program, the MPE zone and the bend range again, for a receiver that is new."""
        settings = self.settings
        messages = [] if self.bypass else program_change(settings) + Routing.of(settings).entering()
        return [Event(self._pipeline.sample_count, message) for message in messages]

    def forget_player(self) -> None:
        """Somebody else plays from now on, perhaps far more softly, or in another tuning."""
        self._pipeline.forget_player()

    def finish(self) -> list[Event]:
        """The sound is over: end the note and lift the pedal."""
        self._silence()
        return self._collect()

    def _adopt(self, controls: Controls) -> None:
        self._chain.adopt(controls, self._pipeline.sample_count)

    def _convert(self, samples: Floats) -> Records:
        frames = self._pipeline.process(samples)
        self._chain.play(frames)
        return frames

    def _catch_up(self) -> Records:
        """Play the frames that are being held back. Live, there are none."""
        return Frame.zeros(0)

    def _silence(self) -> None:
        self.frames = self._catch_up()
        self._chain.silence(self._pipeline.sample_count)

    def _collect(self) -> list[Event]:
        events, self.notes = self._chain.collect()
        return events
