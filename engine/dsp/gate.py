"""The silence gate: energy and zero-crossing rate (Park and Hwang) over a tracked noise floor."""

from ..kernel import decibels, stage
from ..structs import Struct
from ..timebase import FRAME_S, HOP, RATE_HZ, frames_in
from .history import History

_LEVEL_WINDOW = 4 * HOP
_FLOOR_WINDOW = 12 * HOP  # Long enough that hiss and hum read as steady.
_HYSTERESIS_DB = 6.0
_ABOVE_FLOOR_DB = 6.0  # Nearer to the floor than this, a sound must look like a tone to pass.
_HISS_CROSSINGS_HZ = 3000.0
_TONAL = 0.6  # The clarity above which a sound is no noise.
_SUNK_DB = 25.0  # This far under its peak, a note at the floor has sunk into the noise,
_PURE = 0.9  # unless it is this clear, and the floor is only the softest playing so far.
_FLOOR_RISE_DB_PER_S = 15.0
_PEAK_FALL_DB_PER_S = 4.0
_SETTLING_FRAMES = frames_in(0.1)
_SURELY_PLAYED_DB = -34.0  # A quieter sound that is there from the start may be the room.


class Gate(Struct):
    threshold_db: float
    frames: int
    level_db: float
    floor_db: float
    peak_db: float
    crossings_hz: float
    near_floor: bool
    is_open: bool


@stage
def measure_level(gate: Gate, history: History) -> None:
    samples = history.samples
    crossings = 0
    for age in range(_LEVEL_WINDOW):
        crossings += (samples[age] > 0) != (samples[age + 1] > 0)
    gate.crossings_hz = crossings * RATE_HZ / _LEVEL_WINDOW
    gate.level_db = decibels(history.energy[_LEVEL_WINDOW] / _LEVEL_WINDOW)
    fallen_db = gate.peak_db - _PEAK_FALL_DB_PER_S * FRAME_S
    gate.peak_db = max(gate.level_db, fallen_db) if gate.frames else gate.level_db
    gate.frames += 1


@stage
def from_mains(hz: float) -> float:
    """How far this is from the nearest low harmonic of 50 or 60 Hz, as a share of it."""
    nearest = 1.0
    for mains_hz in (50.0, 60.0):
        harmonic = min(max(int(hz / mains_hz + 0.5), 1), 4)
        nearest = min(nearest, abs(hz / (harmonic * mains_hz) - 1))
    return nearest


@stage
def is_mains_pitch(hz: float) -> bool:
    """No such pitch is within 30 cents of a concert note."""
    return from_mains(hz) < 0.012


@stage
def update_gate(gate: Gate, history: History, clarity: float) -> None:
    """Move the floor, then open or shut. `clarity` says how periodic the sound is."""
    heard = min(gate.frames * HOP, _FLOOR_WINDOW)
    steady_db = decibels(history.energy[heard] / heard)
    is_tonal = clarity > _TONAL
    if heard < _FLOOR_WINDOW or steady_db < gate.floor_db:
        gate.floor_db = steady_db
    elif not is_tonal:  # A held note must never become the floor.
        gate.floor_db = min(steady_db, gate.floor_db + _FLOOR_RISE_DB_PER_S * FRAME_S)
    gate.near_floor = gate.level_db < gate.floor_db + _ABOVE_FLOOR_DB

    is_loud = gate.level_db > gate.threshold_db - (_HYSTERESIS_DB if gate.is_open else 0.0)
    is_hiss = gate.near_floor and gate.crossings_hz > _HISS_CROSSINGS_HZ and not is_tonal
    is_settling = gate.frames < _SETTLING_FRAMES and gate.level_db < _SURELY_PLAYED_DB
    has_sunk = gate.level_db < gate.peak_db - _SUNK_DB and clarity < _PURE
    gate.is_open = is_loud and not is_hiss and not (gate.near_floor and (is_settling or has_sunk))
