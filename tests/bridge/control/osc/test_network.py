"""Ports, --lan, --allow, OSCQuery and the advertisement. Nothing here leaves loopback."""

import http.client
import json
import re
import socket
from contextlib import closing
from ipaddress import IPv4Network

import pytest
import zeroconf
from pythonoscquery.osc_query_client import OSCQueryClient

from pitchwire.bridge.control.lan import Reach
from pitchwire.bridge.control.osc.dispatcher import COMMANDS, ROOT
from pitchwire.engine.settings import PARAMETERS
from tests.support.command import pitchwire
from tests.support.live_run import wait_for
from tests.support.osc_stage import Stage, Tablet

LAN = Reach("127.0.0.9", ("127.0.0.9",), (IPv4Network("127.0.1.0/24"),))


@pytest.fixture(autouse=True)
def announced(monkeypatch):
    """The real zeroconf, with no sockets: this gets its interfaces and all that it sends."""
    found = {"records": []}

    def no_sockets(interfaces, *_, **__):
        found["interfaces"] = interfaces
        return None, []

    def send(_, out, *__, **___):
        found["records"] += [record for record, _ in out.answers]

    monkeypatch.setattr("zeroconf._core.create_sockets", no_sockets)
    monkeypatch.setattr(zeroconf.Zeroconf, "async_send", send)
    return found


def query_port(stage):
    moved = re.search(r"OSCQuery is at http://[\d.]+:(\d+)", stage.said)
    return int(moved[1]) if moved else stage.server[1]


def get(stage, path, source="127.0.0.1", method="GET", **headers):
    port = query_port(stage)
    with closing(http.client.HTTPConnection(stage.server[0], port, 20, (source, 0))) as connection:
        connection.request(method, path, headers=headers)
        response = connection.getresponse()
        return json.load(response) if response.status == 200 else response.status


def free_udp_port():
    with closing(Tablet()) as tablet:
        return tablet.port


def test_only_lan_opens_more_than_loopback():
    assert Reach.from_flags(False, []) == Reach("127.0.0.1", (), ())
    lan = Reach.from_flags(True, [" 192.168.1.23/24", "10.0.0.7"])
    assert lan.bind == "0.0.0.0"
    assert lan.allowed == (IPv4Network("192.168.1.0/24"), IPv4Network("10.0.0.7/32"))


@pytest.mark.parametrize(
    ("flags", "words"),
    [(["--allow", "127.0.0.2"], "needs --lan"), (["--allow", "my tablet"], "IPv4 address")],
)
def test_a_wrong_allow_is_refused(flags, words):
    result = pitchwire("run", *flags)
    assert result.status == 1
    assert words in result.err


def test_lan_says_what_to_type_and_advertises_until_it_stops(announced):
    def services(is_alive):
        records = (each for each in announced["records"] if isinstance(each, zeroconf.DNSService))
        return {
            each.name.split(".", 1)[1]: each.port for each in records if is_alive == bool(each.ttl)
        }

    with Stage(LAN) as stage:
        port = stage.server[1]
        assert f"Host 127.0.0.9, Send Port {port}, Receive Port {stage.tablet.port}." in stage.said
        wait_for(lambda: "_oscjson._tcp.local." in services(True))
    assert announced["interfaces"] == ["127.0.0.9"]
    assert services(True)["_osc._udp.local."] == port
    assert services(False) == services(True)


def test_stopping_in_mid_announcement_leaves_none_running(announced):
    """The stage fails if a task outlives it."""
    with Stage(LAN):
        wait_for(lambda: announced["records"])
    assert not announced["records"][-1].ttl


def test_allow_limits_the_senders():
    with Stage(LAN) as stage:
        friend, stranger = stage.another_tablet("127.0.1.5"), stage.another_tablet("127.0.2.5")
        stranger.send("/preset", "tuba")
        stranger.send("/sync")
        friend.send("/bypass", 1)
        stage.tablet.settle()
        assert (stage.session.state.preset.name, stage.session.state.bypass) == ("default", True)
        assert not stranger.log
        assert stage.said.count("127.0.2.5") == 1
        assert get(stage, "/", "127.0.2.5") == 403
        assert get(stage, "/", "127.0.1.5")["FULL_PATH"] == "/"


def test_a_port_in_use_is_reported_and_watchers_still_get_the_state():
    with (
        closing(Tablet()) as other,
        Stage(listen=other.port, watchers=(("127.0.0.1", other.port),)),
    ):
        assert other.wait_to_hear("--osc-port")


def test_it_never_answers_itself():
    port = free_udp_port()
    with Stage(listen=port, reply=port, watchers=(("127.0.0.1", port),)) as stage:
        assert "Change --osc-reply-port" in stage.said
        stage.tablet.send("/bypass", 1)
        wait_for(lambda: stage.session.state.bypass)
        stage.tablet.send("/preset", "tuba")
        wait_for(lambda: stage.session.state.preset.name == "tuba")
    assert sum(each.origin is not None for each in stage.changes) == 2


def test_oscquery_serves_the_parameter_table_with_its_values(stage):
    stage.call(stage.session.set_parameters, {"transpose": -5})
    tree = get(stage, "/")["CONTENTS"]["pitchwire"]["CONTENTS"]
    assert list(tree["param"]["CONTENTS"]) == list(tree["fader"]["CONTENTS"]) == list(PARAMETERS)
    transpose = get(stage, "/pitchwire/param/transpose")
    assert (transpose["TYPE"], transpose["VALUE"], transpose["ACCESS"]) == ("i", [-5], 3)
    assert transpose["RANGE"] == [{"MIN": -48, "MAX": 48}]
    modes = {"RANGE": [{"VALS": ["notes", "bend", "mpe"]}]}
    assert get(stage, "/pitchwire/param/midi_mode?RANGE") == modes
    assert (tree["panic"]["ACCESS"], tree["state"]["CONTENTS"]["pitch"]["TYPE"]) == (2, "fff")
    assert get(stage, "/?HOST_INFO")["OSC_PORT"] == stage.server[1]
    assert get(stage, "/pitchwire/nothing") == 404
    assert get(stage, "/pitchwire?NOTHING") == 400
    assert get(stage, "/pitchwire/panic?VALUE") == 204
    assert get(stage, "/pitchwire/panic", method="POST") == 405
    assert get(stage, "/", Host="elsewhere.example") == 403


def test_python_oscquery_reads_the_whole_tree(stage, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    kind = "_oscjson._tcp.local."
    place = {"port": query_port(stage), "parsed_addresses": ["127.0.0.1"]}
    client = OSCQueryClient(zeroconf.ServiceInfo(kind, f"pitchwire.{kind}", **place))
    found = {node.full_path: node for node in client.query_node("/")}
    for address in COMMANDS:
        assert found[ROOT + address].access.value & 2
        assert found[ROOT + address].description == COMMANDS[address].help
    assert client.query_node(f"{ROOT}/preset/next").access.value == 2
    assert found[f"{ROOT}/param/scale"].value == ["chromatic"]
    assert client.get_host_info().osc_port == stage.server[1]


def test_oscquery_moves_aside_for_a_web_server():
    port = free_udp_port()
    with socket.create_server(("127.0.0.1", port)), Stage(listen=port) as stage:
        assert get(stage, "/?HOST_INFO")["OSC_PORT"] == port
