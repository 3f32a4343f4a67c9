"""`pitchwire demo`."""

import sys
import threading
import webbrowser
from typing import Annotated

import typer

from ...engine.events import Event
from ...engine.midi.messages import is_note_on
from ...engine.music import note_name
from ..control.panel import DEFAULT_PORT
from ..devices.midi_ports import MidiTarget
from ..folders import takes_folder
from ..presets import DEFAULT_PRESET, PresetLibrary
from .options import PanelPortOption, TakesOption
from .terminal import say

_BROWSER_START_S = 15


def demo(
    takes: TakesOption = None,
    wait: Annotated[
        int | None,
        typer.Option(
            metavar="SECONDS",
            min=0,
            max=3600,
            help="Open no browser, and wait at most this long for you to open the panel.",
        ),
    ] = None,
    panel_port: PanelPortOption = DEFAULT_PORT,
) -> None:
    """Try it on a built-in phrase, with no microphone.

    The phrase goes through the live path, and is saved as a take. From a terminal on a desktop, the
    panel opens in a browser first.

    \b
    Examples:
      pitchwire demo
      pitchwire demo --wait 60 --takes .
    """
    from ..app.window import has_screen
    from ..control.panel.access_control import AccessControl
    from ..control.panel.service import invitation, panel
    from ..live.audio_in.demo_phrase import PHRASE
    from ..live.audio_in.sources import RecordingSource
    from ..live.host import host
    from ..live.session import Session
    from ..takes.recorder import recorder
    from .status_line import status_line

    library = PresetLibrary()
    session = Session(library.find(DEFAULT_PRESET), library)
    events: list[Event] = []
    session.audio_reports.subscribe(lambda report: events.extend(report.events))
    access = AccessControl(panel_port)
    say(*invitation(access).splitlines())
    if wait is None and sys.stdout.isatty() and has_screen():  # A script wants no window.
        # Some browsers do not return until they are closed.
        threading.Thread(target=webbrowser.open, args=[access.url], daemon=True).start()
        wait = _BROWSER_START_S
    if wait:
        say(f"The phrase begins when the panel opens, or in {wait} seconds.")
        access.has_visitor(wait)
    session.set_recording(True)
    services = [
        status_line(session),
        panel(session, access, is_demo=True),
        recorder(session, takes or takes_folder(), recovers=False),
    ]
    host(session, RecordingSource(None), MidiTarget(is_optional=True), services)

    notes = [message[1] for _, message in events if is_note_on(message)]
    if not notes:
        say("No note was heard.")
        return
    say(f"The phrase: {' '.join(note_name(step.note) for step in PHRASE)}")
    say(f"Heard:      {' '.join(map(note_name, notes))}")
    say('Now play into a microphone: "pitchwire app".')
