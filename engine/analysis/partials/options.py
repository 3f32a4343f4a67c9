"""What a user chooses. The command's help imports this, so it imports nothing slow."""

from dataclasses import dataclass

from ...settings import Settings

MAX_PARTIALS = 200  # In a frame, as in the paper.
LISTENING_DB = 96.0  # Model 1's level for a sinusoid at full scale, in dB SPL.


@dataclass(frozen=True)
class Options:
    settings: Settings
    max_partials: int
    listening_db: float
    at_s: float | None  # The moment whose spectrum is drawn. None picks a loud, clear one.
    channel: int | None  # None mixes them.
    overwrite: bool
    track: int | None = None  # Of a video's audio tracks. None takes one that has sound.
