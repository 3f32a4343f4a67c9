"""What a receiver gets on a real JACK server, with the output looped back to the input."""

import time

from tests.support import sounds
from tests.support.jack_rig import MIDI_IN, MIDI_OUT
from tests.support.live_run import notes_held, notes_on, wait_for


def pedals_down(rig):
    values = {
        each[0] & 15: each[2] for each in rig.messages if each[0] >> 4 == 11 and each[1] == 64
    }
    return {channel for channel, value in values.items() if value}


def bend_ranges_sent(rig):
    return sum(each[:2] == bytes([0xB0, 6]) for each in rig.messages)


def test_no_echo_holds_the_pedal_or_chooses_a_preset(rig, run, home):
    (home / "config/presets").mkdir(parents=True, exist_ok=True)
    (home / "config/presets/organ.toml").write_text("program = 3\nbank = 2\nmidi_mode = bend")
    rig.connect(rig.footswitch, MIDI_IN)
    run.osc.send("/param/midi_mode", "bend")
    before = wait_for(lambda: bend_ranges_sent(rig))
    rig.connect(MIDI_OUT, MIDI_IN)
    wait_for(lambda: bend_ranges_sent(rig) > before)  # A newcomer would get the program too.
    run.osc.send("/sync")
    run.osc.send("/preset", "organ")
    wait_for(lambda: bytes([0xC0, 2]) in rig.messages)
    changes = [("midi_channel", 2, 1), ("midi_mode", "mpe", 0), ("midi_mode", "notes", 1)]
    for name, value, channel in changes:
        rig.run_midi_out((0xB0, 64, 127))
        wait_for(lambda: pedals_down(rig))
        run.osc.send(f"/param/{name}", value)
        wait_for(lambda channel=channel: pedals_down(rig) == {channel})
        time.sleep(0.1)  # For the echoes.
        rig.run_midi_out((0xB0, 64, 0))
        wait_for(lambda: not pedals_down(rig))
    for is_down in (1, 0, 1):
        run.osc.send("/param/sustain", is_down)
        wait_for(lambda is_down=is_down: len(pedals_down(rig)) == is_down)
    rig.run_midi_out((0xB0, 64, 0))
    wait_for(lambda: not pedals_down(rig))
    assert run.osc.received("/state/preset")[-1] == ["organ"]
    programs = [each for each in rig.messages if each[0] >> 4 == 12]
    assert programs == [bytes([0xC0 | channel, 2]) for channel in (0, 1, 0, 1)]

    rig.play(sounds.phrase([60, 64]))
    wait_for(lambda: notes_on(rig.messages) == [60, 64] and not notes_held(rig.messages))

    # Saving is no choosing: a program change would undo what was tweaked on the synth.
    run.osc.send("/preset/save")
    wait_for(lambda: run.osc.received("/state/preset")[-1] != ["organ"])
    rig.play(sounds.phrase([67]))
    wait_for(lambda: 67 in notes_on(rig.messages))
    assert [each for each in rig.messages if each[0] >> 4 == 12] == programs
