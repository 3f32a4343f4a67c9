import shutil
import subprocess

import pytest

from pitchwire.engine.music import SCALES
from tests.support.command import notes_in, pitchwire

SENTENCE = "Every morning my neighbour plays a little melody. Do you know the name of it?"
SYLLABLES = 21


@pytest.mark.skipif(not shutil.which("espeak-ng"), reason="espeak-ng is not installed.")
@pytest.mark.parametrize("timing", ["corrected", "live"])
@pytest.mark.parametrize("voice", ["en-us", "en+m3", "en+f3", "en-us+f5"])
def test_a_sentence_becomes_about_a_note_a_syllable(tmp_path, voice, timing):
    spoken = tmp_path / "spoken.wav"
    subprocess.run(["espeak-ng", "-v", voice, "-w", spoken, SENTENCE], check=True)
    assert pitchwire("convert", spoken, "--preset", "speech", "--timing", timing).status == 0
    notes = notes_in(tmp_path / "spoken.mid")
    numbers = {note.pitch for note in notes}
    assert 0.5 * SYLLABLES <= len(notes) <= 1.4 * SYLLABLES
    assert len(numbers) >= 3
    assert {number % 12 for number in numbers} <= set(SCALES["major"])
    flurries = [a for a, b in zip(notes, notes[3:], strict=False) if b.start - a.start < 0.15]
    assert not flurries
