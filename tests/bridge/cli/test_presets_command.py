from pitchwire.bridge.presets import PresetLibrary
from tests.support.command import pitchwire


def test_a_saved_preset_is_listed_and_can_be_edited():
    saved = pitchwire("presets", "save", "open c", "-p", "guitar", "--set", "lowest_note=C2")
    assert saved.status == 0
    assert "32 open c C2 to E6 Made from guitar." in " ".join(pitchwire("presets").out.split())
    assert pitchwire("presets", "save", "Open C", "--set", "transpose=2").status == 1
    assert pitchwire("presets", "save", "Open C", "--set", "transpose=2", "--force").status == 0
    settings = PresetLibrary().find(32).settings
    assert (settings.lowest_note, settings.transpose) == (36, 2)


def test_what_show_prints_is_a_preset(tmp_path):
    (tmp_path / "copy.toml").write_text(pitchwire("presets", "show", "cello").out)
    library = PresetLibrary()
    assert library.load(str(tmp_path / "copy.toml")).settings == library.find("cello").settings


def test_the_list_warns_of_broken_files():
    folder = PresetLibrary().user_folder
    folder.mkdir(parents=True)
    (folder / "loud.toml").write_text("gain_db = 100")
    (folder / "old.toml").write_text('description = "café"', "cp1252")
    listing = pitchwire("presets", "list")
    assert "tuner" in listing.out
    assert "loud.toml: gain_db cannot be 100" in listing.err
    assert "old.toml: Its description has unreadable letters" in listing.err
