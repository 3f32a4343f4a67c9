"""How far the notes of a take's corrected.mid fall from their places in a DAW's bars.

    python -m benchmarks.daw_clock [--minutes 30]
    python -m benchmarks.daw_clock --ardour [--beats 64]

The first is simulated, but for the follower, the take and the engine. Clean tones are played
exactly on sixteenths. The clock has a jitter of 2 ms (standard deviation) and goes from 96 to
132 BPM halfway. The input's latency is 30 ms, and its crystal is 100 ppm fast.

With --ardour all is real but the sound card and the player, a JACK client that answers each of
Ardour's clicks with a tone. Each take is then put on its first bar in Ardour's session and played
back, and its MIDI and its audio are timed against the click.
"""

import re
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from pitchwire.bridge.kernel_cache import prepare_kernel_cache
from tests.support import (  # type: ignore[import-not-found]
    ardour,
    jack_rig,
    live_run,
    musician,
    song_rig,
)

from . import stage

_BPM, _LATER_BPM = 96, 132


def errors(late_ms: ArrayLike) -> str:
    off_ms = np.abs(late_ms)
    return f"{off_ms.size} notes, {np.median(off_ms):.1f} ms off, and {off_ms.max():.1f} at most"


def tempos_of(midi: song_rig.OnGrid) -> str:
    return "tempos " + ", ".join(f"{bpm:.3f}" for _, bpm in midi.tempos)


def late_ms(midi: song_rig.OnGrid, song: song_rig.Song) -> ArrayLike:
    """Of each note, against the nearest that was played on its key. The take begins on bar 1."""
    _, places, beats_s, numbers = np.array(song.notes).T
    lates_s = (((at - places) * beats_s)[numbers == number] for at, number in midi.notes)
    return [1000 * min(each, key=abs, default=np.inf) for each in lates_s]


def simulate(minutes: float, seed: int) -> None:
    prepare_kernel_cache()
    from pitchwire.bridge.takes.finishing import finish

    song = song_rig.Song().wait(1).start()
    for bpm in (_BPM, _LATER_BPM):
        song.play(4 * round(minutes / 2 * bpm / 4), bpm)
    with tempfile.TemporaryDirectory() as takes:
        finish(folder := song_rig.record(Path(takes), song, 1.85, rate_hz=16_000, seed=seed))
        for name, title in (("corrected.mid", "corrected.mid"), ("live.mid", "The grid alone")):
            midi = song_rig.OnGrid(folder, name)  # The rig puts its own exact notes in live.mid.
            late = errors(late_ms(midi, song))
            print(f"{title}, of {len(song.notes)} played: {late}; {tempos_of(midi)}.")


def with_ardour(beats: int, by_transport: bool, sync: bool) -> None:
    """Ardour 7.3 keeps its MIDI clock at the first tempo, so only the transport gets a change."""
    change = 4 * (beats // 8) if by_transport else 2 * beats
    with (
        stage.own_home() as home,
        jack_rig.JackRig(period=stage.PERIOD, sync=sync) as rig,
        ardour.Ardour(home, rig) as daw,
    ):
        daw.set_tempos({0: _BPM, change: _LATER_BPM})
        takes = Path(home, "takes")
        flags = "--input", "system", "--midi-api", "jack", "--follow-transport", "--takes", takes
        with live_run.LiveRun(*flags, "--no-panel", environment=rig.environment) as run:
            run.wait_until_listening()
            if by_transport:
                daw.use_jack_transport()
                daw.locate(4.5 * 60 / _BPM)
            else:
                rig.connect(ardour.CLOCK, jack_rig.MIDI_IN)
            with musician.Musician(rig, jack_rig.AUDIO_IN) as player:
                player.play_along(daw, beats)
            live_run.wait_for(lambda: "Saved the take" in run.output, 10 * live_run.PATIENCE_S)
            run.process.terminate()
            run.wait_for_exit()
        (take,) = takes.iterdir()
        midi = song_rig.OnGrid(take)
        beat = 4 * (midi.settings["first_bar"] - 1)
        daw.drop(take, beat, beat * 60 / _BPM)
        if by_transport:  # Once the session has loaded and follows JACK, it leads by its latency.
            live_run.wait_for(lambda: int(*daw.do("return Session:transport_sample()")) > 0)
        daw.locate(4.5 * 60 / _BPM if by_transport else 0)
        rig.connect_midi("ardour:notes/midi_out 1")
        rig.record_audio("ardour:sound/audio_out 1")
        with musician.Musician(rig, "system:playback_2") as listener:
            listener.play_along(daw, beats)

    clicks = np.array(listener.clicks)
    # Ardour sends sound a period early, by which the dummy driver says that it plays it late.
    notes = [frame - stage.PERIOD for frame, each in rig.midi if live_run.notes_on([each])]
    loud = np.concatenate([at + np.flatnonzero(np.abs(block) > 0.01) for at, block in rig.audio])
    onsets = loud[np.diff(loud, prepend=0) > rig.rate_hz // 10]
    summary = re.findall(r"Dropouts: .*", run.output)[0]
    source = "JACK's transport" if by_transport else "MIDI clock"
    print(f"{source}: {beats} clicks, {tempos_of(midi)}. {summary}")
    for name, frames in (("MIDI", np.array(notes)), ("Audio", onsets)):
        off = np.abs(frames[:, None] - clicks).min(axis=1)
        print(f"  {name}: {errors(1000 * off / rig.rate_hz)}.", flush=True)


def main() -> None:
    parser = stage.parser_of(__doc__)
    parser.add_argument("--minutes", type=float, default=30)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--ardour", action="store_true")
    parser.add_argument("--beats", type=int, default=64, help="for each take with Ardour")
    options = parser.parse_args()
    if not options.ardour:
        simulate(options.minutes, options.seed)
        return
    stage.begin(options.sync)
    for by_transport in (False, True):
        with_ardour(options.beats, by_transport, options.sync)


if __name__ == "__main__":
    main()
