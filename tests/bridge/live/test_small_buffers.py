"""A run on a system whose sockets hold less than one report, as macOS's do."""

import numpy as np
import pytest

from tests.support import sounds
from tests.support.live_run import NO_JACK, LiveRun, wait_for
from tests.support.take_rig import Take

# Python runs these at the start of every process.
SMALL_AT_FIRST = """
import socket

real_pair = socket.socketpair

def small_pair(*arguments, **options):
    ends = real_pair(*arguments, **options)
    for end in ends:
        for option in (socket.SO_SNDBUF, socket.SO_RCVBUF):
            super(socket.socket, end).setsockopt(socket.SOL_SOCKET, option, 4096)
    return ends

socket.socketpair = small_pair
"""
SMALL_FOR_GOOD = f"{SMALL_AT_FIRST}\nsocket.socket.setsockopt = lambda *_: None\n"
RATE_HZ, MELODY = 96_000, [57, 60, 64, 69] * 3


@pytest.mark.parametrize("system", [SMALL_AT_FIRST, SMALL_FOR_GOOD], ids=["at first", "for good"])
def test_the_state_and_the_take_keep_up(system, tmp_path):
    """The host is told to stop as the last note shows, and is then as far as the audio process."""
    (tmp_path / "sitecustomize.py").write_text(system)
    phrase = sounds.phrase(MELODY, RATE_HZ, note_s=0.25, rest_s=0.05)
    sound = np.concatenate([sounds.silence(0.5, RATE_HZ), phrase, sounds.silence(9, RATE_HZ)])
    file = sounds.write(tmp_path / "melody.wav", sound, RATE_HZ)
    flags = ["--input", file, "--no-midi", "--record", "--takes", tmp_path / "takes"]
    with LiveRun(*flags, environment=NO_JACK | {"PYTHONPATH": str(tmp_path)}) as run:
        run.wait_until_listening()
        run.osc.send("/sync")
        wait_for(lambda: [note for note, on in run.osc.received("/state/note") if on] == MELODY)
        run.process.terminate()
        assert run.wait_for_exit() == 0
    (take,) = map(Take, (tmp_path / "takes").iterdir())
    assert not take.settings.get("gap")
    assert take.length_s < 0.5 + len(phrase) / RATE_HZ + 1
