"""Choosing and saving presets, in the library's order or in a set list's."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from ....engine.settings import Settings
from ...atomic import AlreadyThereError
from ...errors import UserError
from ...presets import Preset
from ...presets.names import free_name, name_key
from ...presets.setlist import SetList
from ...presets.setlist_file import read_setlist
from ...presets.shelf import Shelf
from .catalogue import Cataloguing

# These belong to the room and the band, which do not change between songs.
LOCKED = ("gain_db", "gate_db", "soft_db", "loud_db", "a4_hz")
_MAX_PROBLEMS_SAID = 3


class PresetControl(Cataloguing):
    def choose_preset(self, name_or_index: str | int, origin: object = None) -> None:
        preset = self._library.find(name_or_index)
        self._adopt(preset, self.state.setlist.at(preset.name), origin)

    def step_preset(self, step: int, origin: object = None) -> None:
        """To the next that works (1) or the previous (-1), saying why if one is passed over."""
        shelf, setlist = self._library.shelf(), self.state.setlist
        if not setlist.names:
            names = self._worth_trying(shelf.beyond(self.state.preset.index, step))
            self._adopt_first(shelf, ((name, setlist) for name in names), origin)
        elif positions := setlist.beyond(step):
            songs = ((setlist.names[each], setlist._replace(position=each)) for each in positions)
            self._adopt_first(shelf, songs, origin)
        else:
            self.say(f"This is the {'end' if step > 0 else 'start'} of the set list.")

    def save_preset(
        self, name: str | None = None, origin: object = None, *, overwrite: bool = False
    ) -> Preset:
        """With no name it takes a free one, such as "my voice 2", and so replaces nothing."""
        current = self.state.preset
        settings = current.settings.changed(self.state.edits)
        name = name or free_name(current.name, self._library.shelf().files)
        preset = self._store(name, settings, None, overwrite)
        self._change(origin, preset=preset)
        return preset

    def add_preset(
        self,
        name: str,
        settings: Settings,
        description: str | None,
        origin: object = None,
        *,
        overwrite: bool = False,
    ) -> None:
        """Save other settings than the current ones, and play them whole, even under the lock."""
        preset = self._store(name, settings, description, overwrite)
        self._change(origin, preset=preset, settings=preset.settings)

    def set_lock(self, lock: bool, origin: object = None) -> None:
        self._change(origin, lock=lock)

    def open_setlist(self, path: Path, *, start: bool = True) -> list[str]:
        """With `start` it goes to the first song. It returns what is wrong with single lines."""
        names, problems = read_setlist(path, self._library.shelf())
        self._change(setlist=SetList(tuple(names)).at(self.state.preset.name))
        if start:
            self.choose_song(0)
        return problems

    def set_setlist(
        self, names: Sequence[str], origin: object = None, position: int | None = None
    ) -> None:
        """It changes no sound. With no `position`, the place stays with the current song."""
        files = self._library.shelf().files
        found = [files.get(name_key(name)) for name in names]
        kept = tuple(paths[0].stem for paths in found if paths)
        setlist = self.state.setlist.edited(kept, self.state.preset.name)
        if position is not None and 0 <= position < len(names):
            songs_so_far = sum(map(bool, found[: position + 1]))
            setlist = SetList(kept, songs_so_far - 1 if songs_so_far else None)
        self._change(origin, setlist=setlist)
        if unknown := [name for name, paths in zip(names, found, strict=True) if not paths]:
            listed = ", ".join(f'"{name:.40}"' for name in unknown[:_MAX_PROBLEMS_SAID])
            more = " and others" if len(unknown) > _MAX_PROBLEMS_SAID else ""
            self.warn(f"Left out of the set list, since there is no such preset: {listed}{more}.")

    def choose_song(self, position: int, origin: object = None) -> None:
        setlist = self.state.setlist
        if not 0 <= position < len(setlist.names):
            raise UserError(f"The set list has no song {position + 1}.")
        preset = self._library.find(setlist.names[position])
        self._adopt(preset, setlist._replace(position=position), origin)

    def _store(
        self, name: str, settings: Settings, description: str | None, overwrite: bool
    ) -> Preset:
        try:
            preset = self._library.save(
                name, settings, description=description, overwrite=overwrite
            )
        except AlreadyThereError:
            raise UserError(f'You already have a preset "{name}". Choose another name.') from None
        self.say(f'Saved the preset "{preset.name}", with the index {preset.index}.')
        self.look_for_presets()
        return preset

    def _worth_trying(self, keys: list[str]) -> Iterator[str]:
        """Reading hundreds of broken presets is slow, so past the nearest the catalogue decides."""
        yield from keys[:_MAX_PROBLEMS_SAID]
        catalogue = self.state.catalogue
        working = {name_key(each.name) for each in catalogue.presets} if catalogue else set(keys)
        yield from (key for key in keys[_MAX_PROBLEMS_SAID:] if key in working)

    def _adopt(self, preset: Preset, setlist: SetList, origin: object) -> None:
        settings = preset.settings
        if self.state.lock:
            settings = settings.changed(
                {each: getattr(self.state.settings, each) for each in LOCKED}
            )
        self._change(origin, preset=preset, settings=settings, setlist=setlist)

    def _adopt_first(
        self, shelf: Shelf, choices: Iterable[tuple[str, SetList]], origin: object
    ) -> None:
        problems = []
        for name, setlist in choices:
            try:
                preset = shelf.find(name)
            except UserError as error:
                problems.append(str(error))
            else:
                self._adopt(preset, setlist, origin)
                break
        for problem in problems[:_MAX_PROBLEMS_SAID]:
            self.warn(f"Passing over a broken preset. {problem}")
