"""The real command, recording while things go wrong."""

import os
import resource
import shutil
import signal

import numpy as np
import pytest

from tests.support import sounds
from tests.support.jack_rig import MIDI_IN, JackRig
from tests.support.live_run import PATIENCE_S, LiveRun, is_gone, notes_held, notes_on, wait_for
from tests.support.take_rig import Take


@pytest.fixture
def takes(tmp_path):
    return tmp_path / "takes"


@pytest.fixture
def playing(tmp_path, takes):
    """The flags of a run that plays a note every 0.4 s for minutes."""
    audio = np.tile(sounds.phrase([60, 64], 16_000)[1600:], 300)
    path = sounds.write(tmp_path / "scale.wav", audio, 16_000)
    return "--input", path, "--no-midi", "--no-panel", "--takes", takes


def notes_told(run):
    return [note for note, velocity in run.osc.received("/state/note") if velocity]


def wait_for_notes(run, count):
    run.osc.send("/sync")
    wanted = len(notes_told(run)) + count
    wait_for(lambda: len(notes_told(run)) >= wanted, PATIENCE_S)


def wait_to_say(run, words):
    wait_for(lambda: words in run.output, PATIENCE_S)


def test_after_every_process_is_killed_the_next_run_recovers_the_take(playing, takes, tmp_path):
    short = sounds.write(tmp_path / "short.wav", sounds.silence(0.1))
    another = "--input", short, "--no-midi", "--no-panel", "--takes", takes
    with LiveRun(*playing, "--record") as run:
        run.wait_until_listening()
        wait_for_notes(run, 4)
        with LiveRun(*another) as second:
            assert second.wait_for_exit() == 0
        assert "take" not in second.output
        wait_for_notes(run, 1)
        children, told = run.children(), len(notes_told(run))
        os.killpg(run.process.pid, signal.SIGKILL)
        run.wait_for_exit()
        wait_for(lambda: all(map(is_gone, children)))
    (folder,) = takes.iterdir()
    assert not (folder / "live.mid").exists()
    with LiveRun(*another) as run:
        assert run.wait_for_exit() == 0
    assert f'Recovered the unfinished take "{folder}"' in run.output
    take = Take(folder)
    assert take.length_s > 0.4 * told - 1
    for notes in (take.live, take.corrected):
        assert [note.pitch for note in notes[: told - 2]] == ([60, 64] * told)[: told - 2]


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="Only Linux has prlimit.")
def test_a_full_disk_and_a_vanished_folder_stop_the_take_and_not_the_notes(playing, takes):
    with LiveRun(*playing) as run:
        run.wait_until_listening()
        wait_for_notes(run, 1)
        assert not takes.exists()

        run.osc.send("/record", 1)
        wait_for_notes(run, 3)
        wait_for(lambda: any(each.stat().st_size > 48_000 for each in takes.glob("*/*.wav")))
        shutil.rmtree(takes)
        wait_to_say(run, "has vanished. What was written is in")
        wait_for(lambda: run.osc.received("/record")[-1] == [0])
        (rescued,) = takes.iterdir()
        assert len(Take(rescued).live) >= 2

        resource.prlimit(run.process.pid, resource.RLIMIT_FSIZE, (96_080, 96_080))
        run.osc.send("/record", 1)
        wait_to_say(run, "file too large. What was written is in")
        (folder,) = set(takes.iterdir()) - {rescued}
        assert Take(folder).length_s == 2
        wait_for_notes(run, 2)
        assert "Lost" not in run.output


@pytest.mark.skipif(not shutil.which("jackd"), reason="jackd is not installed.")
def test_a_footswitch_records_what_the_port_sent_across_a_killed_audio_process(takes):
    flags = "--input", "system", "--midi-api", "jack", "--takes", takes
    with JackRig() as rig, LiveRun(*flags, environment=rig.environment) as run:
        run.wait_until_listening()
        rig.connect_midi()
        rig.connect_audio()
        rig.connect(rig.footswitch, MIDI_IN)
        rig.run_midi_out((0xB0, 81, 127))
        wait_to_say(run, "Recording a take")
        rig.play(np.append(sounds.phrase([57]), sounds.tone(60, 20)))
        wait_for(lambda: notes_on(rig.messages)[-1:] == [60])
        wait_for_notes(run, 0)
        wait_for(lambda: 60 in notes_told(run))
        run.child("portaudio").kill()
        wait_for(lambda: run.output.count("Listening to") == 2, PATIENCE_S)
        rig.play(sounds.silence(0.1))
        rig.connect_audio()
        rig.play(sounds.phrase([64], rest_s=0.3))
        rig.wait_until_played()
        wait_for(lambda: 64 in notes_on(rig.messages) and not notes_held(rig.messages))
        rig.run_midi_out((0xB0, 83, 127), (0xB0, 81, 0))
        wait_to_say(run, "Capturing the last")
        run.process.terminate()
        assert run.wait_for_exit() == 0
    assert run.output.count("Saved the") == 2, run.output
    for take in map(Take, takes.iterdir()):
        assert [note.pitch for note in take.live] == notes_on(rig.messages)
        gap = max(take.settings["gap"], key=lambda gap: gap["length_s"])
        assert take.live[-2].end <= gap["at_s"] + 0.001
        assert take.live[-1].start > gap["at_s"] + gap["length_s"] > gap["at_s"]
        assert take.corrected[-1].start == pytest.approx(take.live[-1].start, abs=0.1)
