"""`pitchwire run`."""

from contextlib import suppress
from typing import Annotated

import typer

from ..errors import UserError
from ..midi.ports import MidiApi, MidiTarget
from ..presets import PresetLibrary
from .options import PresetOption, SetOption, chosen_preset
from .terminal import say

_LAST_PORT = 65_535


def run(
    preset: PresetOption = None,
    assignments: SetOption = None,
    input_name: Annotated[
        str | None,
        typer.Option(
            "--input",
            metavar="DEVICE|FILE",
            help='Part of a name from "pitchwire devices", or an audio file to play in real '
            "time. By default, the system's input.",
        ),
    ] = None,
    input_channel: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=1, help="By default a device's first channel, or a mix of a file's."
        ),
    ] = None,
    block_size: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=16, max=4096, help="Samples in a block. By default, the driver's own."
        ),
    ] = None,
    midi_api: Annotated[
        MidiApi,
        typer.Option(
            case_sensitive=False, help="The MIDI system. auto takes the first that works."
        ),
    ] = MidiApi.AUTO,
    midi_out: Annotated[
        str | None,
        typer.Option(
            metavar="PORT",
            help="Send to an existing port, by part of its name, and open no virtual one. "
            "On Windows, make one with loopMIDI.",
        ),
    ] = None,
    no_midi: Annotated[bool, typer.Option("--no-midi", help="Send no MIDI.")] = False,
    osc_port: Annotated[
        int,
        typer.Option(
            metavar="PORT", min=0, max=_LAST_PORT, help="Where OSC is received. 0 takes a free one."
        ),
    ] = 8000,
    osc_reply_port: Annotated[
        int,
        typer.Option(
            metavar="PORT", min=1, max=_LAST_PORT, help="Where whoever sends OSC gets the state."
        ),
    ] = 9000,
    osc_send: Annotated[
        list[str] | None,
        typer.Option(metavar="HOST:PORT", help="Also send the state there; may be repeated."),
    ] = None,
) -> None:
    """Turn what you play into MIDI, live. Ctrl-C stops it."""
    from ..live.host import host
    from ..live.session import Session
    from ..live.sources import named_source
    from ..osc.server import OscPorts, osc_server, parse_watcher
    from .live_line import live_line

    if no_midi and midi_out is not None:
        raise UserError("--midi-out sends MIDI, and --no-midi sends none. Give only one.")
    session = Session(chosen_preset(preset, assignments), PresetLibrary())
    osc_ports = OscPorts(osc_port, osc_reply_port, tuple(map(parse_watcher, osc_send or [])))
    host(
        session,
        named_source(input_name, input_channel, block_size),
        None if no_midi else MidiTarget(midi_api, midi_out),
        [live_line(session), osc_server(session, osc_ports)],
    )
    with suppress(OSError):  # It may have stopped because its terminal closed.
        say(_summary(session.state.note_count, session.state.dropouts, session.state.delay_ms))


def _summary(notes: int, dropouts: int, delay_ms: float | None) -> str:
    delay = "" if delay_ms is None else f" From block to port: {delay_ms:.2f} ms at the median."
    return f"Stopped. Notes: {notes}. Dropouts: {dropouts}.{delay}"
