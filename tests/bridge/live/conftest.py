import shutil

import pytest

from tests.support.jack_rig import JackRig
from tests.support.live_run import LiveRun


@pytest.fixture
def rig():
    if not shutil.which("jackd"):
        pytest.skip("jackd is not installed.")
    with JackRig() as rig:
        yield rig


@pytest.fixture
def run(rig):
    """`pitchwire run`, between the rig's player and its recorder."""
    with LiveRun("--input", "system", "--midi-api", "jack", environment=rig.environment) as run:
        run.wait_until_listening()
        rig.connect_midi()
        rig.connect_audio()
        yield run
        print(run.output)  # pytest shows it if the test has failed.
