"""Debian's Ardour with no window, on a JackRig's server."""

import os
import shutil
import subprocess
from contextlib import ExitStack, suppress
from pathlib import Path
from xml.etree import ElementTree

import soundfile

from .live_run import stop_process, wait_for

PROGRAM = next(filter(shutil.which, ("ardour7-lua", "ardour8-lua")), None)
CLOCK, MMC, CLICK = "ardour:MIDI Clock out", "ardour:MMC out", "ardour:Click/audio_out 1"
TICKS_PER_BEAT = 1920
_UI = "ARDOUR.TransportRequestSource.TRS_UI"
# Runs each line of its input, and answers with a line of its own among Ardour's chatter.
_SERVE = """
for line in io.lines() do
    print("ANSWER", pcall(function() return assert(load(line))() end))
    io.stdout:flush()
end
"""
_CONFIG = """<Ardour><Config>
<Option name="clicking" value="1"/><Option name="send-midi-clock" value="1"/>
<Option name="send-mmc" value="1"/><Option name="stop-at-session-end" value="0"/>
</Config><TransportMasters current="JACK Transport">
<TransportMaster type="Engine" name="JACK Transport" removeable="0"/>
</TransportMasters></Ardour>"""


def _one_thread_at_a_time():
    """Ardour 7.3 names its ports in one thread while another asks JACK for latencies.

    libjack has no lock, so the two requests can mix, and the server then drops Ardour. On one core,
    first-in-first-out threads never cut in on each other. Without that privilege, it is only rare.
    """
    fifo = ["chrt", "--fifo", "1"]
    is_allowed = subprocess.run([*fifo, "true"], capture_output=True, check=False).returncode == 0
    core = ["taskset", "--cpu-list", str(max(os.sched_getaffinity(0)))]
    return core + (fifo if is_allowed else ["chrt", "--batch", "0"])


class Ardour(ExitStack):
    """It sends MIDI clock and machine control. Use it in a `with` block."""

    def __init__(self, folder, rig):
        super().__init__()
        self._rig, self._session = rig, Path(folder, "song")
        config, script = Path(folder, "config"), Path(folder, "serve.lua")
        for version in ("ardour7", "ardour8"):
            (config / version).mkdir(parents=True)
            (config / version / "config").write_text(_CONFIG)
        script.write_text(_SERVE)
        homes = dict.fromkeys(["HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME"], str(config))
        self._process = self.enter_context(
            subprocess.Popen(
                [*_one_thread_at_a_time(), PROGRAM, script],
                env=os.environ | rig.environment | homes,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                text=True,
            )
        )
        self.callback(stop_process, self._process)
        self.do('AudioEngine:set_backend("JACK", "ardour", "") AudioEngine:start()')
        self.callback(self._quit)
        self.do(f'create_session("{self._session}", "song", {rig.rate_hz})')
        assert self.do("return AudioEngine:running()") == ["true"], "JACK has dropped Ardour."

    def do(self, lua):
        print(" ".join(lua.split()), file=self._process.stdin, flush=True)
        _, worked, *result = next(
            line for line in self._process.stdout if line.startswith("ANSWER")
        ).split()
        assert worked == "true", " ".join(result)
        return result

    def _quit(self):
        """A client that just vanishes holds up the server."""
        with suppress(OSError, subprocess.TimeoutExpired):
            self._process.communicate("close_session() AudioEngine:stop()\n", 20)

    def set_tempos(self, tempos, beats_in_a_bar=4):
        """`tempos` maps a beat to the BPM from there on."""
        steps = (
            f"map:set_tempo(Temporal.Tempo({bpm}, {bpm}, 4), "
            f"Temporal.timepos_t.from_ticks({beat * TICKS_PER_BEAT}))"
            for beat, bpm in tempos.items()
        )
        self.do(f"""
            local map = Temporal.TempoMap.write_copy()
            map:set_meter(Temporal.Meter({beats_in_a_bar}, 4), Temporal.timepos_t.from_ticks(0))
            {" ".join(steps)} Temporal.TempoMap.update(map)""")

    def use_jack_transport(self):
        """It has taken over once it has brought Ardour back to the start."""
        self.locate(1)
        self.do("Session:cfg():set_external_sync(true)")
        self._wait_to_be_at(0)

    def locate(self, seconds):
        sample, stay = round(seconds * self._rig.rate_hz), "LocateTransportDisposition.MustStop"
        self.do(f"Session:request_locate({sample}, false, ARDOUR.{stay}, {_UI})")
        self._wait_to_be_at(sample)

    def _wait_to_be_at(self, sample):
        """On JACK's transport it stands ahead by its latency."""
        near = range(sample, sample + 4 * self._rig.period)
        wait_for(lambda: int(*self.do("return Session:transport_sample()")) in near)

    def play(self):
        self.do(f"Session:request_roll({_UI})")

    def stop(self):
        self.do(f"Session:request_stop(false, false, {_UI})")

    def drop(self, take, beat, start_s):
        """Put a take's audio and MIDI on a track each, at one moment that is given both ways.

        Only Ardour's window can import, so they are written into its saved session.
        """
        order, mode = "ARDOUR.PresentationInfo.max_order", "ARDOUR.TrackMode.Normal"
        self.do(f"""
            Session:new_audio_track(1, 1, nil, 1, "sound", {order}, {mode}, false)
            local midi = ARDOUR.ChanCount(ARDOUR.DataType("midi"), 1)
            Session:new_midi_track(midi, midi, false, ARDOUR.PluginInfo(), nil, nil, 1, "notes",
                {order}, {mode}, false)
            Session:save_state("", false, false, false, false, false) close_session()""")
        tree = ElementTree.parse(path := self._session / "song.ardour")
        per_s = int(tree.find("TempoMap").get("superclocks-per-second"))
        length_s, ticks = soundfile.info(take / "audio.wav").duration, TICKS_PER_BEAT
        most_beats = round(length_s * 5)
        for number, kind, name, start, span in (
            (90_000, "audio", "audio.wav", "a0", f"a{length_s * per_s:.0f}@a{start_s * per_s:.0f}"),
            (
                90_002,
                "midi",
                "corrected.mid",
                "b0",
                f"b{most_beats * ticks}@b{beat * ticks}",
            ),
        ):
            file = shutil.copy(take / name, self._session)
            source = {"name": file, "origin": file, "type": kind, "flags": "", "channel": "0"}
            ElementTree.SubElement(tree.find("Sources"), "Source", source, id=str(number))
            region = {"name": kind, "type": kind, "start": start, "length": span, "channels": "1"}
            region |= dict.fromkeys(["source-0", "master-source-0"], str(number))
            playlist = tree.find(f"Playlists/Playlist[@type='{kind}']")
            ElementTree.SubElement(playlist, "Region", region, id=str(number + 1))
        tree.write(path)
        self.do(f'load_session("{self._session}", "song")')
