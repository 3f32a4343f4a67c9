"""A private dummy JACK server, with a player for audio and a recorder for MIDI."""

import fcntl
import itertools
import os
import shutil
import subprocess
import tempfile
from collections import deque
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from .live_run import stop_process, wait_for

AUDIO_IN, MIDI_OUT, MIDI_IN = "PortAudio:in_0", "pitchwire:out", "pitchwire:in"


class JackRig:
    """With `sync` the server waits for a late client, so nothing is lost on a busy computer."""

    def __init__(self, rate_hz=48_000, period=384, sync=True):
        self.rate_hz, self.period, self._sync = rate_hz, period, sync
        self.midi = []  # Pairs of JACK's frame time and a message.
        self.block_frames = []  # The frame time at which each block of the last sound was played.
        self.audio = []  # Pairs of frame time and a block, once `record_audio` has been called.
        self._blocks = iter(())
        self._unsent = deque()
        self._is_recording_audio = False

    def __enter__(self):
        with ExitStack() as stack:
            self.name = _claim_server_name(stack)
            self.environment = {"JACK_DEFAULT_SERVER": self.name, "JACK_NO_START_SERVER": "1"}
            self._start_server(stack)
            self._start_clients(stack)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_):
        self._stack.close()

    @property
    def messages(self):
        return [message for _, message in self.midi]

    @property
    def midi_in(self):
        """The name of the recorder's port."""
        return self._midi_in.name

    @property
    def footswitch(self):
        """The name of the port that `send_midi` sends from."""
        return self._midi_out.name

    def send_midi(self, *messages):
        """They leave in one period."""
        self._unsent.append(messages)

    def record_audio(self, port):
        self.connect(port, self._audio_in.name)
        self._is_recording_audio = True

    def has_port(self, name):
        return any(port.name == name for port in self._player.get_ports())

    def connect_audio(self, port=AUDIO_IN):
        self.connect(self._audio_out.name, port)

    def connect_midi(self, port=MIDI_OUT):
        self.connect(port, self.midi_in)

    def play(self, samples):
        """Start the sound, in place of any other, and return at once."""
        padded = np.pad(np.asarray(samples, np.float32), (0, -len(samples) % self.period))
        self._block_count, self.block_frames = len(padded) // self.period, []
        self._blocks = iter(padded.reshape(-1, self.period))

    def wait_until_played(self):
        length_s = self._block_count * self.period / self.rate_hz
        wait_for(lambda: len(self.block_frames) >= self._block_count, 30 + 2 * length_s)

    def connect(self, source, destination):
        import jack

        def connected():
            try:
                self._player.connect(source, destination)
            except jack.JackError:  # The port is not there yet, or its client is not active.
                return False
            return True

        wait_for(connected)
        # A connection takes effect at the start of a cycle.
        then = self._player.last_frame_time
        wait_for(lambda: self._player.last_frame_time > then + 2 * self.period)

    def _start_server(self, stack):
        # jackd leaves the process group, and would outlive a test run that was killed.
        tether = ["setpriv", "--pdeathsig", "TERM"] if shutil.which("setpriv") else []
        # It waits ten times this many ms for a late client, and as long for one that was killed.
        options = ["--sync", "--timeout", "100"] if self._sync else []
        driver = ["-d", "dummy", "-r", str(self.rate_hz), "-p", str(self.period)]
        self.server = subprocess.Popen(
            [*tether, "jackd", "--name", self.name, *options, *driver],
            env={**os.environ, "JACK_NO_AUDIO_RESERVATION": "1"},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        stack.callback(stop_process, self.server)

    def _start_clients(self, stack):
        """There are two, because one would close a loop in JACK's graph."""
        self._player = wait_for(lambda: self._client("player"))
        stack.callback(self._player.close)
        self._recorder = wait_for(lambda: self._client("recorder"))
        stack.callback(self._recorder.close)
        self._audio_out = self._player.outports.register("out")
        self._midi_in = self._recorder.midi_inports.register("in")
        self._midi_out = self._player.midi_outports.register("footswitch")
        self._audio_in = self._recorder.inports.register("audio")
        for client, callback in ((self._player, self._feed), (self._recorder, self._record)):
            client.set_process_callback(callback)
            client.activate()
            stack.callback(client.deactivate)

    def _client(self, role):
        import jack

        jack.set_error_function(lambda _: None)
        try:
            return jack.Client(f"{self.name}-{role}", servername=self.name, no_start_server=True)
        except jack.JackOpenError:
            assert self.server.poll() is None, "jackd did not start."
            return None

    def _feed(self, _):
        self._midi_out.clear_buffer()
        for message in self._unsent.popleft() if self._unsent else ():
            self._midi_out.write_midi_event(0, bytes(message))
        block = next(self._blocks, None)
        self._audio_out.get_array()[:] = 0 if block is None else block
        if block is not None:
            self.block_frames.append(self._player.last_frame_time)

    def _record(self, _):
        if self._is_recording_audio:
            self.audio.append((self._recorder.last_frame_time, self._audio_in.get_array().copy()))
        for offset, message in self._midi_in.incoming_midi_events():
            self.midi.append((self._recorder.last_frame_time + offset, bytes(message)))


def _claim_server_name(stack):
    """Names are used again: JACK has room for 8 servers, and a killed one keeps its place."""
    for number in itertools.count():
        name = f"rig{os.getuid()}-{number}"
        path = Path(tempfile.gettempdir()) / f"pitchwire-{name}.lock"
        lock = os.open(path, os.O_CREAT | os.O_RDWR, 0o600)
        stack.callback(os.close, lock)
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            continue
        return name
    return None
