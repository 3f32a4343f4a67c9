"""The built-in presets and the user's own, as one numbered collection."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ...engine.settings import Settings
from ..atomic import atomic_file
from ..errors import UserError
from ..folders import config_folder
from .indices import read_indices
from .names import SUFFIX, check_new_name, is_path, name_key
from .preset_file import preset_text, read_preset_file
from .shelf import BUILT_IN_FOLDER, Preset, Shelf, path_in

DEFAULT_PRESET = "default"


class Catalogue(NamedTuple):
    presets: list[Preset]  # Those that work, in order of index.
    problems: list[str]  # What is wrong with each of the others.


class PresetLibrary:
    """Every call reads the disk afresh, so an edit counts at once. Mistakes raise UserError."""

    def __init__(self, config: Path | None = None) -> None:
        config = config or config_folder()
        self.user_folder = config / "presets"
        self._indices_path = config / "preset-indices.toml"

    def shelf(self) -> Shelf:
        """For many questions in a row."""
        return Shelf(self.user_folder, self._indices_path)

    def find(self, wanted: str | int) -> Preset:
        return self.shelf().find(wanted)

    def load(self, wanted: str) -> Preset:
        """By name, index or path, as `--preset` takes them."""
        return self.shelf().open(path_in(wanted)) if is_path(wanted) else self.find(wanted)

    def holds(self, name: str) -> bool:
        return name_key(name) in self.shelf().files

    def catalogue(self) -> Catalogue:
        """It reads every file, so it is not for the host's loop."""
        shelf, found = self.shelf(), Catalogue([], [])
        for key in sorted(shelf.indices, key=shelf.indices.__getitem__):
            try:
                found.presets.append(shelf.find(key))
            except UserError as error:
                found.problems.append(str(error))
        try:
            read_indices(self._indices_path)
        except UserError as error:
            found.problems.append(str(error))
        return found

    def stamp(self) -> set[tuple[str, int]]:
        """It differs once one of the user's presets has come, gone or changed."""
        with suppress(OSError):
            return {(path.name, path.lstat().st_mtime_ns) for path in self.user_folder.iterdir()}
        return set()

    def save(
        self,
        name: str,
        settings: Settings,
        *,
        description: str | None = None,
        overwrite: bool = False,
    ) -> Preset:
        """Store every value, so that no later change to another preset alters this one.

        With no description, it keeps that of the file that it replaces.
        """
        name, shelf = name.strip(), self.shelf()
        check_new_name(name)
        existing = shelf.files.get(name_key(name))
        path = existing[0] if existing else self.user_folder / f"{name}{SUFFIX}"
        if path.parent == BUILT_IN_FOLDER:
            raise UserError(
                f'"{path.stem}" is a built-in preset, and stays as it is. '
                f'Choose another name, such as "my {path.stem}".'
            )
        if existing and description is None:
            with suppress(UserError):
                description = read_preset_file(path).description
        _ = shelf.indices  # Presets that were copied in earlier are numbered first.
        with atomic_file(path, overwrite=overwrite) as file:
            file.write(preset_text(settings, description or "").encode(errors="replace"))
        return self.find(name)
