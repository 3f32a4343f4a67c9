"""Another implementation of OSC drives and watches a live run."""

import shutil
import subprocess
from contextlib import closing

import pytest

from tests.support.live_run import Controller, LiveRun, notes_held, notes_on, stop_process, wait_for
from tests.support.sounds import tone


@pytest.fixture
def dump(tmp_path):
    """The port of an oscdump, and a function that reads what it has printed."""
    if not shutil.which("oscdump"):
        pytest.skip("liblo's tools are not installed.")
    with closing(Controller()) as free:
        port = free.port
    path = tmp_path / "dump.txt"
    with path.open("wb") as file:
        process = subprocess.Popen(["oscdump", "-L", str(port)], stdout=file)
    yield port, lambda: path.read_text(errors="replace")
    stop_process(process)


def test_oscsend_drives_a_run_and_oscdump_watches_it(rig, dump):
    port, printed = dump
    flags = ["--input", "system", "--midi-api", "jack", "--osc-reply-port", port]
    with LiveRun(*flags, environment=rig.environment) as run:
        run.wait_until_listening()
        rig.connect_midi()
        rig.connect_audio()

        def send(address, *arguments):
            server = ["127.0.0.1", str(run.osc.server_port)]
            subprocess.run(["oscsend", *server, f"/pitchwire{address}", *arguments], check=True)

        def wait_to_see(line):
            wait_for(lambda: f"/pitchwire{line}" in printed())

        send("/preset", "s", "Violin")
        send("/fader/transpose", "f", "0.625")
        wait_to_see('/state/preset s "violin"')
        wait_to_see("/param/transpose i 12")
        rig.play(tone(69, 30))
        wait_for(lambda: 81 in notes_on(rig.messages))
        wait_to_see("/state/note ii 81 ")
        wait_to_see('/state/note_name s "A5"')
        wait_to_see('/state/tuner/note s "A4"')

        send("/bypass", "T")
        wait_to_see("/bypass i 1")
        wait_to_see("/state/note ii 81 0")
        wait_for(lambda: not notes_held(rig.messages))
        send("/param/gate_db", "s", "loud")
        wait_to_see('/state/status s "Ignored OSC /pitchwire/param/gate_db.')
