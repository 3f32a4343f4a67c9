"""`pitchwire demo`."""

import itertools
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ...engine.events import Event
from ...engine.music import note_name
from ..atomic import AlreadyThereError
from ..folders import takes_folder
from ..midi.ports import MidiTarget
from ..midi.sounding import is_note_on
from ..presets import DEFAULT_PRESET, PresetLibrary
from .options import TakesOption
from .terminal import say


def demo(takes: TakesOption = None) -> None:
    """Play a built-in phrase through the live path, and save its MIDI. Needs no hardware."""
    from ..live.host import host
    from ..live.phrase import PHRASE
    from ..live.session import Session
    from ..live.sources import RecordingSource
    from .live_line import live_line

    library = PresetLibrary()
    session = Session(library.find(DEFAULT_PRESET), library)
    events: list[Event] = []
    session.hearings.watch(lambda heard: events.extend(heard.events))
    host(session, RecordingSource(None), MidiTarget(is_optional=True), [live_line(session)])

    notes = [message[1] for _, message in events if is_note_on(message)]
    if not notes:
        say("No note was heard, so nothing was saved.")
        return
    say(f"The phrase: {' '.join(note_name(step.note) for step in PHRASE)}")
    say(f"Heard:      {' '.join(map(note_name, notes))}")
    say(f"Saved {_save(events, takes or takes_folder())}")
    say('Now play into a microphone: "pitchwire run".')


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
