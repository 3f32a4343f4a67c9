import multiprocessing
import tracemalloc

import numpy as np
import pytest

from pitchwire.bridge.batch.conversion import convert_file
from pitchwire.bridge.batch.job import Outcome, Recipe
from pitchwire.bridge.batch.plan import plan
from pitchwire.bridge.batch.workers import run_in_workers
from pitchwire.bridge.files.exports.formats import MIDI, PITCH_CSV
from pitchwire.engine.settings import Settings
from tests.support import sounds
from tests.support.command import numbers_in

RATE_HZ = 8_000
RECIPE = Recipe(Settings(), overwrite=True)


def jobs_of(folder, repeats, formats=(MIDI,)):
    phrase = sounds.phrase([57, 60], RATE_HZ)
    for name, count in repeats.items():
        sounds.write(folder / f"{name}.wav", np.tile(phrase, count), RATE_HZ)
    return plan([folder], formats, None)[0]


def test_a_worker_that_dies_costs_only_its_own_file(tmp_path):
    jobs, outcomes = jobs_of(tmp_path, {"long": 600, "a": 1, "b": 2}), {}

    def report(job, news):
        if isinstance(news, Outcome):
            outcomes[job.source.stem] = news
        elif job.source.stem == "long":
            for worker in multiprocessing.active_children():
                worker.kill()

    run_in_workers(jobs, RECIPE, report, 1)
    assert "stopped abruptly" in outcomes["long"].error
    assert not (tmp_path / "long.mid").exists()
    assert numbers_in(tmp_path / "a.mid") == [57, 60]
    assert numbers_in(tmp_path / "b.mid") == [57, 60] * 2


def test_ctrl_c_leaves_no_worker_and_no_unfinished_file(tmp_path):
    def interrupt(job, news):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_in_workers(jobs_of(tmp_path, {"a": 600, "b": 600}), RECIPE, interrupt, 2)
    assert not multiprocessing.active_children()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.wav", "b.wav"]


def test_memory_does_not_grow_with_the_recording(tmp_path):
    def peak_bytes(job):
        tracemalloc.start()
        try:
            assert convert_file(job, RECIPE, lambda _: None).note_count
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    long, short = jobs_of(tmp_path, {"long": 130, "short": 30}, [MIDI, PITCH_CSV])
    convert_file(short, RECIPE, lambda _: None)  # Loading the kernels takes memory of its own.
    assert peak_bytes(long) < 1.2 * peak_bytes(short)
