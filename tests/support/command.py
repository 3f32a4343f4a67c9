"""The `pitchwire` command, run in this process so that a test does not pay for a start."""

import contextlib
import io
import sys
from typing import NamedTuple

import pretty_midi

from pitchwire.bridge.cli.main import main

AS_A_PROCESS = (sys.executable, "-m", "pitchwire.bridge.cli")


class Result(NamedTuple):
    status: int
    out: str
    err: str


def pitchwire(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            main([str(each) for each in arguments])
        except SystemExit as leaving:
            return Result(leaving.code, out.getvalue(), err.getvalue())
    raise AssertionError("The command gave no exit status.")


def notes_in(path):
    with path.open("rb") as file:
        tracks = pretty_midi.PrettyMIDI(file).instruments
    return sorted((note for track in tracks for note in track.notes), key=lambda note: note.start)


def numbers_in(path):
    return [note.pitch for note in notes_in(path)]
