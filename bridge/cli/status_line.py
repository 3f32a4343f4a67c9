"""The terminal during live play: each notice once, and under them one line that keeps changing."""

import asyncio
import shutil
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from rich.cells import set_cell_size

from ...engine.music import note_name
from ..live.session import Session
from ..live.state import Change, State
from ..takes.recorder import clock
from .printer import Printer
from .terminal import cents_scale, printable, say

_REDRAW_S = 0.066
_METER_CELLS = 12
_METER_FLOOR_DB = -72.0
_SCALE_SIDE = 5  # Cells of 10 cents each.


def describe(state: State) -> str:
    """Note, cents, level and preset, in columns that keep their places."""
    reading = state.reading
    note = note_name(state.note.number) if state.note.velocity else "--"
    needle = cents_scale(reading.cents if reading.hz else None, _SCALE_SIDE, "o")
    cents = f"{round(reading.cents):+d}" if reading.hz else ""
    lit = min(max(round(_METER_CELLS * (1 - reading.level_db / _METER_FLOOR_DB)), 0), _METER_CELLS)
    parts = [
        f"{note:<4}",
        f"{needle} {cents:>3} cents",
        f"[{'#' * lit:<{_METER_CELLS}}] {reading.level_db:4.0f} dB",
        state.preset.name + ("*" if state.edits else ""),
    ]
    if state.recording:
        parts.append(f"REC {clock(state.recorded_s)}")
    if state.bypass:
        parts.append("BYPASS")
    if state.settings.sustain:
        parts.append("SUSTAIN")
    if state.port_problem:
        parts.append("NO MIDI")
    if state.dropouts:
        parts.append(f"dropouts: {state.dropouts}")
    return "  ".join(parts)


@asynccontextmanager
async def status_line(session: Session) -> AsyncIterator[None]:
    """A pipe or a log file gets the notices alone."""
    screen, printer = _Screen(), Printer()

    def on_change(change: Change) -> None:
        if change.after.status is not change.before.status:
            printer.queue(screen.say, change.after.status.text)

    async def redraw() -> None:
        while screen.is_terminal:
            state = session.state
            lost = state.input_problem and f"NO INPUT: {state.input_problem}"
            printer.queue(screen.show, describe(state) if state.input else lost)
            await printer.drained()
            await asyncio.sleep(_REDRAW_S)

    unsubscribe = session.changes.subscribe(on_change)
    redrawing = asyncio.create_task(redraw())
    async with printer:
        try:
            yield
        finally:
            unsubscribe()
            redrawing.cancel()
            printer.queue(screen.show, "")


class _Screen:
    """It draws with carriage returns and spaces, which every terminal understands."""

    def __init__(self) -> None:
        self.is_terminal = sys.stdout.isatty()
        self._shown = ""
        self._last_said = ""

    def show(self, line: str) -> None:
        if line != self._shown:
            self._shown = line
            width = shutil.get_terminal_size().columns - 1  # A full line would wrap.
            print(f"\r{set_cell_size(printable(line), width)}\r", end="", flush=True)

    def say(self, text: str) -> None:
        if text != self._last_said:  # A fader on a wrong address would fill the screen.
            self._last_said = text
            self.show("")
            say(text)
