"""Each fault of the stage, caused on a real JACK server in the middle of a note and of a take."""

import os
import re
import shutil
import signal
import time

import numpy as np
import pytest

from tests.support import sounds
from tests.support.gig import (
    AUDIO_PROCESS_FAULTS,
    CHORD_VOICES,
    CHORDS,
    LOOK_S,
    MIDI_PROCESS_FAULTS,
    Gig,
    frozen,
    kill_the_audio_process,
    kill_the_midi_process,
    release_of,
)
from tests.support.jack_rig import AUDIO_IN, MIDI_OUT
from tests.support.live_run import (
    AUDIO_PROCESS,
    MIDI_PROCESS,
    PATIENCE_S,
    LiveRun,
    is_gone,
    notes_held,
    notes_on,
    wait_for,
)
from tests.support.take_rig import Take

pytestmark = pytest.mark.skipif(not shutil.which("jackd"), reason="jackd is not installed.")

BEND = ["--set", "midi_mode=bend", "--set", "bend_range=7"]
BEND_RANGE = bytes([0xB0, 6, 7])


def wait_for_the_bend_range(gig, since):
    wait_for(lambda: BEND_RANGE in gig.rig.messages[since:])


def test_a_child_that_dies_freezes_or_raises_is_replaced_in_the_same_take(tmp_path):
    with Gig(tmp_path, "--set", "bend_range=7") as gig:
        gig.run.osc.send("/param/midi_mode", "bend")
        wait_for_the_bend_range(gig, 0)
        gig.rig.disconnect("system:capture_1", AUDIO_IN)  # PortAudio makes this one at each start.
        time.sleep(2 * LOOK_S)
        played = []
        for fault in AUDIO_PROCESS_FAULTS + MIDI_PROCESS_FAULTS:
            played.append(gig.hold())
            since = len(gig.rig.midi)
            fault(gig)
            wait_for(lambda: not notes_held(gig.rig.messages))  # By a note-off of its own.
            gig.hold_when_ready()
            wait_for_the_bend_range(gig, since)
            assert gig.rig.peers(AUDIO_IN) == {gig.rig.audio_out}
            assert gig.rig.peers(MIDI_OUT) == {gig.rig.midi_in}
        gig.rest()
        assert "ZeroDivisionError" in gig.run.output
        (take,) = gig.stop()
    assert set(played) <= set(notes_on(take.messages))
    gaps = [gap for gap in take.settings["gap"] if gap["length_s"] > 0.2]
    assert len(gaps) >= len(AUDIO_PROCESS_FAULTS)
    audio = take.audio()
    for gap in gaps:
        start = round(gap["at_s"] * take.rate_hz)
        assert not audio[start : start + round(gap["length_s"] * take.rate_hz)].any()


def sending(address, *arguments):
    return lambda gig: gig.run.osc.send(address, *arguments)


def test_no_voice_of_a_chord_or_a_drone_outlasts_what_should_end_it(tmp_path):
    with Gig(tmp_path, *CHORDS, *BEND) as gig:
        osc = gig.run.osc
        endings = [sending("/bypass", 1), sending("/panic")]
        for end in (*endings, kill_the_audio_process, kill_the_midi_process):
            gig.hold_over_a_drone()
            voices, since = gig.voices, len(gig.rig.midi)
            end(gig)
            wait_for(lambda v=voices, s=since: release_of(v, gig.rig.messages[s:]) is not None)
            wait_for(lambda: osc.received("/hold")[-1] == [0])
            osc.send("/bypass", 0)
            gig.hold_when_ready()
            gig.rest()

        gig.hold_over_a_drone()
        changes = {"harmony_channel": 0, "midi_mode": "mpe", "harmony": "seventh", "transpose": 12}
        for name, value in changes.items():
            osc.send(f"/param/{name}", value)
            time.sleep(0.05)
        osc.send("/preset", "default")
        gig.rig.play([])
        wait_for(lambda: len(gig.voices) == CHORD_VOICES)  # The drone alone.
        osc.send("/hold", 0)
        gig.rest()

        for name, value in {"harmony": "triad", "harmony_channel": 2}.items():
            osc.send(f"/param/{name}", value)
        gig.hold_over_a_drone()
        (take,) = gig.stop()
        assert not gig.voices
    assert {message[0] for message in take.messages} >= {0x90, 0x91}


def test_a_host_that_is_killed_leaves_no_drone(tmp_path):
    with Gig(tmp_path, *CHORDS) as gig:
        gig.hold_over_a_drone()
        children = gig.run.children()
        gig.run.process.kill()
        wait_for(lambda: all(map(is_gone, children)))
        assert not notes_held(gig.rig.messages)


def test_the_server_comes_back_at_another_rate_and_quitting_without_it_does_not_hang(tmp_path):
    with Gig(tmp_path, *BEND) as gig:
        before = gig.hold()
        gig.rig.stop_server()
        gig.wait_to_say("Lost the input")
        gig.wait_to_say("The JACK server has stopped")
        since = len(gig.rig.midi)
        gig.rig.start_server(44_100)
        gig.wait_to_say("Listening to system at 44,100 Hz")
        after = gig.hold_when_ready()
        wait_for_the_bend_range(gig, since)
        gig.rest()
        gig.hold()
        children = gig.run.children()
        gig.rig.stop_server(signal.SIGKILL)
        (take,) = gig.stop()
        wait_for(lambda: all(map(is_gone, children)))
        gig.rig.start_server(44_100)  # This clears away what the killed one left.
    assert {before, after} <= set(notes_on(take.messages))


