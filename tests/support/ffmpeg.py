"""Encoding with ffmpeg, for the tests of what only it reads."""

import shutil
import subprocess

import pytest

needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not installed")


def encode(source, target, *options):
    subprocess.run(["ffmpeg", "-v", "error", "-i", source, *options, target], check=True)
    return target


def video(target, *tracks, delay_s=0.0, options=()):
    """A few seconds of a tiny picture, with each of these sound files as an audio track."""
    command = ["ffmpeg", "-v", "error", "-f", "lavfi", "-i", "color=s=32x32:r=25:d=4"]
    for track in tracks:
        command += ["-itsoffset", str(delay_s), "-i", track]
    for number in range(len(tracks) + 1):
        command += ["-map", str(number)]
    target.parent.mkdir(parents=True, exist_ok=True)
    subprocess.run([*command, *options, target], check=True)
    return target
