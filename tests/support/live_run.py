"""The real `pitchwire` command in a process of its own, and a controller to talk to it."""

import os
import re
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress

import psutil
from pythonosc.osc_message import OscMessage
from pythonosc.osc_message_builder import build_msg

PITCHWIRE = [sys.executable, "-m", "pitchwire.bridge.cli"]
PATIENCE_S = 120  # The first start compiles the engine, perhaps on a busy computer.
# Each is known by the first of these libraries that it has loaded.
AUDIO_PROCESS, MIDI_PROCESS = "portaudio", "libjack"
NO_JACK = {
    "JACK_DEFAULT_SERVER": "pitchwire-test-absent",
    "JACK_NO_START_SERVER": "1",
    "PIPEWIRE_REMOTE": "pitchwire-test-absent",
}


def wait_for(condition, patience_s=20):
    """The first true value of `condition()`."""
    deadline_s = time.monotonic() + patience_s
    while not (value := condition()):
        assert time.monotonic() < deadline_s, "What the test waited for did not happen."
        time.sleep(0.01)
    return value


def stop_process(process):
    process.terminate()
    try:
        process.wait(5)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def notes_on(messages):
    return [message[1] for message in messages if message[0] >> 4 == 9 and message[2]]


def notes_held(messages):
    held = set()
    for message in messages:
        if notes_on([message]):
            held.add((message[0] & 15, message[1]))
        elif message[0] >> 4 in (8, 9):
            held.discard((message[0] & 15, message[1]))
    return held


class Controller:
    """A UDP socket on a free loopback port, which stands in for a tablet."""

    def __init__(self, host="127.0.0.1", port=0):
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        self._socket.bind((host, port))
        self._socket.settimeout(0.02)
        self.port = self._socket.getsockname()[1]
        self.server_port = None
        self._received = []
        self._is_open = True
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def send(self, address, *arguments):
        self.send_packet(build_msg(f"/pitchwire{address}", list(arguments)).dgram)

    def send_packet(self, packet):
        self._socket.sendto(packet, ("127.0.0.1", self.server_port))

    def received(self, address):
        """The arguments of each message that has come to this address."""
        start = f"/pitchwire{address}\0".encode()
        return [OscMessage(each).params for each in list(self._received) if each.startswith(start)]

    def forget(self):
        self._received.clear()

    def close(self):
        self._is_open = False
        self._reader.join()
        self._socket.close()

    def _read(self):
        """The meters would fill the socket's buffer in a few seconds."""
        while self._is_open:
            with suppress(TimeoutError):
                self._received.append(self._socket.recv(4096))


class LiveRun:
    """`pitchwire run`, with OSC ports of its own. Use it in a `with` block."""

    def __init__(self, *arguments, environment=NO_JACK, launcher=()):
        self.osc = Controller()
        self.output = ""
        ports = ["--osc-port", "0", "--osc-reply-port", str(self.osc.port)]
        self.process = subprocess.Popen(
            [*launcher, *PITCHWIRE, "run", *ports, *map(str, arguments)],
            env={**os.environ, **environment},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,  # So that its group can be signalled, as a terminal does.
        )
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def __enter__(self):
        return self

    def __exit__(self, error_type, *_):
        stop_process(self.process)
        self.osc.close()
        if error_type:
            print(self.output)

    def wait_until_listening(self):
        wait_for(lambda: "Listening to" in self.output or not self._reader.is_alive(), PATIENCE_S)
        assert "Listening to" in self.output, self.output
        self.osc.server_port = int(re.search(r"OSC listens on [\d.]+:(\d+)", self.output)[1])

    def wait_for_exit(self, patience_s=PATIENCE_S):
        """The exit status. `output` is then complete."""
        status = self.process.wait(patience_s)
        self._reader.join(PATIENCE_S)
        return status

    def children(self):
        return psutil.Process(self.process.pid).children()

    def child(self, role):
        (found,) = (each for each in self.children() if role_of(each) == role)
        return found

    def _read(self):
        with self.process.stdout as lines:
            for line in lines:
                self.output += line


def role_of(process):
    return next(
        (library for library in (AUDIO_PROCESS, MIDI_PROCESS) if has_loaded(process, library)), None
    )


def has_loaded(process, library):
    return any(library in mapping.path for mapping in process.memory_maps())
