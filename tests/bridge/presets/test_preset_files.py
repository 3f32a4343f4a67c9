import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pitchwire.bridge.errors import UserError
from pitchwire.bridge.presets import PresetLibrary
from pitchwire.bridge.presets.preset_file import preset_text
from pitchwire.engine.settings import PARAMETERS, Settings

TEXT = 'format = 1\nlowest_note = "E2"\nkey = "F#"\nlegato = true\na4_hz = 415\n'
MEANT = Settings(lowest_note=40, key="F#", legato=True, a4_hz=415)


def load(folder, data):
    path = folder / "mine.toml"
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return PresetLibrary().load(str(path))


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_any_editor_saves_the_same_preset(tmp_path, encoding, line_end):
    assert load(tmp_path, TEXT.replace("\n", line_end).encode(encoding)).settings == MEANT


@pytest.mark.parametrize(
    "typed",
    [
        TEXT.upper(),
        TEXT.replace('"E2"', "40").replace("F#", "Gb"),
        TEXT.replace('"', ""),
        TEXT.replace('"E2"', "\u201ce2\u201d").replace("F#", "G\u266d"),
        f"```toml\n{TEXT}```\n",
        "Lowest Note: e2  # low E\nkey = f# # sharp\nlegato = On\nA4-Hz = 415 Hz",
        TEXT.replace("415", "415,0  # baroque"),
        TEXT.replace("415", '"415,00 Hz"'),
    ],
)
def test_any_spelling_gives_the_same_preset(tmp_path, typed):
    assert load(tmp_path, typed).settings == MEANT


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("lowest_not = 40", ["lowest_not", 'Did you mean "lowest_note"']),
        ('extend = "voice"', ['Did you mean "extends"']),
        ("a4_hz = 44", ["a4_hz", "390 to 490 Hz"]),
        ("a4_hz = nan", ["a4_hz", "390 to 490 Hz"]),
        ("gain_db = 1,000", ["gain_db", "ambiguous", "1 or 1000"]),
        ("transpose = [1]", ["transpose", "-48 to 48"]),
        ('scale = "majro"', ["scale", "dorian", 'Did you mean "major"']),
        ("lowest_note = 80\nhighest_note = 60", ["lowest_note", "highest_note"]),
        ("key = 'C'\nKEY = 'D'", ["key is set twice"]),
        ("key = 'C'\nkey = 'D'", ["Line 2", "second time"]),
        ("[input]\ngain_db = 3", ["no sections"]),
        ("key = 'C'\nwhat is this", ["Line 2"]),
        ("format = 2\nnew_key = 1", ["format 2", "Upgrade"]),
        ('extends = "voise"', ['Did you mean "voice"']),
        ('extends = "mine.toml"', ["cycle", "mine -> mine"]),
        pytest.param("#" * 65537, ["64 KB"], id="large"),
        pytest.param("key = " + "[" * 5000, ["key"], id="deep"),
        (b"RIFF\0\0\0\0WAVE", ["not a text file"]),
        ("", ["empty"]),
    ],
)
def test_a_mistake_names_the_file_and_the_cause(tmp_path, typed, words):
    with pytest.raises(UserError, match=re.escape(str(tmp_path / "mine.toml"))) as refusal:
        load(tmp_path, typed)
    for word in words:
        assert word in str(refusal.value)


@settings(derandomize=True, deadline=None, max_examples=40, database=None)
@given(st.lists(st.floats(0, 1), min_size=len(PARAMETERS), max_size=len(PARAMETERS)), st.text())
def test_what_is_written_reads_back(tmp_path_factory, faders, description):
    values = {p.name: p.from_fader(at) for p, at in zip(PARAMETERS.values(), faders, strict=True)}
    values["lowest_note"] = min(values["lowest_note"], values["highest_note"])
    text = preset_text(Settings(**values), description)
    assert load(tmp_path_factory.mktemp("preset"), text).settings == Settings(**values)
