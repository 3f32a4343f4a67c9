"""`pitchwire find`."""

import json
import os
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..errors import UserError
from ..folders import takes_folder
from ..presets import Preset, PresetLibrary
from ..quick_start import load_numba_quickly
from .options import (
    ChannelOption,
    InputOption,
    PresetOption,
    SetOption,
    TrackOption,
    chosen_preset,
    only_one_input,
)
from .progress import tell_if_compiling
from .terminal import INTERRUPTED, say, warn

if TYPE_CHECKING:
    from ...engine.analysis.melody.hum import Hum
    from ...engine.structs import Floats
    from ..search.finder import Match

_MICROPHONE = "microphone"


def find(
    hums: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="HUM",
            readable=False,
            help="Audio files of a phrase each. With none, it listens to the input.",
        ),
    ] = None,
    folder: Annotated[
        Path | None,
        typer.Option(
            "--in", metavar="DIR", readable=False, help="Where to search. By default, your takes."
        ),
    ] = None,
    top: Annotated[int, typer.Option(metavar="N", min=1, help="How many matches to list.")] = 10,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print a line of JSON for each hum.")
    ] = False,
    preset: PresetOption = None,
    assignments: SetOption = None,
    input_name: InputOption = None,
    input_channel: ChannelOption = None,
    audio_track: TrackOption = None,
) -> None:
    """Find the takes and MIDI files that hold a hummed phrase.

    Hum any part of it, in any key, at half to double its tempo. The first 30 seconds count. The
    preset is "voice" unless you name another, to whistle or play the phrase.

    \b
    Examples:
      pitchwire find
      pitchwire find hum.wav --in ~/Music/midi --top 3
    """
    only_one_input(hums[0] if hums else None, input_name)
    chosen = chosen_preset("voice" if preset is None else preset, assignments)
    folder = _searchable(folder)
    load_numba_quickly()

    from ...engine.analysis.played_notes import TooFewNotesError
    from ..search.finder import Finder

    finder = Finder(folder, warn)  # Before listening, so that nobody hums in vain.
    queries: list[Path | None] = [*hums] if hums else [None]
    has_answered = has_failed = False
    for path in queries:
        name = _MICROPHONE if path is None else str(path)
        try:
            hum = _hear(path, input_name, input_channel, audio_track, chosen)
            matches, problem = finder.find(hum, top), ""
        except TooFewNotesError as error:
            matches, problem = [], f'"{path}": {error}' if path else str(error)
        except UserError as error:
            matches, problem, has_failed = [], str(error), True
        if problem:
            warn(f"Error: {problem}")
        if as_json:
            answer = {"query": name, "matches": [match._asdict() for match in matches]}
            say(json.dumps(answer | ({"error": problem} if problem else {})))
        elif matches:
            if has_answered:
                say()
            if len(queries) > 1:
                say(name)
            _show(matches)
        has_answered |= bool(matches)
    if has_failed or not has_answered:
        raise typer.Exit(1)


def _searchable(given: Path | None) -> Path:
    folder = takes_folder() if given is None else given
    if os.path.isdir(folder):  # noqa: PTH112 (Never raises.)
        return folder
    if given is None:
        raise UserError(f'There are no takes in "{folder}" yet. Name another folder with --in.')
    raise UserError(f'"{folder}" is not a folder. Give --in a folder of takes or MIDI files.')


def _hear(
    path: Path | None,
    input_name: str | None,
    channel: int | None,
    track: int | None,
    preset: Preset,
) -> "Hum":
    from ...engine.analysis.melody.hum import analyse_hum
    from ..files.audio.audio_file import AudioFile

    tell_if_compiling()
    if path is None:
        samples, rate_hz = _record(input_name, channel, preset)
        return analyse_hum([samples], rate_hz, preset.settings)
    with AudioFile(path, track) as audio:
        try:
            return analyse_hum(audio.blocks(channel=channel), audio.rate_hz, preset.settings)
        finally:
            if audio.warning:
                warn(f"Warning: {audio.warning}")


def _record(input_name: str | None, channel: int | None, preset: Preset) -> "tuple[Floats, int]":
    from ..live.audio_in.sources import RecordingSource, named_source
    from ..live.session import Session
    from ..search.microphone import record_hum
    from .status_line import status_line

    source = named_source(input_name, channel, None)
    if isinstance(source, RecordingSource):
        raise UserError(f'--input names a device. For a file: pitchwire find "{input_name}"')
    session = Session(preset, PresetLibrary())
    with redirect_stdout(sys.stderr):  # Standard output is for the answer alone.
        sound = record_hum(session, source, [status_line(session)])
    if sound is None:
        warn("Stopped.")
        raise typer.Exit(INTERRUPTED)
    return sound


def _show(matches: list["Match"]) -> None:
    say("score       at  file")
    for match in matches:
        minutes, tenths = divmod(round(10 * match.at_s), 600)
        say(f"{match.score:5.2f}  {minutes:2d}:{tenths / 10:04.1f}  {match.file}")
