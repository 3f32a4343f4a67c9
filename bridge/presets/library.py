"""The built-in presets and the user's own, as one numbered collection."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ... import presets as built_in_presets
from ...engine.parameter import suggestion
from ...engine.settings import Settings
from ..atomic import atomic_file
from ..errors import UserError
from ..folders import config_folder, expand_user
from .indices import assign_indices, read_indices
from .names import SUFFIX, check_new_name, index_in, is_path, name_key
from .preset_file import blaming, preset_text, read_preset_file

DEFAULT_PRESET = "default"
_BUILT_IN_FOLDER = Path(built_in_presets.__file__).parent
_MAX_CHAIN = 32  # Presets that extend each other in a row: far more than anyone can follow.


@dataclass(frozen=True)
class Preset:
    name: str
    settings: Settings
    description: str
    path: Path
    index: int | None  # None for a file outside the library.

    @property
    def is_built_in(self) -> bool:
        return self.path.parent == _BUILT_IN_FOLDER


class PresetLibrary:
    """Every call reads the disk afresh, so an edit counts at once. Mistakes raise UserError."""

    def __init__(self, config: Path | None = None) -> None:
        config = config or config_folder()
        self.user_folder = config / "presets"
        self._indices_path = config / "preset-indices.toml"

    def find(self, wanted: str | int) -> Preset:
        """By name or index. It opens no other file, so `wanted` may come from the network."""
        files = self._files()
        index = wanted if isinstance(wanted, int) else index_in(wanted)
        if index is None or (isinstance(wanted, str) and name_key(wanted) in files):
            path = _named(str(wanted), files)
            return self._preset(path, self._indices()[name_key(path.stem)])
        for key, its_index in self._indices().items():
            if its_index == index:
                return self._preset(_named(key, files), index)
        raise UserError(f'No preset has the index {index}. "pitchwire presets" lists them.')

    def load(self, wanted: str) -> Preset:
        """By name, index or path, as `--preset` takes them."""
        if is_path(wanted):
            return self._preset(_path_in(wanted), None)
        return self.find(wanted)

    def holds(self, name: str) -> bool:
        return name_key(name) in self._files()

    def catalogue(self) -> tuple[list[Preset], list[str]]:
        """The presets that work, in order of index, and what is wrong with each that does not."""
        files, presets, problems = self._files(), [], []
        for key, index in sorted(self._indices().items(), key=lambda item: item[1]):
            try:
                presets.append(self._preset(_named(key, files), index))
            except UserError as error:
                problems.append(str(error))
        try:
            read_indices(self._indices_path)
        except UserError as error:
            problems.append(str(error))
        return presets, problems

    def neighbour(self, current: Preset, step: int) -> Preset:
        """The next working preset (step 1) or the previous (-1), going round at the ends."""
        here = -1 if current.index is None else current.index
        files = self._files()

        def distance(item: tuple[str, int]) -> tuple[bool, int]:
            return (item[1] - here) * step <= 0, item[1] * step

        for key, index in sorted(self._indices().items(), key=distance):
            with suppress(UserError):
                return self._preset(_named(key, files), index)
        return current

    def save(
        self, name: str, settings: Settings, *, description: str = "", overwrite: bool = False
    ) -> Preset:
        """Store every value, so that no later change to another preset alters this one."""
        name = name.strip()
        check_new_name(name)
        existing = self._files().get(name_key(name))
        path = existing[0] if existing else self.user_folder / f"{name}{SUFFIX}"
        if path.parent == _BUILT_IN_FOLDER:
            raise UserError(
                f'"{path.stem}" is a built-in preset, and stays as it is. '
                f'Choose another name, such as "my {path.stem}".'
            )
        self._indices()  # Presets that were copied in earlier are numbered first.
        with atomic_file(path, overwrite=overwrite) as file:
            file.write(preset_text(settings, description).encode(errors="replace"))
        return self.find(name)

    def _files(self) -> dict[str, list[Path]]:
        """A user's file hides a built-in of its name, which a later release may have added."""
        return _files_in(_BUILT_IN_FOLDER) | _files_in(self.user_folder)

    def _indices(self) -> dict[str, int]:
        return assign_indices(self._indices_path, _files_in(self.user_folder))

    def _preset(self, path: Path, index: int | None, heirs: tuple[str, ...] = ()) -> Preset:
        """`heirs` are the real paths of the files that extend this one."""
        chain = (*heirs, os.path.realpath(path))
        if chain[-1] in heirs:
            circle = " -> ".join(Path(each).stem for each in chain)
            raise UserError(f"extends goes round in a cycle: {circle}. Remove one of them.")
        if len(chain) > _MAX_CHAIN:
            raise UserError(f"extends goes more than {_MAX_CHAIN} presets deep. Shorten the chain.")
        with blaming(path):
            file, base = read_preset_file(path), Settings()
            if file.extends:
                base = self._preset(self._base_of(path, file.extends), None, chain).settings
            return Preset(path.stem, base.changed(file.values), file.description, path, index)

    def _base_of(self, path: Path, extends: str) -> Path:
        if is_path(extends):
            return path.parent / _path_in(extends)
        built_in, key = _files_in(_BUILT_IN_FOLDER), name_key(extends)
        extends_its_namesake = key == name_key(path.stem) and key in built_in
        return _named(extends, built_in if extends_its_namesake else self._files())


def _path_in(text: str) -> Path:
    if "\0" in text:
        raise UserError(f"{text!r:.60} is not a path. Check its spelling.")
    return expand_user(text)


def _files_in(folder: Path) -> dict[str, list[Path]]:
    files: dict[str, list[Path]] = {}
    try:
        for path in sorted(folder.iterdir()):
            is_preset = path.suffix.lower() == SUFFIX and not path.name.startswith(".")
            if is_preset and path.is_file():
                files.setdefault(name_key(path.stem), []).append(path)
    except OSError:  # Most users have no folder of presets yet.
        pass
    return files


def _named(name: str, files: dict[str, list[Path]]) -> Path:
    match files.get(name_key(name), []):
        case [path]:
            return path
        case [first, second, *_]:
            raise UserError(f'"{first}" and "{second.name}" have the same name. Rename one.')
    hint = suggestion(name[:100], files)
    raise UserError(f'There is no preset "{name:.40}".{hint} "pitchwire presets" lists them.')
