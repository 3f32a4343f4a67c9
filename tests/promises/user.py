"""A running pitchwire as a user's program meets it: over OSC, HTTP and JACK, and nothing else."""

import http.client
import json
import re
import shutil
import tomllib
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from tests.support.jack_rig import MIDI_IN, JackRig
from tests.support.live_run import LiveRun, wait_for

PROMISED = tomllib.loads(Path(__file__).with_name("names.toml").read_text("utf-8"))

# Python runs this at the start of every process. With it, --lan sees a network and reaches none.
_PRETEND_NETWORK = """
import socket, sys, types

def bind(self, address, real=socket.socket.bind):
    is_everywhere = isinstance(address, tuple) and address[0] in ("", "0.0.0.0")
    real(self, ("127.0.0.1", address[1]) if is_everywhere else address)

def refuse(*_, **__):
    raise OSError("There is no multicast here.")

socket.socket.bind, Thing = bind, types.SimpleNamespace
sys.modules["ifaddr"] = Thing(get_adapters=lambda: [Thing(ips=[Thing(ip="192.0.2.1")])])
sys.modules["zeroconf"] = Thing(Error=OSError, ServiceInfo=lambda *_, **__: None)
sys.modules["zeroconf.asyncio"] = Thing(AsyncZeroconf=refuse)
"""


class Player(LiveRun):
    rig = None

    def query(self, path=""):
        moved = re.search(r"OSCQuery is at http://[\d.]+:(\d+)", self.output)
        return json.loads(_get(moved[1] if moved else self.osc.server_port, f"/pitchwire{path}")[1])

    def value(self, address):
        return self.query(address)["VALUE"][0]

    def settings(self):
        return {name: node["VALUE"][0] for name, node in self.query("/param")["CONTENTS"].items()}

    def wait_to_have(self, values):
        try:
            wait_for(lambda: self.settings().items() >= values.items())
        finally:
            found = self.settings()
            assert {name: found[name] for name in values} == values

    def get(self, route):
        """The status and the body of the panel's answer."""
        port, token = re.search(r"panel is at http://127.0.0.1:(\d+)/#?(\S*)", self.output).groups()
        return _get(port, f"{route}?token={token}" if token else route)


@contextmanager
def playing(home, *flags):
    """On a JACK server of its own, whose footswitch is connected."""
    if not shutil.which("jackd"):
        pytest.skip("jackd is not installed.")
    (home / "sitecustomize.py").write_text(_PRETEND_NETWORK)
    with JackRig() as rig:
        environment = {**rig.environment, "PITCHWIRE_HOME": str(home), "PYTHONPATH": str(home)}
        with Player("--panel-port", 0, *flags, environment=environment) as player:
            player.wait_until_listening()
            rig.connect(rig.footswitch, MIDI_IN)
            player.rig = rig
            yield player


def _get(port, path):
    with closing(http.client.HTTPConnection("127.0.0.1", int(port), 30)) as connection:
        connection.request("GET", path)
        response = connection.getresponse()
        return response.status, response.read()
