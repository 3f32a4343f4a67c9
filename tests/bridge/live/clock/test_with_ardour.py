"""A real DAW on a real JACK server. benchmarks/daw_clock.py also drops the takes into it."""

import pytest

from tests.support import ardour
from tests.support.jack_rig import AUDIO_IN, MIDI_IN, JackRig
from tests.support.live_run import PATIENCE_S, LiveRun, wait_for
from tests.support.musician import Musician
from tests.support.song_rig import TUNE, OnGrid
from tests.support.take_rig import Take

BUDGET_S = 0.02


@pytest.mark.skipif(not ardour.PROGRAM, reason="Ardour is not installed.")
def test_ardour_starts_and_stops_takes_that_land_on_its_grid(tmp_path):
    takes = tmp_path / "takes"
    flags = "--input", "system", "--midi-api", "jack", "--takes", takes, "--no-panel"
    with (
        JackRig() as rig,
        LiveRun(*flags, "--follow-transport", environment=rig.environment) as run,
        ardour.Ardour(tmp_path, rig) as daw,
    ):
        run.wait_until_listening()
        run.osc.send("/sync")
        daw.set_tempos({0: 180, 6: 150}, 3)
        for port in (ardour.CLOCK, ardour.MMC):
            rig.connect(port, MIDI_IN)
        with Musician(rig, AUDIO_IN) as musician:
            musician.play_along(daw, 5)
            wait_for(lambda: run.osc.received("/record")[-2:] == [[1], [0]])
            assert [180] in run.osc.received("/state/tempo")
            assert run.osc.received("/state/bar")[-1] == [2]
            daw.use_jack_transport()
            daw.locate(3.5 / 3)  # Into bar 2.
            musician.play_along(daw, 6)
            wait_for(lambda: run.output.count("Saved the take") == 2, PATIENCE_S)
    by_clock, by_transport = sorted(takes.iterdir())
    for folder, metre, bar, bpms, beats, began_s in (
        (by_clock, "4/4", 1, [180], range(5), 0),
        (by_transport, "3/4", 2, [180, 150], range(1, 7), 0.5 / 3),
    ):
        midi, take = OnGrid(folder), Take(folder)
        assert (midi.metre, midi.settings["first_bar"]) == (metre, bar)
        assert [number for _, number in midi.notes] == list(TUNE[: len(beats)])
        assert [at for at, _ in midi.notes] == pytest.approx(beats, abs=BUDGET_S * min(bpms) / 60)
        # A server that stalls on a busy computer leaves silence, which the song does not have.
        gaps = [(gap["at_s"], gap["length_s"]) for gap in take.settings.get("gap", [])]
        for beat, note in zip(beats, take.corrected, strict=True):
            due_s = min(beat, 3) * 60 / bpms[0] + max(beat - 3, 0) * 60 / bpms[-1]
            due_s += sum(length_s for at_s, length_s in gaps if began_s < at_s < note.start)
            start_s = max(due_s - 0.1, 0)
            heard_s = start_s + (abs(take.audio(start_s)) > 0.01).argmax() / take.rate_hz
            assert heard_s == pytest.approx(due_s, abs=BUDGET_S)
