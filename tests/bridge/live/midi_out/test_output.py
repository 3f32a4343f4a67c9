import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pitchwire.bridge.live.midi_out.output import QUIET_S, STALE_S, MidiOutput
from pitchwire.bridge.live.midi_out.pipe import MidiPipeWriter, Packet, open_midi_pipe, read_packets
from tests.support.live_run import notes_held
from tests.support.synth import off_rest

ON, OFF = bytes([0x90, 60, 90]), bytes([0x80, 60, 0])
PEDAL_DOWN, PEDAL_UP = bytes([0xB0, 64, 127]), bytes([0xB0, 64, 0])
BLOCK_S = 0.005


def output_to(take, overrun_s=None):
    return MidiOutput(lambda message: take(message) or True, overrun_s)


def packet(serial, *messages, writer=1):
    return Packet(writer, serial, 0.0, BLOCK_S, list(messages))


def test_a_quiet_audio_process_has_its_note_released_once():
    port = []
    output = output_to(port.append)
    output.forward(packet(1, PEDAL_DOWN, ON), 0)
    output.release_if_quiet(QUIET_S)
    assert port == [PEDAL_DOWN, ON]
    output.release_if_quiet(QUIET_S + BLOCK_S)
    assert port[2:] == output.take_released() == [OFF, PEDAL_UP]
    output.forward(packet(2, OFF), 0.2)  # It had only paused.
    assert port[4:] == [PEDAL_DOWN]


@pytest.mark.parametrize("following", [packet(3), packet(2, writer=2)], ids=["lost", "replaced"])
def test_a_break_in_the_packets_releases_the_note(following):
    port = []
    output = output_to(port.append)
    output.forward(packet(1, ON), 0)
    output.forward(following, 0)
    assert port == [ON, OFF]


def test_a_stale_note_is_not_played():
    port = []
    output_to(port.append).forward(packet(1, ON, OFF), STALE_S + 0.01)
    assert port == []


MESSAGES = st.tuples(st.sampled_from([0x80, 0x90, 0x91]), st.integers(60, 62), st.integers(0, 1))


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.lists(st.tuples(st.integers(1, 3), MESSAGES.map(bytes))))
def test_no_note_is_left_on_whatever_arrives(arrivals):
    port = []
    output = output_to(port.append)
    for serial, message in arrivals:
        output.forward(packet(serial, message), 0)
    output.release_if_quiet(1)
    assert not notes_held(port)


def timed(script, overruns_ms=range(0, 300, 50)):
    """What a port gets, with the ms of each, if the audio process sends these at their ms."""

    def overrun_s():
        return max((each / 1000 for each in overruns_ms if each <= now_ms), default=-math.inf)

    port, now_ms = [], 0
    output = output_to(lambda message: port.append((now_ms, message)), overruns_ms and overrun_s)
    for now_ms in range(2000):
        now_s = now_ms / 1000
        for each in script.get(now_ms, ()):
            if callable(each):
                each(output, now_s)
        messages = [each for each in script.get(now_ms, ()) if not callable(each)]
        output.forward(Packet(1, now_ms, now_s, BLOCK_S, messages), now_s)
        output.send_due(now_s * (1 + 1e-9))  # Clear of rounding.
    assert output.next_s == math.inf
    return port


def times_of(message, port):
    return [at_ms for at_ms, each in port if each == message]


VOLUME_LOW, VOLUME_FULL = bytes([0xB0, 7, 3]), bytes([0xB0, 7, 127])
ENDINGS = [(ON, OFF), (PEDAL_DOWN, PEDAL_UP), (VOLUME_LOW, VOLUME_FULL)]


@pytest.mark.parametrize(("start", "end"), ENDINGS)
def test_an_ending_is_repeated_until_it_is_undone(start, end):
    assert times_of(end, timed({0: [start], 100: [end]})) == [100, 130, 220, 500]
    assert times_of(end, timed({0: [start], 100: [end], 200: [start]})) == [100, 130]


@pytest.mark.parametrize(("start", "end"), ENDINGS)
@pytest.mark.parametrize("overruns_ms", [None, [100], [100, 900]], ids=["ALSA", "before", "after"])
def test_an_ending_that_cannot_have_been_lost_is_sent_once(start, end, overruns_ms):
    assert times_of(end, timed({0: [start], 500: [end]}, overruns_ms)) == [500]


@pytest.mark.parametrize("told_ms", [410, 495, 510, 600, 740])
def test_an_ending_near_one_overrun_is_repeated_after_it(told_ms):
    sent_ms = times_of(OFF, timed({0: [ON], 500: [OFF]}, [told_ms]))
    assert sent_ms[-1] > max(500, told_ms + 20)
    assert len(sent_ms) <= 4


def test_a_receiver_that_was_frozen_gets_the_ending_once_it_is_back():
    assert 1500 < times_of(OFF, timed({0: [ON], 100: [OFF]}, range(50, 1500, 10)))[-1] < 1700


def test_a_repeat_waits_while_its_note_is_on_in_another_channel():
    script = {0: [ON], 100: [OFF, bytes([0x91, 60, 90])], 900: [bytes([0x81, 60, 0])]}
    sent_ms, repeated_ms = times_of(OFF, timed(script))
    assert sent_ms == 100
    assert 900 <= repeated_ms <= 950


def test_a_repeat_that_a_blocked_port_refuses_is_sent_once_it_is_back():
    port, is_open = [], True
    output = MidiOutput(lambda message: is_open and not port.append(message), lambda: 0.0)
    output.forward(packet(1, ON, OFF), 0)
    is_open = False
    for now_s in (0.1, 0.3, 0.7):
        output.send_due(now_s)
    is_open = True
    assert output.check_port(False, 1)
    assert port.count(OFF) == 2


def test_all_notes_off_is_repeated_until_the_next_note():
    port = timed({0: [MidiOutput.panic], 200: [bytes([0x93, 60, 90])]})
    assert times_of(bytes([0xB0, 123, 0]), port) == [0, 30, 120]


def test_a_release_is_followed_by_resets_and_reported_once():
    released = []
    script = {0: [VOLUME_LOW, bytes([0xE0, 0, 70]), ON], 100: [MidiOutput.release]}
    port = timed(script | {1900: [lambda output, _: released.extend(output.take_released())]})
    assert times_of(VOLUME_FULL, port)[0] == 600
    assert not off_rest(message for _, message in port)
    assert released == [OFF]


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.dictionaries(st.integers(0, 600), MESSAGES.map(lambda each: [bytes(each)])))
def test_a_repeat_never_ends_a_later_note(script):
    port, played = timed(script), sorted((at_ms, each) for at_ms, (each,) in script.items())
    for now_ms, _ in port:
        held = [notes_held(each for at, each in log if at <= now_ms) for log in (port, played)]
        assert held[0] == held[1]


def test_a_full_pipe_loses_packets_and_does_not_wait():
    writing, reading = open_midi_pipe()
    with writing, reading:
        reading.setblocking(False)
        writer = MidiPipeWriter(writing)
        for _ in range(10_000):
            writer.write([ON], 0.0, BLOCK_S)
        waiting = list(read_packets(reading))
    assert 0 < len(waiting) < 10_000
    assert waiting[0].messages == [ON]
