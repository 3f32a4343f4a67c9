"""`pitchwire demo`."""

import itertools
import os
import sys
import threading
import time
import webbrowser
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from ...engine.events import Event
from ...engine.music import note_name
from ..atomic import AlreadyThereError
from ..folders import takes_folder
from ..midi.ports import MidiTarget
from ..midi.sounding import is_note_on
from ..panel import DEFAULT_PORT
from ..presets import DEFAULT_PRESET, PresetLibrary
from .options import TakesOption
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
    panel_port: Annotated[
        int, typer.Option(metavar="PORT", min=0, max=65_535, help='As for "pitchwire run".')
    ] = DEFAULT_PORT,
) -> None:
    """Play a built-in phrase through the live path, and save its MIDI. Needs no hardware.

    From a terminal on a desktop, it opens the panel in a browser first.

    \b
    Examples:
      pitchwire demo
      pitchwire demo --wait 60 --takes .
    """
    from ..live.host import host
    from ..live.phrase import PHRASE
    from ..live.session import Session
    from ..live.sources import RecordingSource
    from ..panel.door import Door
    from ..panel.service import invitation, panel
    from .live_line import live_line

    library = PresetLibrary()
    session = Session(library.find(DEFAULT_PRESET), library)
    events: list[Event] = []
    session.hearings.watch(lambda heard: events.extend(heard.events))
    door = Door(panel_port)
    say(invitation(door))
    if wait is None and _has_desktop():
        # Some browsers do not return until they are closed.
        threading.Thread(target=webbrowser.open, args=[door.url], daemon=True).start()
        wait = _BROWSER_START_S
    if wait:
        say(f"The phrase begins when the panel opens, or in {wait} seconds.")
        door.has_visitor(wait)
    services = [live_line(session), panel(session, door, is_demo=True)]
    host(session, RecordingSource(None), MidiTarget(is_optional=True), services)

    notes = [message[1] for _, message in events if is_note_on(message)]
    if not notes:
        say("No note was heard, so nothing was saved.")
        return
    say(f"The phrase: {' '.join(note_name(step.note) for step in PHRASE)}")
    say(f"Heard:      {' '.join(map(note_name, notes))}")
    say(f"Saved {_save(events, takes or takes_folder())}")
    say('Now play into a microphone: "pitchwire run".')


def _has_desktop() -> bool:
    """A script wants no window, and with no display a text browser would take the terminal."""
    has_display = any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))
    return sys.stdout.isatty() and (has_display or sys.platform in ("darwin", "win32"))


def _save(events: Sequence[Event], folder: Path) -> Path:
    from ..exports.midi_file import write_midi_file
    from ..live.phrase import RATE_HZ

    stem = time.strftime("demo-%Y-%m-%d-%H%M%S")
    numbers = itertools.count(2)
    path = folder / f"{stem}.mid"
    while True:
        with suppress(AlreadyThereError):
            write_midi_file(path, events, RATE_HZ, title="pitchwire demo")
            return path
        path = folder / f"{stem}-{next(numbers)}.mid"
