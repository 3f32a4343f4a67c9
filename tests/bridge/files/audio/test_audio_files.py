import numpy as np
import pytest

from pitchwire.bridge.errors import UserError
from tests.support import sounds
from tests.support.ffmpeg import encode, needs_ffmpeg
from tests.support.reading import read

SOUND = sounds.phrase([57, 60, 64, 69], note_s=0.7)


def cut_in_half(path):
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    return path


@pytest.mark.parametrize(
    ("name", "options"),
    [
        *(("a.wav", {"subtype": kind}) for kind in ("PCM_U8", "PCM_24", "PCM_32", "DOUBLE")),
        *(("a.wav", {"subtype": kind}) for kind in ("ULAW", "ALAW", "IMA_ADPCM", "MS_ADPCM")),
        *(("a.wav", {"format": kind}) for kind in ("WAVEX", "RF64", "FLAC")),
        ("a.wav", {"endian": "BIG"}),
        *((name, {}) for name in ("a.aiff", "a.flac", "a.ogg", "a.mp3")),
    ],
)
def test_each_format_gives_the_sound_with_no_ffmpeg(tmp_path, monkeypatch, name, options):
    monkeypatch.setenv("PATH", "")
    samples, warning = read(sounds.write(tmp_path / name, SOUND, **options))
    assert warning is None
    assert np.std(samples[: len(SOUND)] - SOUND) < 0.1 * np.std(SOUND)


@pytest.mark.parametrize("name", ["a.wav", "a.aiff", "a.flac", "a.ogg", "a.mp3"])
def test_a_cut_file_gives_what_it_holds_and_a_warning(tmp_path, name):
    sound = SOUND + sounds.noise(len(SOUND) / sounds.RATE_HZ, level_db=-50)
    samples, warning = read(cut_in_half(sounds.write(tmp_path / name, sound)))
    assert 0.25 < len(samples) / len(sound) < 0.6
    assert np.std(samples - sound[: len(samples)]) < 0.1 * np.std(sound)
    assert "cut off" in warning


@pytest.mark.parametrize("gains", [(1, 1), (1, 0), (0, 1), (1, -1), (0, 0, -1, 0, 0, 0)])
def test_any_wiring_keeps_the_level(tmp_path, gains):
    samples, _ = read(sounds.write(tmp_path / "a.wav", np.outer(SOUND, gains)))
    assert min(np.abs(samples - SOUND).max(), np.abs(samples + SOUND).max()) < 1e-3


def test_a_channel_can_be_picked(tmp_path):
    path = sounds.write(tmp_path / "a.wav", np.column_stack([SOUND[::-1], SOUND]))
    assert np.allclose(read(path, channel=2, size=1000)[0], SOUND, atol=1e-4)
    with pytest.raises(UserError, match="1 to 2"):
        read(path, channel=3)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: None, "no such file"),
        (lambda path: path.mkdir(), "folder"),
        (lambda path: path.touch(), "empty"),
        (lambda path: path.write_text("Dear diary,\n" * 99), "not (an )?audio"),
        (lambda path: sounds.write(path, SOUND[:0]), "no sound"),
        (lambda path: sounds.write(path, SOUND, 4000), "4,000 Hz"),
        (lambda path: sounds.write(path, SOUND, 768_000), "384,000 Hz"),
        (lambda path: sounds.write(path, np.zeros((9, 65))), "65 channels"),
    ],
)
def test_an_unusable_file_is_refused_with_the_cause(tmp_path, make, cause):
    make(tmp_path / "a.wav")
    with pytest.raises(UserError, match=rf'a\.wav".*{cause}'):
        read(tmp_path / "a.wav")


@needs_ffmpeg
def test_m4a_is_read_through_ffmpeg(tmp_path, monkeypatch):
    wav = sounds.write(tmp_path / "a.wav", SOUND)
    path = encode(wav, tmp_path / "-memo: 1.m4a", "-movflags", "faststart")
    samples, warning = read(path)
    assert warning is None
    assert np.std(samples[: len(SOUND)] - SOUND) < 0.1 * np.std(SOUND)
    assert "cut off" in read(cut_in_half(path))[1]
    monkeypatch.setenv("PATH", "")
    with pytest.raises(UserError, match="install ffmpeg"):
        read(path)


@pytest.mark.parametrize("riff_size", [0, 8, 36])
def test_a_wav_whose_recorder_died_before_writing_its_length(tmp_path, monkeypatch, riff_size):
    monkeypatch.setenv("PATH", "")
    data = bytearray(sounds.write(tmp_path / "a.wav", SOUND).read_bytes())
    data[4:8], data[40:44] = riff_size.to_bytes(4, "little"), bytes(4)
    (tmp_path / "a.wav").write_bytes(data)
    samples, warning = read(tmp_path / "a.wav")
    assert np.allclose(samples, SOUND, atol=1e-4)
    assert "cut off" in warning


@needs_ffmpeg
@pytest.mark.parametrize("bit_rate", [("-q:a", "2"), ("-b:a", "128k")])
@pytest.mark.parametrize("opening_db", [-20, -200])
def test_an_mp3_that_states_no_length_is_read_whole(tmp_path, bit_rate, opening_db):
    sound = np.concatenate([sounds.noise(0.2, level_db=opening_db), SOUND])
    wav = sounds.write(tmp_path / "a.wav", sound)
    samples, warning = read(encode(wav, tmp_path / "a.mp3", *bit_rate, "-write_xing", "0"))
    assert len(samples) == pytest.approx(len(sound), rel=0.02)
    assert warning is None
