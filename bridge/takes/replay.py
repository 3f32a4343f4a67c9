"""Sound through an engine, with each change of settings at the sample where it was made."""

from collections.abc import Iterable, Iterator

from ...engine.converter import Converter
from ..files.audio.decoders import Samples
from ..files.exports.export import Passage
from ..presets.snapshot import Snapshot


def replay(
    engine: Converter, blocks: Iterable[Samples], changes: Iterable[tuple[int, Snapshot]]
) -> Iterator[Passage]:
    upcoming, position, preset = iter(changes), 0, ""
    change = next(upcoming, None)
    for block in blocks:
        rest = block
        while len(rest):
            while change and change[0] <= position:
                change[1].apply_to(engine, preset)
                preset = change[1].preset
                change = next(upcoming, None)
            part = rest[: change[0] - position] if change else rest
            yield Passage(engine.process(part), engine.notes, engine.frames)
            rest, position = rest[len(part) :], position + len(part)
    yield Passage(engine.finish(), engine.notes, engine.frames)
