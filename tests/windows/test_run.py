"""`pitchwire run` on a WASAPI microphone."""

import os
import subprocess
import time
import tomllib
from contextlib import closing
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import mido
import pytest

from tests.support import sounds
from tests.support.live_run import Controller, has_loaded, notes_held, notes_on, wait_for
from tests.windows.console import PATIENCE_S, PITCHWIRE, Console

MELODY = [57, 60, 64]
BYTES_PER_S = 3 * 48_000  # Of a take.


@pytest.fixture
def osc():
    with closing(Controller()) as controller:
        yield controller


@pytest.fixture
def run(tmp_path, osc):
    ports = ["--panel-port", 0, "--osc-port", 0, "--osc-reply-port", osc.port]
    with Console(tmp_path, "run", *ports) as console:
        console.wait_for_text("Listening to")
        osc.server_port = int(console.wait_for_text(r"OSC listens on [\d.]+:(\d+)")[1])
        yield console
        print(console.text)
    tell_loudspeaker("")


def tell_loudspeaker(file):
    with Path(os.environ["LOUDSPEAKER"]).open("wb", buffering=0) as pipe:
        pipe.write(f"{file}\n".encode())


def play(sound, folder):
    tell_loudspeaker(sounds.write(folder / "played.wav", sound))


def record(run, osc):
    osc.send("/record", 1)
    run.wait_for_text("Recording a take")


def notes_in(path):
    return notes_on(each.bytes() for each in mido.MidiFile(path))


def test_notes_osc_keys_the_panel_a_take_and_ctrl_c(run, osc, tmp_path, home):
    url = run.wait_for_text(r"The panel is at (\S+)")[1]
    with build_opener(ProxyHandler({})).open(url) as page:
        assert b"<title>pitchwire" in page.read()
    osc.send("/param/transpose", 12)
    record(run, osc)
    play(sounds.phrase(MELODY, note_s=0.5, rest_s=0.3), tmp_path)
    expected = [note + 12 for note in MELODY]
    wait_for(lambda: len(notes_on(run.messages)) >= len(MELODY) and not notes_held(run.messages))
    assert notes_on(run.messages) == expected
    run.type("b")
    wait_for(lambda: [1] in osc.received("/bypass"))
    run.press_ctrl_c()
    assert run.process.wait(PATIENCE_S) == 0
    assert "Stopped. Notes: 3." in run.text
    assert "Traceback" not in run.text
    (take,) = home.glob("takes/*/live.mid")
    assert notes_in(take) == notes_in(take.with_name("corrected.mid")) == expected


@pytest.mark.parametrize("newest_first", [True, False])
def test_closing_the_console_ends_the_note_and_keeps_the_take(
    run, newest_first, osc, tmp_path, home
):
    record(run, osc)
    play(sounds.tone(60, 30), tmp_path)
    # A host that is killed loses what it has yet to write, so the note must be on the disk.
    wait_for(lambda: any(note == 60 for note, _ in osc.received("/state/note")))
    (audio,) = wait_for(lambda: list(home.glob("takes/*/audio.wav")))
    enough = audio.stat().st_size + 2 * BYTES_PER_S
    wait_for(lambda: audio.stat().st_size > enough and notes_held(run.messages))
    family = run.family()
    run.close(newest_first)
    wait_for(lambda: not any(each.is_running() for each in family))
    assert not notes_held(run.messages)
    # Windows allows 5 seconds at most. What is left of the take's finishing is the next start's.
    silence = sounds.write(tmp_path / "silence.wav", sounds.silence(0.1))
    flags = ["--input", silence, "--no-midi", "--no-panel", "--osc-port", "0"]
    subprocess.run([PITCHWIRE, "run", *flags], check=True, timeout=PATIENCE_S)
    (take,) = home.glob("takes/*/live.mid")
    assert 60 in notes_in(take)
    assert 60 in notes_in(take.with_name("corrected.mid"))


def test_lost_input_is_counted_and_is_a_gap_in_the_take(run, osc, home):
    record(run, osc)
    run.wait_for_text("REC 0:01")
    (audio,) = (each for each in run.family() if has_loaded(each, "portaudio"))
    audio.suspend()
    time.sleep(0.5)
    audio.resume()
    run.wait_for_text(r"dropouts: \d")
    run.type("q")
    assert run.process.wait(PATIENCE_S) == 0
    (settings,) = home.glob("takes/*/settings.toml")
    assert sum(gap["length_s"] for gap in tomllib.loads(settings.read_text())["gap"]) > 0.3
