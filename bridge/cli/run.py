"""`pitchwire run`."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from ..control.panel import DEFAULT_PORT
from ..devices.midi_ports import MidiApi
from ..errors import UserError
from ..live.preferences import LARGEST_BLOCK, SMALLEST_BLOCK
from .options import (
    ChannelOption,
    PanelPortOption,
    PresetOption,
    SetOption,
    TakesOption,
    TrackOption,
    changes_in,
    decimal,
)
from .run_options import OscPortOption, OscReplyPortOption
from .terminal import say, warn


def run(
    context: typer.Context,
    preset: PresetOption = None,
    assignments: SetOption = None,
    setlist: Annotated[
        str | None,
        typer.Option(metavar="FILE", help='A preset\'s name on each line. "" is no set list.'),
    ] = None,
    input_name: Annotated[
        str | None,
        typer.Option(
            "--input",
            metavar="DEVICE|FILE",
            help='Part of a name from "pitchwire devices", or an audio file to play in real '
            'time. "" is the system\'s input. On Windows, also asio:NAME or exclusive:NAME.',
        ),
    ] = None,
    input_channel: ChannelOption = None,
    block_size: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=SMALLEST_BLOCK,
            max=LARGEST_BLOCK,
            help="The buffer size in samples, for this run.",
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
            '"" is the virtual port.',
        ),
    ] = None,
    midi_in: Annotated[
        str | None,
        typer.Option(
            metavar="PORT",
            help="Take program changes, CCs and clock from an existing port. "
            '"" is the virtual port.',
        ),
    ] = None,
    no_midi: Annotated[bool, typer.Option("--no-midi", help="Open no MIDI port.")] = False,
    fresh: Annotated[bool, typer.Option("--fresh", help="Forget all that is remembered.")] = False,
    osc_port: OscPortOption = None,
    osc_reply_port: OscReplyPortOption = None,
    osc_send: Annotated[
        list[str] | None,
        typer.Option(metavar="HOST:PORT", help="Also send the state there; may be repeated."),
    ] = None,
    lan: Annotated[
        bool | None, typer.Option("--lan/--no-lan", help="Let a tablet in, for this run.")
    ] = None,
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
    follow_transport: Annotated[
        bool | None,
        typer.Option(
            "--follow-transport/--no-follow-transport", help="Record while the DAW plays."
        ),
    ] = None,
    metre: Annotated[
        str | None, typer.Option(metavar="3/4", help="The song's metre, for MIDI clock.")
    ] = None,
    clock_offset: Annotated[
        float | None,
        typer.Option(metavar="MS", parser=decimal, help="Move takes earlier on the DAW's grid."),
    ] = None,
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
    from ..control.osc.server import OscPorts
    from ..control.panel.access_control import AccessControl
    from ..control.panel.service import invitation
    from ..live.host import host
    from ..live.last_run.player import NO_PANEL, panel_announced, player_number
    from ..live.last_run.resume import LastRun
    from ..live.state import Devices
    from .run_devices import chosen_input, chosen_midi
    from .run_services import run_services, summary
    from .shortcuts import shortcuts

    for flag, port in (("--midi-out", midi_out), ("--midi-in", midi_in)):
        if no_midi and port is not None:
            raise UserError(f"{flag} opens a MIDI port, and --no-midi opens none. Give only one.")
    reach = Reach.from_flags(bool(lan), allow or [])
    player = context.with_resource(player_number())
    if player > 1:
        say(f"Another pitchwire is running, so this is player {player}, with settings of its own.")
    osc_ports = OscPorts.of_player(player, osc_port, osc_reply_port, osc_send or [])
    changes = changes_in(assignments)
    flags = Devices(input_name, input_channel, midi_api and midi_api.value, midi_out, midi_in)
    last_run = LastRun(fresh, say, player)
    preferences = last_run.preferences(_given(block_size=block_size, lan=lan))
    if preferences.lan and not lan:
        say("Other devices are let in, as was chosen in the panel. --no-lan keeps them out.")
        reach = reach.opened()
    source, devices = chosen_input(flags, last_run.devices, preferences.block_size, audio_track)
    midi, devices = (None, devices) if no_midi else chosen_midi(flags, devices)
    session = last_run.resume(preset, devices, preferences, has_setlist=setlist is not None)
    session.set_preferences(
        _given(follow_transport=follow_transport, metre=metre, clock_offset_ms=clock_offset)
    )
    if setlist:
        for problem in session.open_setlist(Path(setlist), start=preset is None):
            warn(problem)
    session.set_parameters(changes)
    session.set_recording(record)
    access = None if no_panel else AccessControl(panel_port, reach)
    if access:
        say(*invitation(access).splitlines())
    services = [
        *run_services(session, reach, osc_ports, access, takes),
        last_run.keeping(session),
        shortcuts(session),
        panel_announced(session, player, access.port if access else NO_PANEL),
    ]
    host(session, source, midi, services)
    with suppress(OSError):  # It may have stopped because its terminal closed.
        say(summary(session.state))


def _given(**flags: object) -> dict[str, object]:
    return {name: value for name, value in flags.items() if value is not None}
