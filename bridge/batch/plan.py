"""From the files and folders that were named to a list of jobs whose outputs all differ."""

import itertools
import os
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..errors import UserError, reason
from ..files.exports.formats import Format
from ..takes.folder import AUDIO, is_take, title_of
from .job import Job

# What is picked from a folder. A file that is named outright is tried whatever it is called.
AUDIO_EXTENSIONS = frozenset({
    ".aac", ".ac3", ".aif", ".aifc", ".aiff", ".amr", ".ape", ".au", ".bwf", ".caf", ".flac",
    ".m4a", ".m4b", ".mka", ".mp2", ".mp3", ".oga", ".ogg", ".opus", ".rf64", ".w64", ".wav",
    ".wave", ".weba", ".wma", ".wv",
})  # fmt: skip
_VIDEO_EXTENSIONS = frozenset({
    ".3g2", ".3gp", ".3gpp", ".avi", ".flv", ".m2ts", ".m4v", ".mkv", ".mov", ".mp4", ".mpeg",
    ".mpg", ".mts", ".mxf", ".ogv", ".ts", ".webm", ".wmv",
})  # fmt: skip
_EXTENSIONS = AUDIO_EXTENSIONS | _VIDEO_EXTENSIONS


def plan(
    inputs: Sequence[Path], formats: Sequence[Format], out_dir: Path | None
) -> tuple[list[Job], list[str]]:
    """The jobs, and what is wrong with each folder that gave none."""
    found: dict[Path, tuple[Path, Path]] = {}
    problems: list[str] = []
    for given in inputs:
        is_folder = os.path.isdir(given)  # noqa: PTH112 (Path's own raises on a forbidden one.)
        for source in _audio_in(given, problems) if is_folder else [given]:
            below = source.parent.relative_to(given) if is_folder else Path()
            if below.parts and is_take(source.parent):  # Its name is in that of the output.
                below = below.parent
            folder = source.parent if out_dir is None else out_dir / below
            once = Path(os.path.realpath(source.parent), source.name)
            found.setdefault(once, (source, folder))
    folders = dict(found.values())
    stems = _distinct_stems(folders)
    return [
        _job(source, {folder / (stems[source] + each.extensions[0]): each for each in formats})
        for source, folder in folders.items()
    ], problems


def plan_one(inputs: Sequence[Path], output: Path, kind: Format) -> Job:
    if len(inputs) == 1 and is_take(inputs[0]):
        inputs = [inputs[0] / AUDIO]
    if len(inputs) > 1 or os.path.isdir(inputs[0]):  # noqa: PTH112
        raise UserError("-o names one file. For several files or a folder, use --out-dir.")
    if os.path.realpath(output) == os.path.realpath(inputs[0]):
        raise UserError(f'"{output}" is the recording itself. Choose another name to write to.')
    return _job(inputs[0], {output: kind})


def _job(source: Path, outputs: dict[Path, Format]) -> Job:
    try:
        return Job(source, outputs, source.stat().st_size)
    except OSError:  # It is reported in its turn.
        return Job(source, outputs, 0)


def _audio_in(folder: Path, problems: list[str]) -> list[Path]:
    """Hidden files are left out: macOS puts a "._name.wav" beside each file on a USB stick."""

    def report(error: OSError) -> None:
        problems.append(f'Cannot search "{error.filename}": {reason(error)}.')

    files: list[Path] = []
    for parent, folders, names in os.walk(folder, onerror=report):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        visible = (Path(parent, name) for name in sorted(names) if not name.startswith("."))
        files += (path for path in visible if path.suffix.lower() in _EXTENSIONS)
    if not files:
        problems.append(f'There are no audio files in "{folder}". Check the path.')
    return files


def _distinct_stems(folders: dict[Path, Path]) -> dict[Path, str]:
    """Files that would share an output are named for what tells them apart."""
    rivals = defaultdict(list)
    for source, folder in folders.items():
        rivals[_place(folder, title_of(source))].append(source)
    taken, stems = set(rivals), {}
    for sources in rivals.values():
        if len(sources) == 1:
            stems[sources[0]] = title_of(sources[0])
            continue
        for names in _namings(sources):
            places = {_place(folders[sources[0]], name) for name in names}
            if len(places) == len(sources) and not places & taken:
                taken |= places
                stems |= dict(zip(sources, names, strict=True))
                break
    return stems


def _namings(sources: list[Path]) -> Iterator[list[str]]:
    if len({source.suffix.lower() for source in sources}) > 1:
        yield [source.name for source in sources]
    yield [f"{Path(os.path.realpath(each.parent)).name}-{each.stem}" for each in sources]
    for first in itertools.count(1):
        yield [f"{source.stem}-{number}" for number, source in enumerate(sources, first)]


def _place(folder: Path, stem: str) -> str:
    """The disks of macOS and Windows ignore letter case, and some the way an accent is stored."""
    return unicodedata.normalize("NFC", f"{os.path.realpath(folder)}/{stem}").casefold()
