import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from pitchwire.bridge.search.index import index_of
from pitchwire.engine import Settings
from pitchwire.engine.analysis.melody.hum import analyse_hum
from pitchwire.engine.analysis.melody.matching import Ranker
from tests.support.command import AS_A_PROCESS, pitchwire
from tests.support.jack_rig import JackRig
from tests.support.sounds import noise, silence, write
from tests.support.tunes import HUM_RATE_HZ, hummed, played, seconds, tune, write_midi

PHRASE, PHRASE_AT_S = tune(7)[17:31], seconds(tune(7)[:17])
SLIPS = {
    "none": PHRASE,
    "wrong note": [*PHRASE[:6], (PHRASE[6][0] + 4, PHRASE[6][1]), *PHRASE[7:]],
    "wrong first note": [(PHRASE[0][0] - 5, PHRASE[0][1]), *PHRASE[1:]],
    "missing note": PHRASE[:6] + PHRASE[7:],
    "silent note": [*PHRASE[:6], (None, PHRASE[6][1]), *PHRASE[7:]],
    "extra note": [*PHRASE[:6], (70, 0.25), *PHRASE[6:]],
    "long pause": [*PHRASE[:6], (None, 4), *PHRASE[6:]],
}


@pytest.fixture(scope="module")
def tunes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tunes")
    for seed in range(60):
        write_midi(folder / f"{seed}.mid", played(tune(seed)))
    return folder


@pytest.fixture
def hum(tmp_path):
    return lambda sound, name="hum": write(tmp_path / f"{name}.wav", sound, HUM_RATE_HZ)


def matches(*arguments):
    result = pitchwire("find", *arguments, "--json")
    assert result.status == 0, result.err
    return json.loads(result.out)["matches"]


def assert_is_the_phrase(match):
    assert Path(match["file"]).name == "7.mid"
    assert match["at_s"] == pytest.approx(PHRASE_AT_S, abs=0.6)


@pytest.mark.parametrize(("transpose", "tempo"), [(-12.5, 0.5), (-5, 0.8), (3.4, 1.2), (9, 2)])
def test_any_key_and_tempo(tunes, hum, transpose, tempo):
    assert_is_the_phrase(matches(hum(hummed(PHRASE, transpose, tempo)), "--in", tunes)[0])


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_is_forgiven(tunes, hum, slip):
    assert_is_the_phrase(matches(hum(hummed(SLIPS[slip], -3)), "--in", tunes)[0])


@pytest.mark.parametrize("slip", ["none", "wrong note", "missing note", "extra note"])
def test_the_papers_method_finds_it_alone(tunes, slip):
    lines, files = index_of(tunes, pytest.fail)
    heard = analyse_hum([hummed(SLIPS[slip], 2, 1.3)], HUM_RATE_HZ, Settings())
    costs = Ranker(lines).interval_costs(heard, lines.edges[:-1], lines.edges[1:])
    assert files[costs.argmin()] == "7.mid"


def test_a_time_is_right_after_long_rests_and_the_top_has_no_bonus(tmp_path, hum):
    write_midi(tmp_path / "top.mid", played(PHRASE + tune(1)))
    write_midi(tmp_path / "late.mid", played(tune(1), start_s=9) + played(PHRASE, start_s=600))
    sound = hum(hummed(PHRASE))
    late, top = sorted(matches(sound, "--in", tmp_path), key=lambda match: match["file"])
    assert (late["at_s"], top["at_s"]) == pytest.approx((600, 0), abs=0.3)
    assert late["score"] == pytest.approx(top["score"], abs=0.05)
    assert "10:00." in pitchwire("find", sound, "--in", tmp_path).out


@pytest.mark.parametrize(("top", "count"), [(1, 1), (25, 25), (1000, 60)])
def test_files_are_listed_once_and_best_first(tunes, hum, top, count):
    found = matches(hum(hummed(PHRASE)), "--in", tunes, "--top", top)
    assert len({match["file"] for match in found}) == len(found) == count
    scores = [match["score"] for match in found]
    assert scores == sorted(scores, reverse=True)
    assert 0 <= scores[-1] <= scores[0] <= 1


