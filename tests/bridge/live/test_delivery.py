"""What a synth is left with, on a JACK server that waits for nobody, as a musician's does."""

import shutil
import signal
import time

import numpy as np
import pytest

from tests.support import sounds
from tests.support.gig import (
    Gig,
    freeze_the_midi_process,
    kill_the_audio_process,
    kill_the_midi_process,
)
from tests.support.live_run import MIDI_PROCESS, is_gone, notes_held, notes_on, wait_for
from tests.support.synth import controller_of, off_rest

pytestmark = pytest.mark.skipif(not shutil.which("jackd"), reason="jackd is not installed.")

PEDAL_DOWN = bytes([0xB0, 64, 127])
EXPRESSIVE = ["midi_mode=bend", "loudness_cc=7", "loudness_pressure=on", "brightness_cc=74"]
EXPRESSIVE_FLAGS = [word for each in EXPRESSIVE for word in ("--set", each)]


def note_offs(messages):
    return [message for message in messages if message[0] >> 4 == 8]


def test_a_receiver_that_overruns_is_left_with_no_note_and_no_pedal(tmp_path):
    """Each note has a key of its own, so that no later note-off can make up for a lost one."""
    melody = list(range(45, 93))
    with Gig(tmp_path, period=256, sync=False) as gig:
        rig, osc = gig.rig, gig.run.osc
        osc.send("/sync")
        rig.stall_every = 23
        rig.play(sounds.phrase(melody, note_s=0.09, rest_s=0.04))
        for channel in range(1, 17):  # Likewise, each pedal has a channel of its own.
            osc.send("/param/midi_channel", channel)
            for is_down in (1, 0):
                osc.send("/param/sustain", is_down)
                time.sleep(0.05)
        rig.wait_until_played()
        wait_for(lambda: not notes_held(rig.messages) and not off_rest(rig.messages))
        (take,) = gig.stop()
    assert PEDAL_DOWN[1:] in {message[1:] for message in rig.messages}
    assert len(set(notes_on(rig.messages))) > len(melody) / 2
    assert len(note_offs(rig.messages)) > 2 * len(notes_on(rig.messages))
    assert len(note_offs(take.messages)) == len(notes_on(take.messages))


def play_a_sharp_note(gig):
    """It returns as the sound stops, so that no later attack can move the controllers again."""
    sound = np.concatenate([sounds.silence(0.1), sounds.tone(60.3, 1.9, level_db=-30)])
    gig.rig.play(sound, loop=True)
    wait_for(lambda: gig.held and {(0, 7), (0, "pitchwheel")} <= off_rest(gig.rig.messages).keys())
    gig.rig.play([])


def wait_for_rest(gig):
    """Tells how long after the note's first ending the volume came back, in seconds."""
    rig = gig.rig
    wait_for(lambda: not gig.held and not off_rest(rig.messages))
    log = list(zip(rig.midi_times_s, rig.messages, strict=False))
    began_s = max(at_s for at_s, message in log if notes_on([message]))
    later = [(at_s, message) for at_s, message in log if at_s > began_s]
    ended_s = min(at_s for at_s, message in later if note_offs([message]))
    return min(at_s for at_s, each in later if controller_of(each) == ((0, 7), 127)) - ended_s


def test_bypass_panic_and_faults_leave_the_synth_at_rest(tmp_path):
    with Gig(tmp_path, *EXPRESSIVE_FLAGS, sync=False) as gig:
        osc = gig.run.osc

        def bypass(_):
            osc.send("/bypass", 1)

        def panic(_):
            osc.send("/panic")

        for event in (
            bypass,
            panic,
            kill_the_midi_process,
            freeze_the_midi_process,
            kill_the_audio_process,
        ):
            play_a_sharp_note(gig)
            event(gig)
            assert wait_for_rest(gig) > 0.1, event.__name__
            osc.send("/bypass", 0)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL], ids=["quit", "killed"])
def test_the_end_of_a_run_leaves_the_synth_at_rest(tmp_path, number):
    with Gig(tmp_path, *EXPRESSIVE_FLAGS, sync=False) as gig:
        gig.rig.stall_every = 23
        play_a_sharp_note(gig)
        gig.run.process.send_signal(number)
        assert wait_for_rest(gig) > 0.1


def test_a_sender_that_freezes_in_a_note_is_not_waited_for(tmp_path):
    """benchmarks.faults times the rest, which is how long its successor takes to start."""
    with Gig(tmp_path, sync=False) as gig:
        sender = gig.child(MIDI_PROCESS)
        gig.hold()
        time.sleep(0.1)  # Until it has told the host of the note.
        sender.suspend()
        wait_for(lambda: is_gone(sender), 1)
        wait_for(lambda: not notes_held(gig.rig.messages))


def test_a_new_sender_that_hangs_in_libjack_makes_way_for_one_that_ends_the_note(tmp_path):
    with Gig(tmp_path, sync=False) as gig:
        gig.hold()
        time.sleep(0.1)  # Until it has told the host of the note.
        (flag := tmp_path / "closing hangs").touch()
        kill_the_midi_process(gig)
        wait_for(lambda: not flag.exists())
        gig.rest()
        gig.hold_when_ready()
