"""Files that hold more sound than their first header says."""

import struct

import numpy as np
import pytest

from pitchwire.bridge.errors import UserError
from pitchwire.bridge.files.audio.audio_file import AudioFile
from tests.support import sounds
from tests.support.ffmpeg import encode, needs_ffmpeg
from tests.support.reading import read, tones_in

SOUND = sounds.phrase([57, 60, 64]) + sounds.noise(1.3, level_db=-50)
LIST = b"LIST" + struct.pack("<I", 4004) + b"INFO" + b"\x7f" * 4000
ID3V1 = b"TAG" + b"A title".ljust(125)
AFTER_THE_SOUND = {
    "nothing": b"",
    "chunks": LIST + b"cue " + struct.pack("<I", 4) + bytes(4),
    "an odd chunk": b"iXML" + struct.pack("<I", 301) + b"<" * 301 + b"\0" + LIST,
    "an unpadded chunk": b"iXML" + struct.pack("<I", 301) + b"<" * 301 + LIST,
    "a tag": ID3V1,
    "a chunk and a tag": LIST + ID3V1,
}


def id3v2(content):
    return b"ID3\3\0\0" + bytes(len(content) >> shift & 127 for shift in (21, 14, 7, 0)) + content


def restate(path, share):
    """As the header stood when this share of the sound had been written."""
    data = bytearray(path.read_bytes())
    order = "big" if data[:4] in (b"RIFX", b"FORM") else "little"
    name = b"SSND" if data[:4] == b"FORM" else b"data"
    places, width = ((20, 28), 8) if data[:4] == b"RF64" else ((4, data.index(name) + 4), 4)
    missing = round(int.from_bytes(data[places[1] :][:width], order) * (1 - share))
    for place in places:
        stated = int.from_bytes(data[place:][:width], order) - missing
        data[place : place + width] = stated.to_bytes(width, order)
    path.write_bytes(data)
    return path


def append(path, data):
    path.write_bytes(path.read_bytes() + data)
    return path


@pytest.mark.parametrize("share", [0, 0.37])
@pytest.mark.parametrize(
    "options",
    [
        *({"subtype": kind} for kind in ("PCM_U8", "PCM_16", "PCM_24", "FLOAT", "ULAW")),
        *({"format": kind} for kind in ("WAVEX", "RF64", "AIFF")),
        {"endian": "BIG"},
    ],
    ids=str,
)
def test_a_stale_length_loses_no_sound(tmp_path, monkeypatch, options, share):
    monkeypatch.setenv("PATH", "")
    path = sounds.write(tmp_path / "a.wav", np.column_stack([SOUND, SOUND]), **options)
    whole, _ = read(path)
    samples, warning = read(restate(path, share))
    assert np.array_equal(samples, whole)
    assert "header" in warning


@pytest.mark.parametrize("share", [0, 0.5, 1, 2])
@pytest.mark.parametrize("after", AFTER_THE_SOUND)
def test_what_follows_the_sound_is_not_taken_for_it(tmp_path, after, share):
    path = restate(sounds.write(tmp_path / "a.wav", SOUND), share)
    samples, warning = read(append(path, AFTER_THE_SOUND[after]))
    assert samples == pytest.approx(SOUND, abs=1e-4)
    assert (warning is None) == (share == 1)


@pytest.mark.parametrize(
    "after", [bytes(3000), b"\n", LIST[:900], b"Zq_7" + LIST[4:], id3v2(b"\x7f" * 900)], ids=len
)
def test_a_true_length_is_believed_before_padding_or_odd_metadata(tmp_path, after):
    samples, warning = read(append(sounds.write(tmp_path / "a.wav", SOUND), after))
    assert (len(samples), warning) == (len(SOUND), None)


def test_metadata_alone_is_no_sound(tmp_path):
    with pytest.raises(UserError, match="no sound"):
        read(append(sounds.write(tmp_path / "a.wav", SOUND[:0]), LIST))


