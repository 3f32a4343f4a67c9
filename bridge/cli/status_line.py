"""The terminal during live play: each notice once, and under them one line that keeps changing."""

import asyncio
import shutil
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from rich.cells import cell_len, set_cell_size

from ...engine.music import note_name
from ..live.session import Session
from ..live.state import Change, State
from ..presets.setlist import SetList
from ..takes.recorder import clock
from .printer import Printer
from .terminal import cents_scale, printable, say

_REDRAW_S = 0.066
_METER_CELLS = 12
_METER_FLOOR_DB = -72.0
_SCALE_SIDE = 5  # Cells of 10 cents each.


def describe(state: State, width: int = sys.maxsize) -> str:
    """Note, cents, level and preset, in columns that keep their places.

    Where that is too wide, the needle makes way, and then the meter.
    """
    reading = state.reading
    note = note_name(state.note.number) if state.note.velocity else "--"
    needle = cents_scale(reading.cents if reading.hz else None, _SCALE_SIDE, "o")
    cents = f"{round(reading.cents):+d}" if reading.hz else ""
    lit = min(max(round(_METER_CELLS * (1 - reading.level_db / _METER_FLOOR_DB)), 0), _METER_CELLS)
    meters = [
        f"{needle} {cents:>3} cents",
        f"[{'#' * lit:<{_METER_CELLS}}] {reading.level_db:4.0f} dB",
    ]
    words = [state.preset.name + ("*" if state.edits else ""), *_flags(state)]
    lines = ["  ".join([f"{note:<4}", *meters[dropped:], *words]) for dropped in range(3)]
    return next((line for line in lines if cell_len(line) <= width), lines[-1])


def _flags(state: State) -> list[str]:
    flags = {
        f"REC {clock(state.recorded_s)}": state.recording,
        "BYPASS": state.bypass,
        "SUSTAIN": state.settings.sustain,
        "HOLD": state.hold,
        "LOCK": state.lock,
        f"transpose {state.settings.transpose:+d}": state.settings.transpose,
        "NO MIDI": state.port_problem,
        f"next: {state.setlist.next_name or '(end)'}": state.setlist.names,
        f"dropouts: {state.dropouts}": state.dropouts,
    }
    return [text for text, is_shown in flags.items() if is_shown]


def _place(setlist: SetList) -> str:
    coming = f"Next: {setlist.next_name}." if setlist.next_name else "This is the last."
    return f"Set list: {setlist.place}. {coming}"


@asynccontextmanager
async def status_line(session: Session) -> AsyncIterator[None]:
    """A pipe or a log file gets the notices alone."""
    screen, printer = _Screen(), Printer()

    def say_place(setlist: SetList) -> None:
        if setlist.names:
            printer.queue(screen.say, _place(setlist))

    def on_change(change: Change) -> None:
        if change.after.status is not change.before.status:
            printer.queue(screen.say, change.after.status.text)
        if change.after.setlist != change.before.setlist:
            say_place(change.after.setlist)

    async def redraw() -> None:
        while screen.is_terminal:
            state = session.state
            lost = state.input_problem and f"NO INPUT: {state.input_problem}"
            printer.queue(screen.show, describe(state, _width()) if state.input else lost)
            await printer.drained()
            await asyncio.sleep(_REDRAW_S)

    unsubscribe = session.changes.subscribe(on_change)
    redrawing = asyncio.create_task(redraw())
    async with printer:
        try:
            say_place(session.state.setlist)
            yield
        finally:
            unsubscribe()
            redrawing.cancel()
            printer.queue(screen.show, "")


def _width() -> int:
    return shutil.get_terminal_size().columns - 1  # A full line would wrap.


class _Screen:
    """It draws with carriage returns and spaces, which every terminal understands."""

    def __init__(self) -> None:
        self.is_terminal = sys.stdout.isatty()
        self._shown = ""
        self._last_said = ""

    def show(self, line: str) -> None:
        if line != self._shown:
            self._shown = line
            print(f"\r{set_cell_size(printable(line), _width())}\r", end="", flush=True)

    def say(self, text: str) -> None:
        if text != self._last_said:  # A fader on a wrong address would fill the screen.
            self._last_said = text
            self.show("")
            say(text)
