"""`pitchwire run` on a JACK rig, recording a take, and each fault that can befall it there."""

import os
import signal
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil

from . import sounds
from .jack_rig import JackRig
from .live_run import (
    AUDIO_PROCESS,
    MIDI_PROCESS,
    PATIENCE_S,
    LiveRun,
    is_gone,
    notes_on,
    role_of,
    wait_for,
)
from .take_rig import Take

# Python runs this at the start of every process. It makes the audio callback raise, once the
# audio process has had SIGUSR1, or from its first block on while a certain file exists. Another
# file makes the next process hang when it closes a JACK client, as libjack can.
_SABOTAGE = """
import os, signal

def sabotage(*_):
    from pitchwire.bridge.live.midi_out.pipe import MidiPipeWriter

    MidiPipeWriter.write = lambda *_: 1 / 0

signal.signal(signal.SIGUSR1, sabotage)
if os.path.exists(os.path.join(os.path.dirname(__file__), "recurring")):
    sabotage()
if os.path.exists(flag := os.path.join(os.path.dirname(__file__), "closing hangs")):
    import jack, time

    close = jack.Client.close

    def hang_once(*given):
        if os.path.exists(flag):
            os.remove(flag)
            time.sleep(3600)
        close(*given)

    jack.Client.close = hang_once
"""
CHORDS = ["--set", "harmony=triad", "--set", "harmony_channel=2"]
CHORD_VOICES = 4  # With the melody.
_ALL_NOTES_OFF = 123
LOOK_S = 0.6  # Connections are looked at four times a second.


class Gig(ExitStack):
    """Use it in a `with` block. `folder` is an empty one, for its takes."""

    def __init__(self, folder, *flags, **rig_options):
        super().__init__()
        self.takes, self.recurring = Path(folder, "takes"), Path(folder, "recurring")
        Path(folder, "sitecustomize.py").write_text(_SABOTAGE)
        with ExitStack() as stack:
            self.rig = rig = stack.enter_context(JackRig(**rig_options))
            self.environment = {**rig.environment, "PYTHONPATH": str(folder)}
            flags = ["--input", "system", "--midi-api", "jack", "--takes", self.takes, *flags]
            self.run = stack.enter_context(
                LiveRun("--record", "--panel-port", 0, *flags, environment=self.environment)
            )
            self.run.wait_until_listening()
            if "--midi-out" not in flags:
                rig.connect_midi()
            rig.connect_audio()
            time.sleep(LOOK_S)
            self.push(stack.pop_all())
        self._note, self._children = 57, {}
        self._voices, self._followed = frozenset(), 0

    @property
    def voices(self):
        """The channel and number of each note that a synth would be sounding."""
        for _, message in self.rig.midi[self._followed :]:
            self._followed += 1
            self._voices = sounding_after(self._voices, message)
        return self._voices

    @property
    def held(self):
        return {note for _, note in self.voices}

    def hold(self):
        """Play another note than the last, and wait until it alone is on. Returns its number."""
        note = self._play_on()
        wait_for(lambda: self.held == {note})
        return note

    def hold_over_a_drone(self):
        """With `CHORDS` on: hold one chord, and play another over it. Returns its top note."""
        self.run.osc.send("/hold", 0)
        self.rest()
        self._play_on()
        wait_for(lambda: len(self.voices) == CHORD_VOICES)
        self.run.osc.forget()
        self.run.osc.send("/hold", 1)
        wait_for(lambda: [1] in self.run.osc.received("/hold") or self.run.osc.send("/sync"))
        time.sleep(0.1)  # Until the engine has heard of it.
        note = self._play_on()
        wait_for(lambda: note in self.held and len(self.voices) > CHORD_VOICES)
        return note

    def _play_on(self):
        self._note = 57 + (self._note - 57 + 5) % 12
        self.rig.play(sounds.tone(self._note, 4, self.rig.rate_hz), loop=True)
        return self._note

    def hold_when_ready(self):
        """As a player does after a fault: attack a note again and again until it sounds."""
        self._note = note = 57 + (self._note - 57 + 5) % 12
        self.rig.play(sounds.phrase([note], self.rig.rate_hz, note_s=0.2, rest_s=0.04), loop=True)
        wait_for(lambda: note in self.held, PATIENCE_S / 2)
        return note

    def rest(self):
        """Fails if a note is stuck."""
        self.rig.play([])
        wait_for(lambda: not self.held)

    def child(self, role):
        """A busy computer may be replacing it just now, or a finisher may be ending."""

        def found():
            with suppress(psutil.Error):
                return next((c for c in self.run.children() if role_of(c) == role), None)

        if role not in self._children or is_gone(self._children[role]):
            self._children[role] = wait_for(found)
        return self._children[role]

    def wait_to_say(self, words, times=1):
        wait_for(lambda: self.run.output.count(words) >= times, PATIENCE_S / 2)

    def stop(self):
        """The takes, each of which must be whole."""
        os.killpg(self.run.process.pid, signal.SIGINT)
        assert self.run.wait_for_exit(5 * PATIENCE_S) == 0  # A long take takes time to finish.
        assert "Traceback" not in self.run.output
        return [Take(folder) for folder in sorted(self.takes.iterdir())]


def sounding_after(voices, message):
    kind, channel = message[0] >> 4, message[0] & 15
    if notes_on([message]):
        return voices | {(channel, message[1])}
    if kind in (8, 9):
        return voices - {(channel, message[1])}
    if kind == 11 and message[1] == _ALL_NOTES_OFF:
        return frozenset(voice for voice in voices if voice[0] != channel)
    return voices


def release_of(voices, messages):
    """The place of the message that ends the last of these voices, or None while one sounds."""
    for place, message in enumerate(messages):
        if not (voices := voices & sounding_after(voices, message)):
            return place
    return None


@contextmanager
def frozen(process):
    os.kill(process.pid, signal.SIGSTOP)
    try:
        yield
    finally:
        with suppress(ProcessLookupError):
            os.kill(process.pid, signal.SIGCONT)


def kill_the_audio_process(gig):
    gig.child(AUDIO_PROCESS).kill()


def freeze_the_audio_process(gig):
    gig.child(AUDIO_PROCESS).suspend()


def raise_in_the_callback(gig):
    gig.child(AUDIO_PROCESS).send_signal(signal.SIGUSR1)


def kill_the_midi_process(gig):
    gig.child(MIDI_PROCESS).kill()


def freeze_the_midi_process(gig):
    gig.child(MIDI_PROCESS).suspend()


AUDIO_PROCESS_FAULTS = [kill_the_audio_process, freeze_the_audio_process, raise_in_the_callback]
MIDI_PROCESS_FAULTS = [kill_the_midi_process, freeze_the_midi_process]