def test_a_wav_that_outgrew_its_header_is_read_past_4_gb(tmp_path):
    path = sounds.write(tmp_path / "a.wav", SOUND)
    with path.open("r+b") as file:  # A hole, which takes no room on the disk.
        file.seek(0, 2)
        file.write(b"\1" * 100)
        file.truncate(44 + 5 * 10**9)
    with AudioFile(path) as audio:
        assert audio.length == 5 * 10**9 // 2


def part(note, rate_hz=44_100):
    return sounds.phrase([note], rate_hz, note_s=0.8)


def join(path, *pieces):
    path.write_bytes(b"".join(pieces))
    return path


@pytest.mark.parametrize("forms", [[(44_100, 1)] * 3, [(22_050, 1), (48_000, 2), (32_000, 1)]])
@pytest.mark.parametrize("kind", ["mp3", "ogg", "flac", "wav"])
def test_joined_files_are_read_whole_and_in_time(tmp_path, monkeypatch, capfd, kind, forms):
    monkeypatch.setenv("PATH", "")
    path = tmp_path / f"a.{kind}"
    pieces = [
        sounds.write(path, np.outer(part(note, hz), np.ones(channels)), hz).read_bytes()
        for note, (hz, channels) in zip((57, 64, 69), forms, strict=True)
    ]
    notes, starts_s, warning = tones_in(join(path, *pieces))
    assert (notes, warning, capfd.readouterr().err) == ([57, 64, 69], None, "")
    assert starts_s == pytest.approx([0.1, 1.1, 2.1], abs=0.02)


@needs_ffmpeg
@pytest.mark.parametrize("has_tags", [False, True])
def test_joined_mp3s_may_state_their_lengths_or_not(tmp_path, has_tags):
    wav = tmp_path / "a.wav"
    stated, unstated = (
        encode(
            sounds.write(wav, part(note), 44_100), tmp_path / f"{note}.mp3", *options
        ).read_bytes()
        for note, options in (
            (57, ("-id3v2_version", "0")),
            (64, ("-id3v2_version", "0", "-write_xing", "0", "-q:a", "4")),
        )
    )
    # A cover picture may hold anything, even what looks like frames.
    before, after = (id3v2(unstated[:3000]), ID3V1) if has_tags else (b"", b"")
    pieces = [before + each + after for each in (stated, unstated, unstated, stated)]
    notes, starts_s, warning = tones_in(join(tmp_path / "a.mp3", *pieces))
    assert (notes, warning) == ([57, 64, 64, 57], None)
    assert starts_s == pytest.approx([0.1, 1.1, 2.1, 3.1], abs=0.15)


@needs_ffmpeg
def test_opus_may_follow_vorbis(tmp_path):
    vorbis = sounds.write(tmp_path / "a.ogg", part(57), 44_100)
    opus = encode(sounds.write(tmp_path / "b.wav", part(64), 44_100), tmp_path / "b.opus")
    pieces = [each.read_bytes() for each in (vorbis, opus, opus)]
    assert tones_in(join(vorbis, *pieces))[::2] == ([57, 64, 64], None)


@pytest.mark.parametrize("kind", ["mp3", "ogg"])
def test_a_part_that_is_cut_off_does_not_hide_the_next(tmp_path, kind):
    path = tmp_path / f"a.{kind}"
    long = np.concatenate([part(57), sounds.noise(4, 44_100, -70)])
    first, second = (sounds.write(path, each, 44_100).read_bytes() for each in (long, part(64)))
    notes, _, warning = tones_in(join(path, first[: len(first) * 3 // 4], second))
    assert notes == [57, 64]
    assert "cut off" in warning


def test_a_file_that_is_read_in_part_is_not_called_damaged(tmp_path):
    with AudioFile(sounds.write(tmp_path / "a.wav", np.tile(SOUND, 3))) as audio:
        next(audio.blocks())
        assert audio.warning is None
