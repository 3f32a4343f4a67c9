"""The OSC server on real sockets, with a session that has no audio."""

import asyncio
import threading
from contextlib import closing, contextmanager

import pytest

from pitchwire.bridge.live.session import Session
from pitchwire.bridge.osc.server import OscPorts, osc_server
from pitchwire.bridge.presets import PresetLibrary
from tests.support.live_run import Controller, wait_for


@pytest.fixture
def session():
    library = PresetLibrary()
    return Session(library.find("default"), library)


@contextmanager
def serving(session, ports):
    is_up, is_over = threading.Event(), threading.Event()

    async def serve():
        async with osc_server(session, ports):
            is_up.set()
            await asyncio.to_thread(is_over.wait)

    thread = threading.Thread(target=asyncio.run, args=(serve(),))
    thread.start()
    try:
        wait_for(is_up.is_set)
        yield
    finally:
        is_over.set()
        thread.join()


@pytest.fixture
def tablet(session):
    with closing(Controller()) as tablet, serving(session, OscPorts(0, tablet.port)):
        tablet.server_port = int(session.state.status.text.split(":")[1].split(",")[0])
        yield tablet


def settle(tablet):
    """Packets are obeyed in order, so the answer to this one comes after all of the others."""
    tablet.send("/preset", "tuner")
    wait_for(lambda: ["tuner"] in tablet.received("/state/preset"))


def test_a_first_message_brings_the_whole_state_and_sync_brings_it_again(tablet):
    tablet.send("/sync")
    tablet.send("/sync", 1.0)
    tablet.send("/sync", 0.0)
    settle(tablet)
    assert tablet.received("/state/preset") == [["default"], ["default"], ["tuner"]]
    assert tablet.received("/state/note") == [[0, 0]] * 2
    assert tablet.received("/state/pitch") == [[0.0, 0.0, 0.0]] * 2


@pytest.mark.parametrize("spell", [lambda _: "Cello", int, float])
def test_a_preset_is_chosen_by_name_or_index(tablet, session, spell):
    cello = PresetLibrary().find("cello")
    tablet.send("/preset", spell(cello.index))
    wait_for(lambda: ["cello"] in tablet.received("/state/preset"))
    assert session.state.settings == cello.settings


def test_a_tap_panics_once_and_so_does_a_bare_message(tablet, session):
    panics = []
    session.panics.watch(panics.append)
    for arguments in ([1.0], [0.0], [], []):
        tablet.send("/panic", *arguments)
    settle(tablet)
    assert len(panics) == 3


@pytest.mark.parametrize(
    "message",
    [("/preset", "kazoo"), ("/preset", float("nan")), ("/preset",), ("/panic", "x"), ("/*",)],
)
def test_a_wrong_message_is_reported_and_changes_nothing(tablet, message):
    tablet.send(*message)
    settle(tablet)
    assert tablet.received("/state/status")[-1][0].startswith(f"Ignored OSC /pitchwire{message[0]}")
    assert tablet.received("/state/preset") == [["default"], ["tuner"]]


@pytest.mark.parametrize("packet", [b"", b"hello", b"/\xff\xfe\0,\0\0\0", b"#bundle\0\0"])
def test_a_malformed_packet_does_not_end_the_server(tablet, session, packet):
    tablet.send_packet(packet)
    settle(tablet)
    assert session.state.preset.name == "tuner"


def test_a_port_in_use_is_reported_and_watchers_still_get_the_state(session):
    with closing(Controller()) as other:
        ports = OscPorts(other.port, other.port, (("127.0.0.1", other.port),))
        with serving(session, ports):
            (status,) = wait_for(lambda: other.received("/state/status"))
    assert "--osc-port" in status[0]
