import sys

import numpy as np
import pytest
import soundfile
from matplotlib.image import imread

from pitchwire.engine.music import hz_of
from tests.support.command import pitchwire
from tests.support.sounds import HARMONICS, RATE_HZ, noise, phrase, silence, tone, write

WRITTEN = {"a.partials.csv", "a.partials.png", "a.resynthesis.wav", "a.residual.wav"}


@pytest.fixture
def no_matplotlib(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)


def names_in(folder):
    return {path.name for path in folder.iterdir()}


def harmonics_at(folder, time_s):
    rows = np.genfromtxt(folder / "a.partials.csv", delimiter=",", names=True)
    nearest_s = rows["time_s"][np.abs(rows["time_s"] - time_s).argmin()]
    return rows[(rows["time_s"] == nearest_s) & (rows["harmonic"] > 0)]


def test_a_phrase_is_taken_apart(tmp_path):
    sound = phrase([45, 64], note_s=0.6)
    source, out = write(tmp_path / "a.wav", sound, subtype="FLOAT"), tmp_path / "out"
    result = pitchwire("partials", source, "--out-dir", out, "--at", 1.1)
    assert (result.status, result.err) == (0, "")
    assert "tracked as E4" in result.out
    assert "96 dB SPL" in result.out
    assert names_in(out) == WRITTEN
    assert imread(out / "a.partials.png").std() > 0.05

    (kept, rate_hz), (left, _) = (
        soundfile.read(out / f"a.{name}.wav") for name in ("resynthesis", "residual")
    )
    assert rate_hz == RATE_HZ
    assert np.abs(kept + left - sound).max() < 2**-24
    assert 10 * np.log10(sound @ sound / (left @ left)) > 21.6
    for time_s, note in ((0.4, 45), (1.1, 64)):
        rows = harmonics_at(out, time_s)
        assert rows["harmonic"].tolist() == [1, 2, 3, 4]
        assert rows["hz"] == pytest.approx(hz_of(note) * rows["harmonic"], abs=0.2)
        levels_db = 20 * np.log10(np.array(HARMONICS) / sum(HARMONICS)) - 12
        assert rows["level_db"] == pytest.approx(levels_db, abs=0.2)


def test_labels_follow_the_pitch_beyond_the_trackers_stretch(tmp_path, no_matplotlib):
    notes = [48, 55, 60, 52, 57]
    source = write(tmp_path / "a.wav", phrase(notes, 8000, note_s=3.9), 8000)
    assert pitchwire("partials", source).status == 0
    found_hz = [harmonics_at(tmp_path, 4 * index + 2)["pitch_hz"][0] for index in range(5)]
    assert found_hz == pytest.approx([hz_of(note) for note in notes], rel=0.005)


def test_a_note_that_reads_an_octave_high_is_explained(tmp_path):
    source = write(tmp_path / "a.wav", tone(45, 1, harmonics=(0.1, 1, 0.1, 0.5, 0.05, 0.3)))
    result = pitchwire("partials", source, "--set", "lowest_note=E3")
    assert "tracked as A3" in result.out
    assert "octave lower" in result.out


def test_max_partials_is_kept_and_mentioned(tmp_path, no_matplotlib):
    result = pitchwire("partials", write(tmp_path / "a.wav", tone(60, 0.3)), "--max-partials", 2)
    assert "stopped at --max-partials 2" in result.out
    rows = np.genfromtxt(tmp_path / "a.partials.csv", delimiter=",", names=True)
    assert np.unique(rows["time_s"], return_counts=True)[1].max() == 2


def test_all_but_the_picture_needs_no_matplotlib_and_nothing_is_replaced(tmp_path, no_matplotlib):
    source = write(tmp_path / "a.wav", tone(60, 0.3))
    (tmp_path / "a.residual.wav").write_text("mine")
    assert "--force" in pitchwire("partials", source).err
    assert names_in(tmp_path) == {"a.wav", "a.residual.wav"}
    assert (tmp_path / "a.residual.wav").read_text() == "mine"
    result = pitchwire("partials", source, "--force")
    assert result.status == 0
    assert "pip install matplotlib" in result.err
    assert names_in(tmp_path) == WRITTEN - {"a.partials.png"} | {"a.wav"}


@pytest.mark.parametrize(
    ("sound", "flags"),
    [(noise(0.2, level_db=-20), []), (np.r_[tone(60, 0.1), silence(0.5)], ["--at", 0.5])],
    ids=["noise", "rest"],
)
def test_a_moment_without_a_pitch_is_drawn(tmp_path, sound, flags):
    result = pitchwire("partials", write(tmp_path / "$a^$.wav", sound), *flags)
    assert result.status == 0
    assert "No pitch was tracked" in result.out


def test_broken_samples_count_as_silence(tmp_path, no_matplotlib):
    sound = tone(60, 0.3)
    sound[[100, 5000, 9000]] = np.nan, np.inf, 1e30
    result = pitchwire("partials", write(tmp_path / "a.wav", sound, subtype="FLOAT"))
    assert "broken samples (3)" in result.err
    assert np.abs(soundfile.read(tmp_path / "a.residual.wav")[0]).max() < 1


@pytest.mark.parametrize(
    ("sound", "flags", "words"),
    [
        (silence(0.2), [], "is silent"),
        (tone(60, 0.2, level_db=-60), ["--listening-db", 40], "raise --listening-db"),
        (tone(60, 0.2), ["--at", 3], "past the end"),
        (tone(60, 0.2), ["--at", "nan"], "--at takes"),
        (tone(60, 0.2), ["--listening-db", "nan"], "40 to 140"),
        (tone(60, 0.2), ["--max-partials", 0], "--max-partials"),
        (tone(60, 0.2), ["--input-channel", 2], "no channel 2"),
    ],
)
def test_a_mistake_is_named_and_leaves_no_file(tmp_path, sound, flags, words):
    result = pitchwire("partials", write(tmp_path / "a.wav", sound), *flags)
    assert result.status
    assert words in result.err
    assert names_in(tmp_path) == {"a.wav"}
