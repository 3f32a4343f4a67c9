"""Scores and times the search by humming on MIR-QBSH, alone and among other tunes."""

import argparse
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from pitchwire.bridge.search.index import Index, index_of
from pitchwire.engine.analysis.melody.hum import Hum, analyse_hum
from pitchwire.engine.analysis.melody.lines import Lines
from pitchwire.engine.analysis.melody.matching import Ranker
from pitchwire.engine.analysis.played_notes import TooFewNotesError

from . import ours
from .scoring import markdown

_TUNES = 2000
_CUT_S = 2
_TOP = 10

Hums = dict[Path, Hum | None]
Method = Callable[[Hum], list[int]]  # Gives lines, best first.


def _hear(paths: list[Path], cut_s: int) -> Hums:
    hums: Hums = dict.fromkeys(paths)
    for path in paths:
        samples, rate_hz = ours.read(path)
        try:
            hums[path] = analyse_hum([samples[cut_s * rate_hz :]], rate_hz, ours.preset("voice"))
        except TooFewNotesError:
            continue  # It counts as a miss.
    return hums


def _middle_note(hum: Hum) -> tuple[int, slice]:
    note = len(hum.pitches) // 2
    return note, slice(*np.flatnonzero(hum.is_onset)[note : note + 2])


def _with_a_wrong_note(hum: Hum) -> Hum:
    note, frames = _middle_note(hum)
    pitches, contour = hum.pitches.copy(), hum.contour.copy()
    pitches[note] += 3
    contour[frames] += 3
    return hum._replace(pitches=pitches, contour=contour)


def _without_a_note(hum: Hum) -> Hum:
    """Its time goes too, so the rhythm stumbles."""
    note, frames = _middle_note(hum)
    return Hum._make(
        [np.delete(each, note) for each in hum[:3]] + [np.delete(each, frames) for each in hum[3:]]
    )


def _changed(hums: Hums, change: Callable[[Hum], Hum]) -> Hums:
    return {path: hum and change(hum) for path, hum in hums.items()}


def _whole_method(lines: Lines, slower: float = 1) -> Method:
    notes = lines.notes.copy()
    notes["length_s"] *= slower
    ranker = Ranker(Lines(notes, lines.edges))
    return lambda hum: [hit.line for hit in ranker.rank(hum, _TOP)]


def _paper_alone(lines: Lines) -> Method:
    ranker, runs = Ranker(lines), (lines.edges[:-1], lines.edges[1:])
    return lambda hum: list(np.argsort(ranker.interval_costs(hum, *runs)))


def _score(method: Method, hums: Hums, index: Index) -> dict[str, float]:
    """The weights were chosen on the singers with odd numbers."""
    names = [Path(file).stem for file in index.files]
    hits, spent_s = [], []
    for path, hum in hums.items():
        began_s = time.process_time()
        ranked = list(dict.fromkeys(names[line] for line in method(hum))) if hum else []
        spent_s.append(time.process_time() - began_s)
        hits.append([path.stem in ranked[:top] for top in (1, _TOP)])
    is_odd = np.array([int(path.parent.name[-1]) % 2 == 1 for path in hums])
    groups = {"all": is_odd | True, "tuned": is_odd, "held out": ~is_odd}
    return {
        f"{group} top-{top}": 100 * float(share)
        for group, members in groups.items()
        for top, share in zip((1, _TOP), np.mean(np.array(hits)[members], axis=0), strict=True)
    } | {"CPU ms": 1000 * statistics.median(spent_s)}


def _report(folder: Path, hums: Hums, cut: Hums) -> None:
    index = index_of(folder, print)
    whole, paper = _whole_method(index.lines), _paper_alone(index.lines)
    cases = {
        "As sung": (whole, hums),
        f"First {_CUT_S} s cut off": (whole, cut),
        "A wrong note": (whole, _changed(hums, _with_a_wrong_note)),
        "A note missing": (whole, _changed(hums, _without_a_note)),
        "Tunes at half tempo": (_whole_method(index.lines, 2), hums),
        "Tunes at double tempo": (_whole_method(index.lines, 0.5), hums),
        "The paper's DP alone": (paper, hums),
        f"The same, {_CUT_S} s cut off": (paper, cut),
    }
    table = {name: _score(*case, index) for name, case in cases.items()}
    print(markdown(f"{len(set(index.files)):,} tunes", table), flush=True)


def _report_command(folder: Path, hums: list[Path]) -> None:
    cpu_s, wall_s = [], []
    for hum in hums:
        command = [
            sys.executable,
            "-m",
            "pitchwire.bridge.cli",
            "find",
            str(hum),
            "--in",
            str(folder),
        ]
        before = os.times()
        subprocess.run(command, stdout=subprocess.DEVNULL, check=False)
        spent = np.subtract(os.times(), before)
        cpu_s.append(spent[2] + spent[3])
        wall_s.append(spent[4])
    print(f"The whole command: {np.median(cpu_s):.2f} s of CPU, {np.median(wall_s):.2f} s in all")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hums", type=Path, help="holds person<N>/<tune>.flac and tunes/<tune>.mid")
    parser.add_argument("--others", type=Path, help=f"MIDI files, to make up {_TUNES:,} tunes")
    parser.add_argument("--every", type=int, default=1, help="use every Nth hum")
    given = parser.parse_args()
    paths = sorted(given.hums.glob("person*/*.flac"))[:: given.every]
    hums, cut = _hear(paths, 0), _hear(paths, _CUT_S)
    with tempfile.TemporaryDirectory() as home:
        os.environ["PITCHWIRE_HOME"] = home  # The index goes there, and is removed with it.
        folder = shutil.copytree(given.hums / "tunes", Path(home, "tunes"))
        _report(folder, hums, cut)
        if given.others:
            lacking = _TUNES - len(list(folder.glob("*.mid")))
            for other in random.Random(0).sample(sorted(given.others.glob("*.mid")), lacking):
                shutil.copy(other, folder)
            _report(folder, hums, cut)
            _report_command(folder, paths[:: max(1, len(paths) // 10)])


if __name__ == "__main__":
    main()
