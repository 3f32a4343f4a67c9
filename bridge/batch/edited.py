"""An edited take into its exports. They begin where the trim does, as its audio then will."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...engine.events import Event, Note
from ...engine.music import hz_of
from ...engine.rhythm.grid import BeatGrid
from ...engine.settings import find_parameter
from ..errors import UserError
from ..files.exports.export import Heading, Passage
from ..files.exports.formats import MIDI, MUSICXML, PITCH_CSV
from ..files.exports.titles import as_title
from ..files.exports.writer import open_exports
from ..takes.editing.edited_take import EditedTake, melody_of
from ..takes.editing.edits_file import EDITS, read_edits
from ..takes.editing.performance import perform
from ..takes.editing.recorded_notes import TakeNote
from ..takes.folder import is_take_audio, title_of
from .grids import chosen_grid
from .job import Job, Outcome, Recipe, Timing

_RATE_HZ = 1_000_000  # Events count samples, and edits know only seconds.
_SAME_NOTE_S = 0.03
_NO_FRAMES = np.zeros(0, [(name, float) for name in ("time_s", "hz", "voiced")])


def edits_to_use(job: Job, recipe: Recipe) -> tuple[EditedTake | None, str]:
    """The take, if its edits hold for this job. If it has some that do not, a warning."""
    folder = job.source.parent
    if not is_take_audio(job.source) or set(job.outputs.values()) == {PITCH_CSV}:
        return None, ""
    changes = {find_parameter(key).name: value for key, value in (recipe.take_edits or {}).items()}
    if recipe.take_edits is None or changes.keys() - {"transpose"} or recipe.timing is Timing.LIVE:
        with_edits = _has_music_edits(job)
        return None, with_edits * (
            f'"{folder}" was converted afresh, so its {EDITS} was not used. '
            "To use it, leave out --preset, --timing and any --set but transpose."
        )
    if not read_edits(folder)[1].changes_music:
        return None, ""
    take = EditedTake(folder)
    if changes:
        further = take.settings.changed(changes).transpose - take.settings.transpose
        take = EditedTake(folder, transpose=further)
    return take, ""


def _has_music_edits(job: Job) -> bool:
    try:
        return read_edits(job.source.parent)[1].changes_music
    except UserError:
        return True


def title_for(job: Job, recipe: Recipe) -> str:
    """A take that has been named goes by that name."""
    name = ""
    with suppress(UserError):
        name = read_edits(job.source.parent)[1].name if is_take_audio(job.source) else ""
    return as_title(name or title_of(job.source) if recipe.title is None else recipe.title)


def needs_engine(job: Job) -> bool:
    """The other formats show the pitch as it was played, which no MIDI file holds."""
    return not set(job.outputs.values()) <= {MIDI, MUSICXML}


def convert_edited(
    take: EditedTake, job: Job, recipe: Recipe, heard: Iterable[Passage] = ()
) -> Outcome:
    """`heard` is the whole recording through the engine, for a job that needs it."""
    from_s, to_s = take.edits.from_s, min(take.edits.to_s, take.length_s)
    notes = take.trimmed(take.notes)
    to_s = max([from_s, to_s, *(each.end_s for each in notes)])
    heading = Heading(
        _RATE_HZ,
        title_for(job, recipe),
        take.settings,
        quantize=recipe.quantize or take.edits.quantize,
        preset=as_title(take.preset),
    )
    messages = perform(notes, take.recorded, from_s, to_s, legato=take.settings.legato)
    events = [Event(_sample(time_s - from_s), message) for time_s, message in messages]
    with open_exports(job.outputs, heading, overwrite=recipe.overwrite) as exports:
        played: list[Note] = []
        for passage in heard:
            played += passage.notes
            for export in exports:
                export.add(Passage([], [], _frames_within(passage.frames, from_s, to_s)))
        melody = list(_as_exported(notes, played, take))
        own = take.grid and _trimmed_grid(take.grid, from_s, to_s)
        grid, found, doubt = chosen_grid(job, recipe, melody, to_s - from_s, own)
        for export in exports:
            export.add(Passage(events, melody, _NO_FRAMES))
            export.use_grid(grid)
            export.finish(to_s - from_s)
    return Outcome(len(melody), tuple(filter(None, [doubt])), found=found)


def _trimmed_grid(grid: BeatGrid, from_s: float, to_s: float) -> BeatGrid:
    """Changes of tempo after the trim would make a MIDI file longer than its audio."""
    kept_s = grid.beats_s[: max(bisect_left(grid.beats_s, to_s) + 1, 2)]
    return replace(grid, beats_s=tuple(each - from_s for each in kept_s))


def _sample(time_s: float) -> int:
    return round(time_s * _RATE_HZ)


def _frames_within(frames: NDArray[Any], from_s: float, to_s: float) -> NDArray[Any]:
    kept = frames[(frames["time_s"] >= from_s) & (frames["time_s"] <= to_s)]
    kept["time_s"] -= from_s
    return kept


def _as_exported(
    notes: Sequence[TakeNote], played: Sequence[Note], take: EditedTake
) -> Iterator[Note]:
    """Each has the pitch that was played for it. An added note has its own."""
    sources = {(each.start_s, each.number): each.source for each in notes}
    settings, from_s = take.settings, take.edits.from_s
    for note in melody_of(notes):
        hz = hz_of(note.number - settings.transpose, settings.a4_hz)
        if source := take.recorded.notes.get(sources[note.start_s, note.number]):
            index = bisect_left(played, source.start_s - _SAME_NOTE_S, key=lambda n: n.start_s)
            if index < len(played) and played[index].start_s < source.start_s + _SAME_NOTE_S:
                hz = played[index].hz
        start_s, end_s = (_sample(each - from_s) / _RATE_HZ for each in note[:2])
        yield note._replace(start_s=start_s, end_s=end_s, hz=hz)
