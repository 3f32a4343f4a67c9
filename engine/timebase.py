"""The rates and limits that every stage shares."""

RATE_HZ = 16_000  # Holds the fundamental of a piccolo's top note, and the formants of a voice.
HOP = 64  # Samples from one frame to the next.
FRAME_S = HOP / RATE_HZ

MIN_INPUT_RATE_HZ = 8_000
MAX_INPUT_RATE_HZ = 384_000

LOWEST_NOTE = 19  # 24.5 Hz
HIGHEST_NOTE = 108  # 4,186 Hz

SILENCE_DB = -120.0  # The level of no signal, in place of minus infinity.


def frames_in(seconds: float) -> int:
    return round(seconds / FRAME_S)
