"""A private dummy JACK server, with a player for audio and a recorder for MIDI."""

import fcntl
import itertools
import os
import shutil
import signal
import subprocess
import tempfile
import threading
import time
from collections import deque
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import numpy as np

from .live_run import stop_process, wait_for

AUDIO_IN, MIDI_OUT, MIDI_IN = "PortAudio:in_0", "pitchwire:out", "pitchwire:in"


class JackRig:
    """With `sync` the server waits for a late client, so nothing is lost on a busy computer."""

    def __init__(self, rate_hz=48_000, period=384, sync=True):
        self.rate_hz, self.period, self._sync = rate_hz, period, sync
        self.midi = []  # Pairs of JACK's frame time and a message.
        self.midi_times_s = []  # When each came, by time.perf_counter.
        self.block_frames = []  # The frame time at which each block of the last sound was played.
        self.audio = []  # Pairs of frame time and a block, once `record_audio` has been called.
        self.server = self._player = self._recorder = None
        self._sound = _Sound(np.zeros(0, np.float32), False)
        self._unsent = deque()
        self._is_recording_audio = False
        self.stall_every = 0  # The recorder overruns once in so many cycles, as a busy DAW does.
        self._cycles = 0
        self._closing, self._parked = None, threading.Event()

    def __enter__(self):
        with ExitStack() as stack:
            self.name = _claim_server_name(stack)
            self.environment = {"JACK_DEFAULT_SERVER": self.name, "JACK_NO_START_SERVER": "1"}
            stack.callback(self.stop_server)
            self.start_server(self.rate_hz)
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
        """The name of the port that `run_midi_out` sends from."""
        return self._midi_out.name

    @property
    def audio_out(self):
        return self._audio_out.name

    def peers(self, port):
        return {each.name for each in self._player.get_all_connections(port)}

    def disconnect(self, source, destination):
        self._player.disconnect(source, destination)

    def set_period(self, period):
        self._player.blocksize = self.period = period

    @contextmanager
    def without_recorder(self):
        """As when a synth is closed, and opened again."""
        self._close(self._recorder)
        self._recorder = None
        yield
        self._start_recorder()

    def run_midi_out(self, *messages):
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

    def play(self, samples, loop=False):
        """Start the sound, in place of any other, and return at once."""
        self.block_frames = []
        self._sound = _Sound(np.asarray(samples, np.float32), loop)

    def wait_until_played(self):
        sound = self._sound
        wait_for(lambda: sound.is_over, 30 + 2 * len(sound.samples) / self.rate_hz)

    def connect(self, source, destination):
        import jack

        def connected():
            try:
                self._player.connect(source, destination)
            except jack.JackError:  # The port is not there yet, or its client is not active.
                return self._is_connected(source, destination)
            return True

        wait_for(connected)
        # A connection takes effect at the start of a cycle.
        then = self._player.last_frame_time
        wait_for(lambda: self._player.last_frame_time > then + 2 * self.period)

    def stop_server(self, number=signal.SIGTERM):
        """pitchwire's clients are left to find out."""
        clients, self._player, self._recorder = (self._recorder, self._player), None, None
        for client in filter(None, clients):
            self._close(client)
        if self.server:
            self.server.send_signal(number)
            with suppress(subprocess.TimeoutExpired):
                self.server.wait(5)
            stop_process(self.server)

    def start_server(self, rate_hz):
        self.rate_hz = rate_hz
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
        # There are two clients, because one would close a loop in JACK's graph.
        self._player = player = wait_for(lambda: self._client("player"))
        self._audio_out = player.outports.register("out")
        self._midi_out = player.midi_outports.register("footswitch")
        self._activate(player, lambda count: self._feed(player, count))
        self._start_recorder()

    def _start_recorder(self):
        self._recorder = recorder = wait_for(lambda: self._client("recorder"))
        self._midi_in = recorder.midi_inports.register("in")
        self._audio_in = recorder.inports.register("audio")
        self._activate(recorder, lambda _: self._record(recorder))

    def _activate(self, client, process):
        def callback(count):
            if client is self._closing:
                self._parked.set()
                time.sleep(3600)
            process(count)

        client.set_process_callback(callback)
        client.activate()

    def _close(self, client):
        """JACK cancels a late callback where it stands, and one that holds the GIL keeps it.

        So it is first put to sleep. With `sync`, none is late.
        """
        if not self._sync:
            self._parked.clear()
            self._closing = client
            self._parked.wait(1)  # A server that stands still calls nobody.
        client.deactivate()
        client.close()

    def _is_connected(self, source, destination):
        import jack

        with suppress(jack.JackError):
            return self._player.get_port_by_name(destination).name in self.peers(source)
        return False

    def _client(self, role):
        import jack

        jack.set_error_function(lambda _: None)
        try:
            return jack.Client(f"{self.name}-{role}", servername=self.name, no_start_server=True)
        except jack.JackOpenError:
            assert self.server.poll() is None, "jackd did not start."
            return None

    def _feed(self, player, count):
        self._midi_out.clear_buffer()
        for message in self._unsent.popleft() if self._unsent else ():
            self._midi_out.write_midi_event(0, bytes(message))
        sound = self._sound
        if not sound.is_over:
            self.block_frames.append(player.last_frame_time)
        self._audio_out.get_array()[:] = sound.next_block(count)

    def _record(self, recorder):
        if self._is_recording_audio:
            self.audio.append((recorder.last_frame_time, self._audio_in.get_array().copy()))
        for offset, message in self._midi_in.incoming_midi_events():
            self.midi_times_s.append(time.perf_counter())
            self.midi.append((recorder.last_frame_time + offset, bytes(message)))
        self._cycles += 1
        if self.stall_every and self._cycles % self.stall_every == 0:
            time.sleep(2.5 * self.period / self.rate_hz)  # Without `sync`, it misses what follows.


class _Sound:
    def __init__(self, samples, is_looping):
        self.samples, self._is_looping, self._position = samples, is_looping, 0

    @property
    def is_over(self):
        return not self._is_looping and self._position >= len(self.samples)

    def next_block(self, count):
        start, self._position = self._position, self._position + count
        if self._is_looping:
            return self.samples.take(np.arange(start, start + count) % len(self.samples))
        block = np.zeros(count, np.float32)
        part = self.samples[start : start + count]
        block[: len(part)] = part
        return block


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
