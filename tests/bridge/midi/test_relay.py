import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pitchwire.bridge.midi.relay import QUIET_S, STALE_S, Relay
from pitchwire.bridge.midi.wire import Packet, WireWriter, open_wire, read_packets
from tests.support.live_run import notes_held

ON, OFF = bytes([0x90, 60, 90]), bytes([0x80, 60, 0])
PEDAL_DOWN, PEDAL_UP = bytes([0xB0, 64, 127]), bytes([0xB0, 64, 0])
BLOCK_S = 0.005


def packet(serial, *messages, writer=1):
    return Packet(writer, serial, 0.0, BLOCK_S, list(messages))


def test_a_quiet_listener_has_its_note_released_once():
    port = []
    relay = Relay(port.append)
    relay.forward(packet(1, PEDAL_DOWN, ON), 0)
    relay.release_if_quiet(QUIET_S)
    assert port == [PEDAL_DOWN, ON]
    relay.release_if_quiet(QUIET_S + BLOCK_S)
    assert port[2:] == relay.take_released() == [OFF, PEDAL_UP]
    relay.forward(packet(2, OFF), 0.2)  # It had only paused.
    assert port[4:] == [PEDAL_DOWN]


@pytest.mark.parametrize("following", [packet(3), packet(2, writer=2)], ids=["lost", "replaced"])
def test_a_break_in_the_packets_releases_the_note(following):
    port = []
    relay = Relay(port.append)
    relay.forward(packet(1, ON), 0)
    relay.forward(following, 0)
    assert port == [ON, OFF]


def test_a_stale_note_is_not_played():
    port = []
    Relay(port.append).forward(packet(1, ON, OFF), STALE_S + 0.01)
    assert port == []


MESSAGES = st.tuples(st.sampled_from([0x80, 0x90, 0x91]), st.integers(60, 62), st.integers(0, 1))


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.lists(st.tuples(st.integers(1, 3), MESSAGES.map(bytes))))
def test_no_note_is_left_on_whatever_arrives(arrivals):
    port = []
    relay = Relay(port.append)
    for serial, message in arrivals:
        relay.forward(packet(serial, message), 0)
    relay.release_if_quiet(1)
    assert not notes_held(port)


def test_a_full_wire_loses_packets_and_does_not_wait():
    writing, reading = open_wire()
    with writing, reading:
        reading.setblocking(False)
        writer = WireWriter(writing)
        for _ in range(10_000):
            writer.write([ON], 0.0, BLOCK_S)
        waiting = list(read_packets(reading))
    assert 0 < len(waiting) < 10_000
    assert waiting[0].messages == [ON]
