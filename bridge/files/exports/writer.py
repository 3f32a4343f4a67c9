"""Writing one recording in several formats at once."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ...atomic import atomic_file
from .export import Export, Heading
from .formats import Format


@contextmanager
def open_exports(
    outputs: Mapping[Path, Format], heading: Heading, *, overwrite: bool
) -> Iterator[list[Export]]:
    """Feed and finish each export in the block. If the block raises, none of the files appears."""
    with ExitStack() as files:
        yield [
            kind.export(files.enter_context(atomic_file(path, overwrite=overwrite)), heading)
            for path, kind in outputs.items()
        ]
