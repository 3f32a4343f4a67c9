"""The presets as the disk has them at one moment. Nothing is listed or read twice."""

import os
import threading
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ... import presets as built_in_presets
from ...engine.parameter import suggestion
from ...engine.settings import Settings
from ..errors import UserError
from ..folders import expand_user
from .indices import assign_indices
from .names import SUFFIX, index_in, is_path, name_key
from .preset_file import PresetFile, blaming, read_preset_file

BUILT_IN_FOLDER = Path(built_in_presets.__file__).parent
_MAX_CHAIN = 32  # Presets that extend each other in a row: far more than anyone can follow.
_MAX_HINTS = 8  # Each compares a wrong name with every right one.
_DEFAULTS = Settings()
_NUMBERING = threading.Lock()  # A thread may list the presets while the host saves one.


@dataclass(frozen=True)
class Preset:
    name: str
    settings: Settings
    description: str
    path: Path
    index: int | None  # None for a file outside the library.

    @property
    def is_built_in(self) -> bool:
        return self.path.parent == BUILT_IN_FOLDER


class _TooDeepError(Exception):
    """It is no UserError, since that would name every file on the way."""


class Shelf:
    """Mistakes raise UserError."""

    def __init__(self, user_folder: Path, indices_path: Path) -> None:
        self._built_in, self._own = _files_in(BUILT_IN_FOLDER), _files_in(user_folder)
        # A user's file hides a built-in of its name, which a later release may have added.
        self.files = self._built_in | self._own
        self._indices_path = indices_path
        self._read: dict[Path, tuple[str, PresetFile]] = {}  # With its real path.
        self._resolved: dict[Path, tuple[Settings, int]] = {}  # With the length of its chain.
        self._hints_left = _MAX_HINTS

    @cached_property
    def indices(self) -> dict[str, int]:
        with _NUMBERING:
            return assign_indices(self._indices_path, self._own)

    def find(self, wanted: str | int) -> Preset:
        """By name or index. It opens no other file, so `wanted` may come from the network."""
        index = wanted if isinstance(wanted, int) else index_in(wanted)
        if index is None or (isinstance(wanted, str) and name_key(wanted) in self.files):
            path = self._named(str(wanted), self.files)
            return self.open(path, self.indices[name_key(path.stem)])
        for key, its_index in self.indices.items():
            if its_index == index:
                return self.open(self._named(key, self.files), index)
        raise UserError(f'No preset has the index {index}. "pitchwire presets" lists them.')

    def beyond(self, index: int | None, step: int) -> list[str]:
        """Every name, from the next (step 1) or the previous (-1) on, going round at the ends."""
        here = -1 if index is None else index

        def distance(key: str) -> tuple[bool, int]:
            return (self.indices[key] - here) * step <= 0, self.indices[key] * step

        return sorted(self.indices, key=distance)

    def open(self, path: Path, index: int | None = None) -> Preset:
        try:
            settings, _ = self._resolve(path, ())
        except _TooDeepError:
            fault = f"extends goes more than {_MAX_CHAIN} presets deep. Shorten the chain."
            raise UserError(f"{path}: {fault}") from None
        return Preset(path.stem, settings, self._read[path][1].description, path, index)

    def _resolve(self, path: Path, heirs: tuple[str, ...]) -> tuple[Settings, int]:
        """`heirs` are the real paths of the files that extend this one."""
        known = self._resolved.get(path)
        if len(heirs) + (known[1] if known else 1) > _MAX_CHAIN:
            raise _TooDeepError
        if known:
            return known
        if path not in self._read:
            with blaming(path):
                self._read[path] = os.path.realpath(path), read_preset_file(path)
        real_path, file = self._read[path]
        chain = (*heirs, real_path)
        if real_path in heirs:
            circle = " -> ".join(Path(each).stem for each in chain)
            raise UserError(f"extends goes round in a cycle: {circle}. Remove one of them.")
        with blaming(path):
            base, length = _DEFAULTS, 0
            if file.extends:
                base, length = self._resolve(self._base_of(path, file.extends), chain)
            self._resolved[path] = base.changed(file.values), length + 1
        return self._resolved[path]

    def _base_of(self, path: Path, extends: str) -> Path:
        if is_path(extends):
            return path.parent / path_in(extends)
        key = name_key(extends)
        extends_its_namesake = key == name_key(path.stem) and key in self._built_in
        return self._named(extends, self._built_in if extends_its_namesake else self.files)

    def _named(self, name: str, files: dict[str, list[Path]]) -> Path:
        match files.get(name_key(name), []):
            case [path]:
                return path
            case [first, second, *_]:
                raise UserError(f'"{first}" and "{second.name}" have the same name. Rename one.')
        self._hints_left -= 1
        hint = suggestion(name[:100], files) if self._hints_left >= 0 else ""
        raise UserError(f'There is no preset "{name:.40}".{hint} "pitchwire presets" lists them.')


def path_in(text: str) -> Path:
    if "\0" in text:
        raise UserError(f"{text!r:.60} is not a path. Check its spelling.")
    return expand_user(text)


def _files_in(folder: Path) -> dict[str, list[Path]]:
    files: dict[str, list[Path]] = {}
    try:
        with os.scandir(folder) as entries:
            names = sorted(entry.name for entry in entries if _is_preset(entry))
    except OSError:  # Most users have no folder of presets yet.
        return files
    for name in names:
        files.setdefault(name_key(name[: -len(SUFFIX)]), []).append(folder / name)
    return files


def _is_preset(entry: os.DirEntry[str]) -> bool:
    try:
        is_named_so = entry.name.lower().endswith(SUFFIX) and not entry.name.startswith(".")
        return is_named_so and entry.is_file()
    except OSError:  # A link that leads to itself must hide no others.
        return False
