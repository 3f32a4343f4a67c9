"""However much clock comes in, the process that sends the notes is not woken for it."""

import select
import shutil
from contextlib import closing

import pytest

from pitchwire.bridge.devices.jack_client import JackClient
from tests.support.jack_rig import JackRig
from tests.support.live_run import wait_for
from tests.support.song_rig import TICK

FOOTSWITCH = bytes([0xB0, 81, 127])


@pytest.mark.skipif(not shutil.which("jackd"), reason="jackd is not installed.")
def test_a_flood_of_clock_wakes_nobody_and_crowds_out_no_footswitch(monkeypatch):
    def flood():
        for _ in range(30):
            rig.run_midi_out(*[TICK] * 100)
        rig.run_midi_out([0xFC])
        wait_for(lambda: client._system and client._system[-1].message == b"\xfc")

    with JackRig() as rig:
        monkeypatch.setenv("JACK_DEFAULT_SERVER", rig.name)
        with closing(JackClient("listener", is_output=False)) as client:
            client.open_virtual("in")
            rig.connect(rig.footswitch, client.own_name)
            flood()
            assert not select.select([client.arrivals], [], [], 0)[0]
            times_s = sorted({each.frames_s for each in client.receive_system()})
            assert times_s[1] - times_s[0] == pytest.approx(rig.period / rig.rate_hz)
            rig.run_midi_out(FOOTSWITCH)
            flood()
            assert client.receive() == [FOOTSWITCH]
