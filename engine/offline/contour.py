"""The corrected pitch curve: the likeliest path through all frames' candidates, by Viterbi."""

import math

from ..frame import Frame
from ..kernel import f32, stage
from ..notes.network import SILENT
from ..structs import Floats, Rows
from ..timebase import FRAME_S, HIGHEST_NOTE
from .backward_pass import SmoothedPosterior

PITCHES = HIGHEST_NOTE + 8  # The path moves on whole semitones, and is refined afterwards.
_LEAST_CHANCE = 0.01
_LATE_PERIODS = 0.7  # A pitch is measured over several periods, so it is found this much late.
_STEP_COST, _JUMP_COST = f32(2.5), f32(14)


@stage
def _add_fits(frame: Frame, scores: Floats) -> None:
    for index in range(len(frame.candidate_chances)):
        chance, pitch = frame.candidate_chances[index], frame.candidate_pitches[index]
        if chance > 1e-3 and 1 <= pitch < PITCHES - 2:
            fit, above = math.log1p(chance / _LEAST_CHANCE), pitch % 1
            scores[int(pitch)] += fit * min(1.0, 1.5 * (1 - above))
            scores[int(pitch) + 1] += fit * min(1.0, 1.5 * above)


@stage
def _highest(scores: Floats) -> int:
    best, best_score = 0, scores[0]
    for index in range(1, PITCHES):
        if scores[index] > best_score:
            best, best_score = index, scores[index]
    return best


@stage
def _pitch_near(frame: Frame, semitone: int, otherwise: float) -> float:
    if abs(frame.pitch - semitone) < 1:
        return float(frame.pitch)
    pitch, best_chance = otherwise if abs(otherwise - semitone) < 1 else float(semitone), 0.0
    for index in range(len(frame.candidate_chances)):
        is_near = abs(frame.candidate_pitches[index] - semitone) < 1
        if is_near and frame.candidate_chances[index] > best_chance:
            pitch, best_chance = frame.candidate_pitches[index], frame.candidate_chances[index]
    return pitch


@stage
def trace_contour(
    frames: Rows[Frame], smoothed_rows: Rows[SmoothedPosterior], scores: Floats, settled: int
) -> None:
    """Rewrite hz, confidence and voiced in the first `settled` frames."""
    # The scores run from the last frame to the first, so that the path is read off forwards.
    last = len(frames) - 1
    for index in range(last, -1, -1):
        row, later = scores[index], scores[min(index + 1, last)]
        for semitone in range(PITCHES):
            row[semitone] = -_JUMP_COST
        if index < last:
            best_score = later[_highest(later)]
            for semitone in range(1, PITCHES - 1):
                stepped = max(later[semitone - 1], later[semitone + 1]) - _STEP_COST
                row[semitone] = max(max(later[semitone], stepped) - best_score, -_JUMP_COST)
        _add_fits(frames[index], row)

    semitone, pitch = _highest(scores[0]), 0.0
    for index in range(settled):
        row, frame = scores[index], frames[index]
        moved, moved_score = semitone, row[semitone]
        for other in (max(semitone - 1, 0), min(semitone + 1, PITCHES - 1), _highest(row)):
            score = row[other] - (_STEP_COST if abs(other - semitone) == 1 else _JUMP_COST)
            if score > moved_score:
                moved, moved_score = other, score
        semitone = moved
        period_s = 2 ** ((69 - semitone) / 12) / 440
        late = frames[min(last, index + 1 + round(_LATE_PERIODS * period_s / FRAME_S))]
        pitch = _pitch_near(late if abs(late.pitch - semitone) < 1 else frame, semitone, pitch)
        if frame.hz:
            frame.hz = 440 * 2 ** ((pitch - 69) / 12)
            frame.confidence = 1 - smoothed_rows[index].offsets[SILENT]
            frame.voiced = frame.may_sound and frame.confidence > 0.5