def test_a_destination_that_vanishes_or_blocks_is_set_up_again(tmp_path):
    with Gig(tmp_path, *BEND, "--midi-out", "recorder") as gig:
        gig.hold()
        sender = gig.child(MIDI_PROCESS)
        with gig.rig.without_recorder():
            gig.wait_to_say("has gone")
            since = len(gig.rig.midi)
        wait_for_the_bend_range(gig, since)
        gig.hold_when_ready()

        gig.hold()
        with frozen(gig.rig.server):
            gig.wait_to_say("is taking no messages")
            since = len(gig.rig.midi)
        wait_for_the_bend_range(gig, since)
        gig.hold_when_ready()
        gig.rest()
        assert gig.child(MIDI_PROCESS) == sender


def test_no_note_hangs_after_a_freeze_of_the_server_of_any_length(tmp_path):
    """All of a note-off's repeats could wait in one queue, for a cycle that the DAW then misses."""
    with Gig(tmp_path, sync=False) as gig:
        for length_s in (0.3, 0.58, 0.6, 0.62, 0.64, 0.66, 0.7):
            gig.hold()
            with frozen(gig.rig.server):
                time.sleep(length_s)
            gig.hold_when_ready()
            gig.rest()


def test_overflows_and_new_block_sizes_are_played_through_and_hints_come_once(tmp_path):
    with Gig(tmp_path, sync=False) as gig:
        gig.wait_to_say("completely silent")
        assert "coming in now" not in gig.run.output
        for period in (1024, 128, 512):
            gig.hold_when_ready()
            gig.rig.set_period(period)
        gig.rig.play(np.clip(8 * sounds.tone(60, 1), -1, 1), loop=True)
        gig.wait_to_say("The input clips")

        def starved_enough():
            with frozen(gig.child(AUDIO_PROCESS)):
                time.sleep(0.05)
            time.sleep(0.05)
            return "keeps dropping out" in gig.run.output

        wait_for(starved_enough)
        gig.hold_when_ready()
        gig.stop()
        for hint in ("completely silent", "coming in now", "The input clips", "keeps dropping out"):
            assert gig.run.output.count(hint) == 1
        assert int(re.search(r"Dropouts: (\d+)", gig.run.output)[1]) >= 10


def test_notes_that_a_starved_sender_gets_late_are_counted_and_not_sent(rig, tmp_path):
    """The sound is a file's, so that it goes on while JACK waits for the MIDI process."""
    rest = sounds.silence(1)
    parts = [rest, sounds.tone(60, 0.3), rest, sounds.phrase([72, 74], note_s=0.15), rest]
    file = sounds.write(tmp_path / "notes.wav", np.concatenate([*parts, sounds.phrase([67] * 60)]))
    flags = ["--input", file, "--midi-api", "jack", "--midi-out", "recorder"]
    with LiveRun(*flags, environment=rig.environment) as run:
        wait_for(lambda: "Sending MIDI" in run.output, PATIENCE_S)
        sender = run.child(MIDI_PROCESS)
        run.wait_until_listening()
        run.osc.send("/sync")
        wait_for(lambda: notes_on(rig.messages) and not notes_held(rig.messages))
        time.sleep(0.2)  # Until it has said so: with a note on, it would soon be replaced.
        with frozen(sender):
            wait_for(lambda: [74, 0] in run.osc.received("/state/note"))
            time.sleep(0.3)
        wait_for(lambda: 67 in notes_on(rig.messages))
        run.process.terminate()
        assert run.wait_for_exit() == 0
    assert set(notes_on(rig.messages)) == {60, 67}
    assert not notes_held(rig.messages)
    assert "Dropouts: 0" not in run.output


def test_a_recurring_fault_stays_on_show_and_a_closed_terminal_ends_it_all(tmp_path):
    with Gig(tmp_path) as gig:
        gig.hold()
        gig.run.osc.send("/sync")
        gig.recurring.touch()
        gig.child(AUDIO_PROCESS).kill()
        gig.wait_to_say("ZeroDivisionError", 2)
        assert not gig.held
        wait_for(lambda: "ZeroDivisionError" in gig.run.osc.received("/state/status")[-1][0])
        gig.recurring.unlink()
        gig.hold_when_ready()

        gig.hold()
        children = gig.run.children()
        os.killpg(gig.run.process.pid, signal.SIGHUP)
        assert gig.run.wait_for_exit() == 0
        assert not gig.held
        wait_for(lambda: all(map(is_gone, children)))
    (folder,) = gig.takes.iterdir()
    assert notes_on(Take(folder).messages)


def test_a_second_player_has_their_own_ports_and_leaves_nothing_when_killed(tmp_path, home):
    flags = ["--input", "system", "--midi-api", "jack", "--set", "transpose=12", "--record"]
    with Gig(tmp_path) as gig:
        gig.hold()
        (take,) = gig.takes.iterdir()
        with LiveRun(*flags, "--takes", gig.takes, environment=gig.rig.environment) as second:
            second.wait_until_listening()
            assert '"pitchwire-2:out"' in second.output
            gig.rig.connect_midi("pitchwire-2:out")
            gig.rig.connect_audio("PortAudio-01:in_0")
            wait_for((home / "config/state-2.toml").exists)
            gig.rig.play(sounds.tone(70, 30))
            wait_for(lambda: gig.held == {70, 82})

            children = second.children()
            second.process.kill()
            wait_for(lambda: all(map(is_gone, children)))
            assert 82 not in gig.held
            assert "Recovered" not in second.output
        assert (take / ".journal").exists()
        gig.hold_when_ready()
        gig.run.process.terminate()
        assert gig.run.wait_for_exit() == 0
    assert 70 in notes_on(Take(take).messages)
    assert "transpose" not in (home / "config/state.toml").read_text()
