"""`pitchwire tune`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from ...engine.music import hz_of, note_name, pitch_of_hz
from ...engine.settings import Settings
from ..errors import UserError
from ..presets import PresetLibrary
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
from .terminal import cents_scale, say, warn

_COLUMNS = "start_s  length_s  note        hz   cents  vibrato_cents  vibrato_hz"
_SHORTEST_S = 0.08  # A shorter note has no pitch to be in tune with.


def tune(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="FILE", readable=False, help="A recording to report on."),
    ] = None,
    preset: PresetOption = None,
    assignments: SetOption = None,
    input_name: InputOption = None,
    input_channel: ChannelOption = None,
    audio_track: TrackOption = None,
) -> None:
    """Show a tuner, or how well each note of a recording is in tune.

    It hears from 25 to 4,200 Hz, and reads the centre of a vibrato. Ctrl-C stops it.

    \b
    Examples:
      pitchwire tune --set a4_hz=442
      pitchwire tune solo.wav --preset violin
    """
    only_one_input(file, input_name)
    chosen = chosen_preset("tuner" if preset is None else preset, assignments)
    if file:
        _report(file, input_channel, audio_track, chosen.settings)
        return

    from ..live.audio_in.sources import named_source
    from ..live.host import host
    from ..live.session import Session
    from .tuner_display import tuner_display

    session = Session(chosen, PresetLibrary())
    host(
        session,
        named_source(input_name, input_channel, None, audio_track),
        None,
        [tuner_display(session)],
    )


def _report(path: Path, channel: int | None, track: int | None, settings: Settings) -> None:
    from ...engine.analysis.intonation import centre_of, vibrato_of
    from ...engine.analysis.played_notes import transcribe
    from ..files.audio.audio_file import AudioFile
    from .tuner_display import signed

    is_terminal = sys.stdout.isatty()
    deviations: list[float] = []
    with AudioFile(path, track) as audio:
        tell_if_compiling()
        transcripts = transcribe(audio.blocks(channel=channel), audio.rate_hz, settings)
        for note in (note for each in transcripts for note in each.notes):
            if note.length_s < _SHORTEST_S:
                continue
            if not deviations:
                say(_COLUMNS)
            hz, vibrato = hz_of(centre_of(note.pitches)), vibrato_of(note.pitches)
            pitch = pitch_of_hz(hz, settings.a4_hz)
            cents = 100 * (pitch - round(pitch))
            deviations.append(cents)
            depth, rate = (f"{vibrato[0]:.0f}", f"{vibrato[1]:.1f}") if vibrato else ("-", "-")
            say(
                f"{note.start_s:7.2f}  {note.length_s:8.2f}  {note_name(round(pitch)):<4}  "
                f"{hz:8.2f}  {signed(cents, 1):>6}  {depth:>13}  {rate:>10}"
                + (f" {cents_scale(cents, 5)}" if is_terminal else "")
            )
        if audio.warning:
            warn(f"Warning: {audio.warning}")
    if not deviations:
        raise UserError(f'No notes were found in "{path}". Is it one instrument or voice?')
    if is_terminal:
        mean = signed(sum(deviations) / len(deviations), 1)
        say(
            "",
            f"Notes: {len(deviations)}. On average {mean} cents from A4 = {settings.a4_hz:g} Hz.",
        )
