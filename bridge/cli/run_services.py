"""The services that `run` and `app` share."""

from pathlib import Path

from ..control.lan import Reach, lan_switch
from ..control.midi.dispatcher import midi_control
from ..control.osc.server import OscPorts, osc_server
from ..control.panel.access_control import AccessControl
from ..control.panel.service import panel
from ..folders import takes_folder
from ..live.clock_service import daw_clock
from ..live.host import Service
from ..live.session import Session
from ..live.state import State
from ..live.topic import Topic
from ..takes.recorder import recorder
from .status_line import status_line


def run_services(
    session: Session,
    reach: Reach,
    osc_ports: OscPorts,
    access: AccessControl | None,
    takes: Path | None,
) -> list[Service]:
    """With no `access` there is no panel."""
    reaches: Topic[Reach] = Topic()
    if access:
        reaches.subscribe(access.change)
    return [
        *([panel(session, access)] if access else []),
        status_line(session),
        recorder(session, takes or takes_folder()),
        daw_clock(session),
        osc_server(session, osc_ports, reach, reaches),
        lan_switch(session, reach, reaches),
        midi_control(session),
    ]


def summary(state: State) -> str:
    delay_ms = state.delay_ms
    delay = "" if delay_ms is None else f" From block to port: {delay_ms:.2f} ms at the median."
    return f"Stopped. Notes: {state.note_count}. Dropouts: {state.dropouts}.{delay}"
