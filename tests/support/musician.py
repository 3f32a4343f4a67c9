"""A JACK client that plays along with Ardour's click."""

from contextlib import ExitStack

import numpy as np

from . import sounds
from .ardour import CLICK
from .live_run import PATIENCE_S, wait_for
from .song_rig import TUNE


class Musician(ExitStack):
    """Answers each click with a note, as one who hears the speakers and plays into a microphone."""

    def __init__(self, rig, microphone):
        import jack

        super().__init__()
        self.clicks = []  # JACK's frame time of each.
        self._beats = 0
        self._client = client = jack.Client("musician", servername=rig.name, no_start_server=True)
        self.callback(client.close)
        self._ear, self._out = client.inports.register("ear"), client.outports.register("out")
        self._tones = [sounds.tone(each, 0.2, rig.rate_hz) for each in TUNE]
        self._round_trip = 2 * rig.period  # What the dummy driver declares, out and in.
        self._ahead = sounds.silence(0.3, rig.rate_hz)
        client.set_process_callback(self._play)
        client.activate()
        self.callback(client.deactivate)
        rig.connect(CLICK, self._ear.name)
        rig.connect(self._out.name, microphone)

    def play_along(self, ardour, beats):
        """Have the DAW play until so many notes are over."""
        self.clicks.clear()
        self._beats = beats
        ardour.play()
        wait_for(lambda: len(self.clicks) == beats and not self._ahead.any(), PATIENCE_S + beats)
        ardour.stop()

    def _play(self, count):
        loud = np.flatnonzero(np.abs(self._ear.get_array()) > 0.01)
        frame = self._client.last_frame_time + (loud[0] if len(loud) else 0)
        is_new = len(loud) and not (self.clicks and frame - self.clicks[-1] < len(self._tones[0]))
        if is_new and len(self.clicks) < self._beats:
            tone, at = self._tones[len(self.clicks) % len(TUNE)], loud[0] + self._round_trip
            self._ahead[at : at + len(tone)] = tone
            self.clicks.append(frame)
        self._out.get_array()[:] = self._ahead[:count]
        self._ahead = np.append(self._ahead[count:], np.zeros(count, np.float32))