def test_a_tune_may_be_shorter_than_the_hum(tmp_path, hum):
    write_midi(tmp_path / "tiny.mid", played([(60, 0.05), (62, 0.05), (64, 0.05)]))
    write_midi(tmp_path / "part.mid", played(PHRASE[:-3]))
    found = matches(hum(hummed(PHRASE)), "--in", tmp_path)
    assert [Path(match["file"]).stem for match in found] == ["part", "tiny"]


@pytest.mark.parametrize(("count", "silence_s"), [(56, 0), (110, 70)])
def test_a_long_hum_counts_for_30_seconds_however_late_it_starts(tmp_path, hum, count, silence_s):
    notes = tune(3, 130)
    write_midi(tmp_path / "whole.mid", played(notes))
    write_midi(tmp_path / "alike for 20 s.mid", played(notes[:56] + tune(4, 70)))
    assert seconds(notes[10:56]) > 20
    sound = np.concatenate([silence(silence_s, HUM_RATE_HZ), hummed(notes[10 : 10 + count], -3)])
    result = pitchwire("find", hum(sound), "--in", tmp_path, "--json")
    best, other = json.loads(result.out)["matches"]
    assert (Path(best["file"]).stem, result.err) == ("whole", "")
    assert best["score"] > other["score"]
    assert best["at_s"] == pytest.approx(seconds(notes[:10]), abs=0.6)


def test_the_takes_are_searched_by_default(home, hum):
    sound = hum(hummed(PHRASE))
    assert "no takes" in pitchwire("find", sound).err
    (home / "takes").mkdir()
    assert "no MIDI files" in pitchwire("find", sound).err
    assert "not a folder" in pitchwire("find", sound, "--in", sound).err
    take = write_midi(home / "takes/one/corrected.mid", played(tune(7)))
    assert [match["file"] for match in matches(sound)] == [str(take)]


@pytest.mark.parametrize(
    ("sound", "words"),
    [
        (silence(1, HUM_RATE_HZ), "No notes"),
        (noise(2, HUM_RATE_HZ, -40), "No notes"),
        (hummed(PHRASE[:3]), "Only 3 notes"),
        (np.tile(hummed([(60, 0.4)]), 8), "one pitch"),
    ],
)
def test_too_little_gets_a_message_and_no_ranking(tunes, hum, sound, words):
    result = pitchwire("find", hum(sound), "--in", tunes)
    assert (result.status, result.out) == (1, "")
    assert words in result.err


def test_each_hum_gets_its_line_and_only_an_unreadable_one_fails_the_run(tunes, hum, tmp_path):
    short, good = hum(hummed(PHRASE[:2]), "short"), hum(hummed(PHRASE))
    for first, status in ((short, 0), (tmp_path / "missing.wav", 1)):
        result = pitchwire("find", first, good, "--in", tunes, "--json")
        bad, answer = map(json.loads, result.out.splitlines())
        assert (result.status, bad["query"], bad["matches"]) == (status, str(first), [])
        assert first.name in bad["error"]
        assert_is_the_phrase(answer["matches"][0])


def test_other_commands_do_not_load_it():
    command = [sys.executable, "-c", "import sys, pitchwire.bridge.cli.run; print(*sys.modules)"]
    assert "bridge.search" not in subprocess.check_output(command, text=True)


@pytest.mark.skipif(not shutil.which("jackd"), reason="jackd is not installed.")
@pytest.mark.parametrize("is_stopped", [False, True])
def test_a_hum_into_the_microphone_ends_at_a_pause(tunes, is_stopped):
    command = [*AS_A_PROCESS, "find", "--input", "system", "--in", tunes, "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with (
        JackRig() as rig,
        subprocess.Popen(command, env={**os.environ, **rig.environment}, **pipes) as run,
    ):
        assert any("Hum or sing" in line for line in run.stderr)
        if is_stopped:
            run.send_signal(signal.SIGINT)
        else:
            rig.connect_audio()
            rig.play(hummed(PHRASE, tempo=1.5, rate_hz=48_000))
        out, _ = run.communicate(timeout=120)
    if is_stopped:
        assert (run.returncode, out) == (130, "")
    else:
        assert_is_the_phrase(json.loads(out)["matches"][0])
