import asyncio
from collections import Counter
from dataclasses import replace
from threading import Event

import pytest

from pitchwire.bridge.errors import UserError
from pitchwire.bridge.live.session import Session
from pitchwire.bridge.presets import PresetLibrary, shelf
from pitchwire.bridge.presets.indices import BUILT_IN_ORDER
from pitchwire.engine.music import hz_of
from pitchwire.engine.settings import Settings
from tests.support.live_run import wait_for


@pytest.fixture
def library():
    return PresetLibrary()


def add(library, name, text="format = 1"):
    library.user_folder.mkdir(parents=True, exist_ok=True)
    path = library.user_folder / f"{name}.toml"
    path.write_text(text, "utf-8")
    return path


def test_every_built_in_file_loads_and_has_an_index(library):
    presets, problems = library.catalogue()
    assert not problems
    assert [(each.index, each.name) for each in presets] == list(enumerate(BUILT_IN_ORDER))
    assert {path.stem for path in presets[0].path.parent.glob("*.toml")} == set(BUILT_IN_ORDER)
    assert all(each.description for each in presets)
    assert hz_of(library.find("tuner").settings.lowest_note) < 25


@pytest.mark.parametrize("wanted", ["guitar", " GUITAR ", 2, "2"])
def test_a_preset_is_found_by_name_or_index(library, wanted):
    assert library.find(wanted).name == "guitar"


def test_find_opens_no_path(library, tmp_path):
    (tmp_path / "outside.toml").write_text("transpose = 1")
    assert library.load(str(tmp_path / "outside.toml")).settings.transpose == 1
    with pytest.raises(UserError, match="no preset"):
        library.find(str(tmp_path / "outside.toml"))


def test_extends_builds_on_names_and_relative_paths(library, tmp_path):
    add(library, "baroque", 'extends = "Violin"\na4_hz = 415\ntranspose = 1')
    (tmp_path / "base.toml").write_text('extends = "baroque"\ntranspose = 2')
    (tmp_path / "top.toml").write_text('extends = "base.toml"')
    expected = library.find("violin").settings.changed({"a4_hz": 415, "transpose": 2})
    assert library.load(str(tmp_path / "top.toml")).settings == expected


def test_a_file_may_extend_the_built_in_that_it_hides(library):
    before = library.find("voice")
    add(library, "Voice", 'extends = "voice"\ntranspose = 12')
    after = library.find("voice")
    assert after.settings == before.settings.changed({"transpose": 12})
    assert after.index == before.index


def test_broken_presets_hide_no_others(library):
    add(library, "a", 'extends = "b"')
    add(library, "b", 'extends = "a"')
    add(library, "good")
    presets, problems = library.catalogue()
    assert presets[-1].name == "good"
    assert ["cycle" in problem for problem in problems] == [True, True]
    session = Session(library.find(BUILT_IN_ORDER[-1]), library)
    for step, name in [(1, "good"), (1, "default"), (-1, "good")]:
        session.step_preset(step)
        assert session.state.preset.name == name


def test_an_index_stays_when_presets_come_and_go(library):
    first = library.save("m", Settings())
    last = library.save("z", Settings())
    add(library, "a")
    first.path.unlink()
    assert PresetLibrary().find("z").index == last.index
    assert PresetLibrary().find("a").index not in (first.index, last.index)


def test_damaged_indices_are_reported_and_presets_still_load(library, home):
    library.save("mine", Settings(transpose=3))
    (home / "config" / "preset-indices.toml").write_text("indices = 7")
    assert library.find("mine").settings.transpose == 3
    assert "preset-indices.toml" in library.catalogue()[1][0]


def test_saving_replaces_only_when_asked(library):
    library.save("내 목소리", Settings(transpose=1))
    with pytest.raises(UserError, match="--force"):
        library.save("내 목소리", Settings(transpose=2))
    assert library.find("내 목소리").settings.transpose == 1
    library.save("내 목소리", Settings(transpose=2), overwrite=True)
    assert library.find("내 목소리").settings.transpose == 2


@pytest.mark.parametrize("name", ["Voice", "", "../up", "a/b", ".a", "12", "NUL", "x" * 61, "a\n."])
def test_some_names_cannot_be_saved(library, home, name):
    with pytest.raises(UserError, match="Choose another name"):
        library.save(name, Settings(), overwrite=True)
    assert not list(home.iterdir())


def test_a_users_preset_keeps_its_index_when_a_built_in_takes_its_name(library, home):
    add(library, "ukulele", "format = 1\ntranspose = 5")
    (home / "config" / "preset-indices.toml").write_text("format = 1\n[indices]\nukulele = 33")
    found = library.find("33")
    assert (found.name, found.index, found.settings.transpose) == ("ukulele", 33, 5)
    assert library.find("ukulele") == found
    assert library.find("mandolin").index == BUILT_IN_ORDER.index("mandolin")


def test_replacing_a_preset_keeps_its_description(library):
    library.save("mine", Settings(), description="For the hall.")
    assert (
        library.save("mine", Settings(legato=True), overwrite=True).description == "For the hall."
    )


@pytest.mark.parametrize("name", ["a <b>", 'say "ah"', "?", "x" * 200, "a.toml", "my 2", "a\x1b"])
def test_a_preset_of_any_name_can_be_saved_under_a_free_one(library, name):
    session = Session(replace(library.find("voice"), name=name), library)
    assert session.save_preset().name.startswith("my")


@pytest.mark.parametrize("base", ["voice", "p{before}", "p{after}", "p{after}x"])
def test_listing_reads_each_file_and_each_folder_once(library, monkeypatch, base):
    """Whether they extend one preset, form a chain that is too long, or name one that is gone."""
    for number in range(100):
        named = base.format(before=number - 1, after=number + 1)
        add(library, f"p{number}", f'extends = "{named if 0 < number < 99 else "voice"}"')
    calls = Counter()
    for name in ("_files_in", "read_preset_file", "suggestion"):
        real = getattr(shelf, name)
        monkeypatch.setattr(shelf, name, lambda *a, n=name, f=real: calls.update([n]) or f(*a))
    presets, problems = library.catalogue()
    assert len(presets) + len(problems) == calls["read_preset_file"] == 100 + len(BUILT_IN_ORDER)
    assert len(problems) == {"voice": 0, "p{after}x": 98}.get(base, 68)
    assert calls["_files_in"] == 2
    assert calls["suggestion"] < 10
    assert all(problem.count(".toml") <= 2 for problem in problems)

    session = Session(library.find("p99" if "after" in base else "p0"), library)
    session.look_for_presets()
    before = session.state.preset
    calls.clear()
    session.step_preset(-1)
    assert session.state.preset != before
    assert calls["read_preset_file"] < 40


def test_the_session_obeys_while_the_presets_are_being_read(library, monkeypatch):
    session, may_finish, catalogue = Session(library.find(0), library), Event(), library.catalogue
    monkeypatch.setattr(library, "catalogue", lambda: may_finish.wait(20) and catalogue())

    async def play():
        session.look_for_presets()
        session.step_preset(1)
        saved = session.save_preset()
        assert session.state.catalogue is None
        may_finish.set()
        await asyncio.to_thread(wait_for, lambda: session.state.catalogue)
        assert saved in session.state.catalogue.presets

    asyncio.run(play())
