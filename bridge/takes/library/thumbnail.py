"""A small picture of a take's notes, as SVG."""

from collections.abc import Sequence

from ..editing.recorded_notes import TakeNote

_WIDTH, _HEIGHT, _MARGIN = 240, 80, 6
_LEAST_ROWS = 10
_COLOUR = "#4fe0c4"  # The panel's accent.


def thumbnail(notes: Sequence[TakeNote]) -> str:
    """It spans the notes, and not the silence around them."""
    strokes: dict[str, None] = {}  # In a long take, many notes fall on the same spot.
    if notes:
        first_s, last_s = notes[0].start_s, max(each.end_s for each in notes)
        low, high = min(each.number for each in notes), max(each.number for each in notes)
        across = (_WIDTH - 2 * _MARGIN) / max(last_s - first_s, 1)
        down = (_HEIGHT - 2 * _MARGIN) / max(high - low, _LEAST_ROWS)
        for note in notes:
            x = _MARGIN + (note.start_s - first_s) * across
            y = _HEIGHT / 2 - (note.number - (low + high) / 2) * down
            strokes[f"M{x:.0f} {y:.0f}h{max((note.end_s - note.start_s) * across - 1, 2):.0f}"] = (
                None
            )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}">'
        f'<path stroke="{_COLOUR}" stroke-width="5" d="{"".join(strokes)}"/></svg>'
    )
