"""`pitchwire run`."""

from contextlib import suppress
from typing import Annotated

import typer

from ..control.panel import DEFAULT_PORT
from ..devices.midi_ports import MidiApi
from ..errors import UserError
from ..folders import takes_folder
from .options import (
    LAST_PORT,
    ChannelOption,
    PanelPortOption,
    PresetOption,
    SetOption,
    TakesOption,
    TrackOption,
    changes_in,
)
from .terminal import say

_OSC_PORT, _OSC_REPLY_PORT = 8000, 9000


def run(
    context: typer.Context,
    preset: PresetOption = None,
    assignments: SetOption = None,
    input_name: Annotated[
        str | None,
        typer.Option(
            "--input",
            metavar="DEVICE|FILE",
            help='Part of a name from "pitchwire devices", or an audio file to play in real '
            'time. "" is the system\'s input.',
        ),
    ] = None,
    input_channel: ChannelOption = None,
    block_size: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=16, max=4096, help="Samples in a block. By default, the driver's own."
        ),
    ] = None,
    midi_api: Annotated[
        MidiApi | None,
        typer.Option(
            case_sensitive=False, help="The MIDI system. auto takes the first that works."
        ),
    ] = None,
    midi_out: Annotated[
        str | None,
        typer.Option(
            metavar="PORT",
            help="Send to an existing port, by part of its name, and open no virtual one. "
            'On Windows, make one with loopMIDI. "" is the virtual port.',
        ),
    ] = None,
    midi_in: Annotated[
        str | None,
        typer.Option(
            metavar="PORT",
            help="Take program changes and CCs from an existing port, such as a footswitch's. "
            '"" is the virtual port.',
        ),
    ] = None,
    no_midi: Annotated[bool, typer.Option("--no-midi", help="Open no MIDI port.")] = False,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Forget the last preset, edits and devices.")
    ] = False,
    osc_port: Annotated[
        int | None,
        typer.Option(
            metavar="PORT",
            min=0,
            max=LAST_PORT,
            help="Where OSC is received: 8000, or 8001 for a second pitchwire. 0 takes a free one.",
        ),
    ] = None,
    osc_reply_port: Annotated[
        int | None,
        typer.Option(
            metavar="PORT",
            min=1,
            max=LAST_PORT,
            help="Where whoever sends OSC gets the state: 9000, or 9001 for a second pitchwire.",
        ),
    ] = None,
    osc_send: Annotated[
        list[str] | None,
        typer.Option(metavar="HOST:PORT", help="Also send the state there; may be repeated."),
    ] = None,
    lan: Annotated[
        bool, typer.Option("--lan", help="Take control from other devices, such as a tablet.")
    ] = False,
    allow: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ADDRESS",
            help="With --lan, obey only this computer and this IPv4 address or network, such as "
            "192.168.1.0/24; may be repeated.",
        ),
    ] = None,
    no_panel: Annotated[bool, typer.Option("--no-panel", help="Serve no panel.")] = False,
    panel_port: PanelPortOption = DEFAULT_PORT,
    takes: TakesOption = None,
    record: Annotated[bool, typer.Option("--record", help="Start a take at once.")] = False,
    audio_track: TrackOption = None,
) -> None:
    """Turn what you play into MIDI, live. Ctrl-C stops it.

    It comes back with the last preset, edits and devices, unless flags say otherwise.

    \b
    Examples:
      pitchwire run --preset voice --set midi_mode=bend
      pitchwire run --input scarlett --lan --allow 192.168.1.23
    """
    from ..control.lan import Reach
    from ..control.midi.dispatcher import midi_control
    from ..control.osc.server import OscPorts, osc_server, parse_watcher
    from ..control.panel.access_control import AccessControl
    from ..control.panel.service import invitation, panel
    from ..live.host import host
    from ..live.last_run.player import player_number
    from ..live.last_run.resume import LastRun
    from ..live.state import Devices
    from ..takes.recorder import recorder
    from .run_devices import chosen_input, chosen_midi
    from .shortcuts import shortcuts
    from .status_line import status_line

    for flag, port in (("--midi-out", midi_out), ("--midi-in", midi_in)):
        if no_midi and port is not None:
            raise UserError(f"{flag} opens a MIDI port, and --no-midi opens none. Give only one.")
    reach = Reach.from_flags(lan, allow or [])
    player = context.with_resource(player_number())
    if player > 1:
        say(f"Another pitchwire is running, so this is player {player}, with settings of its own.")
    osc_ports = OscPorts(
        _OSC_PORT + player - 1 if osc_port is None else osc_port,
        osc_reply_port or _OSC_REPLY_PORT + player - 1,
        tuple(map(parse_watcher, osc_send or [])),
    )
    changes = changes_in(assignments)
    flags = Devices(input_name, input_channel, midi_api and midi_api.value, midi_out, midi_in)
    last_run = LastRun(fresh, say, player)
    given = {"block_size": block_size, "lan": lan or None}
    preferences = last_run.preferences({k: v for k, v in given.items() if v is not None})
    source, devices = chosen_input(flags, last_run.devices, preferences.block_size, audio_track)
    midi, devices = (None, devices) if no_midi else chosen_midi(flags, devices)
    session = last_run.resume(preset, devices, preferences)
    session.set_parameters(changes)
    session.set_recording(record)
    services = [
        status_line(session),
        recorder(session, takes or takes_folder()),
        last_run.keeping(session),
        osc_server(session, osc_ports, reach),
        midi_control(session),
        shortcuts(session),
    ]
    if not no_panel:
        access = AccessControl(panel_port, reach)
        say(invitation(access))
        services.insert(0, panel(session, access))
    host(session, source, midi, services)
    with suppress(OSError):  # It may have stopped because its terminal closed.
        say(_summary(session.state.note_count, session.state.dropouts, session.state.delay_ms))


def _summary(notes: int, dropouts: int, delay_ms: float | None) -> str:
    delay = "" if delay_ms is None else f" From block to port: {delay_ms:.2f} ms at the median."
    return f"Stopped. Notes: {notes}. Dropouts: {dropouts}.{delay}"
