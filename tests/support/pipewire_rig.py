"""A private PipeWire with a stereo microphone, as on a Linux desktop."""

import os
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from .live_run import NO_JACK, stop_process, wait_for

# Installed, this would take over ALSA's default device, so .ci/setup only unpacks it.
_PLUGIN_FOLDERS = [Path(sys.prefix, "pipewire-alsa"), Path("/usr/lib"), Path("/usr/lib64")]
_PLUGIN_PLACES = ["", "*/", "usr/lib/*/"]
_QUANTUM = "2048"  # Its longest cycle: more than a small buffer holds, and safe on a busy computer.
_MICROPHONE = """{ factory.name=support.null-audio-sink node.name=mic object.linger=true
    media.class=Audio/Source/Virtual audio.position=[FL FR] }"""
_RECORDER = """
import jack, sys
client = jack.Client("recorder")
port = client.midi_inports.register("in")
client.set_process_callback(
    lambda _: [print(bytes(each).hex(), flush=True) for _, each in port.incoming_midi_events()]
)
client.activate()
sys.stdin.read()
"""


def alsa_plugin():
    name = "alsa-lib/libasound_module_pcm_pipewire.so"
    places = ((folder, place + name) for folder in _PLUGIN_FOLDERS for place in _PLUGIN_PLACES)
    return next((path for folder, pattern in places for path in folder.glob(pattern)), None)


def is_installed():
    programs = ("pipewire", "pw-jack", "wireplumber", "dbus-daemon")
    return all(map(shutil.which, programs)) and alsa_plugin()


class PipeWireRig(ExitStack):
    """Use it in a `with` block. `folder` is an empty one with a short path, for its sockets."""

    def __init__(self, folder):
        super().__init__()
        self._log = folder / "midi"
        plugin = f'pcm_type.pipewire {{ lib "{alsa_plugin()}" }}'
        (folder / "asound.conf").write_text(f"{plugin}\npcm.default {{ type pipewire }}\n")
        bus = f"unix:path={folder}/bus"
        self.environment = NO_JACK | {
            "PIPEWIRE_REMOTE": "pipewire-0",
            "ALSA_CONFIG_PATH": str(folder / "asound.conf"),
            **dict.fromkeys(["DBUS_SESSION_BUS_ADDRESS", "DBUS_SYSTEM_BUS_ADDRESS"], bus),
            **dict.fromkeys(["PIPEWIRE_RUNTIME_DIR", "XDG_RUNTIME_DIR"], str(folder)),
            **dict.fromkeys(["XDG_STATE_HOME", "XDG_CONFIG_HOME"], str(folder)),
        }
        with ExitStack() as stack:
            stack.push(self.__exit__)
            self._start("dbus-daemon", "--session", "--address", bus)
            wait_for((folder / "bus").exists)
            self._start("pipewire")
            wait_for(lambda: self._run("pw-cli", "info", "0").returncode == 0)
            self._run("pw-metadata", "--name", "settings", "0", "clock.force-quantum", _QUANTUM)
            self._start("wireplumber")
            self._run("pw-cli", "create-node", "adapter", _MICROPHONE)
            with self._log.open("w") as log:
                self._start("pw-jack", sys.executable, "-c", _RECORDER, stdout=log)
            wait_for(lambda: {"mic:input_FR", "recorder:in"} <= self.ports)
            stack.pop_all()

    @property
    def ports(self):
        return set(self._run("pw-link", "--input", "--output").stdout.splitlines())

    @property
    def messages(self):
        return [bytes.fromhex(line) for line in self._log.read_text().split("\n")[:-1]]

    def connect(self, source, destination):
        wait_for(lambda: self._run("pw-link", source, destination).returncode == 0)

    def play(self, stereo_file):
        """Into the microphone, until it is over."""
        player = self._start("pw-cat", "--playback", "--target", "0", stereo_file)
        for side in ("FL", "FR"):
            self.connect(f"pw-cat:output_{side}", f"mic:input_{side}")
        assert player.wait(60) == 0

    def _run(self, *command):
        environment = os.environ | self.environment
        return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=20)

    def _start(self, *command, stdout=subprocess.DEVNULL):
        environment = os.environ | self.environment
        process = subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=stdout)
        self.enter_context(process)
        self.callback(stop_process, process)
        return process
