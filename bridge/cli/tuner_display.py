"""The tuner in a terminal."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager

from rich.console import Console
from rich.live import Live
from rich.text import Text

from ...engine.analysis.tuner import Tuner, TunerReading
from ...engine.music import note_name
from ..live.session import Session
from ..live.state import Change
from ..tasks import running
from .printer import Printer
from .terminal import cents_scale, printable, say

_REDRAW_S, _LOG_S = 0.05, 0.5
_IN_TUNE_CENTS, _NEAR_CENTS = 3, 15
_TEXT_CELLS = 44  # All of the line but its scale.


def signed(cents: float, digits: int) -> str:
    """Never minus zero."""
    return f"{cents:+z.{digits}f}"


@asynccontextmanager
async def tuner_display(session: Session) -> AsyncIterator[None]:
    """A pipe gets a plain line twice a second, while a note sounds."""
    tuner, console, printer = Tuner(), Console(), Printer()
    live = Live(console=console, auto_refresh=False, transient=True, redirect_stdout=False)

    def on_change(change: Change) -> None:
        if change.after.status is not change.before.status:
            printer.queue(console.print, Text(printable(change.after.status.text)), soft_wrap=True)

    def draw(tuning: TunerReading | None) -> None:
        if live.is_started:
            live.update(_line(tuning, console.width), refresh=True)
        elif tuning:
            console.out(f"{note_name(tuning.note):<4} {_figures(tuning)}", highlight=False)

    async def redraw() -> None:
        while True:
            state = session.state
            printer.queue(draw, tuner.read(state.settings.a4_hz) if state.input else None)
            await printer.drained()
            await asyncio.sleep(_REDRAW_S if live.is_started else _LOG_S)

    say(f"Tuning to A4 = {session.state.settings.a4_hz:g} Hz. Ctrl-C stops.")
    session.audio_reports.subscribe(lambda report: tuner.follow(report.frames))
    if console.is_terminal:
        live.start()
    async with printer, AsyncExitStack() as stack:
        stack.callback(printer.queue, live.stop)
        stack.callback(session.changes.subscribe(on_change))
        await stack.enter_async_context(running(redraw()))
        yield


def _figures(tuning: TunerReading) -> str:
    return f"{signed(tuning.cents, 1):>5} cents  {tuning.hz:7.2f} Hz"


def _line(tuning: TunerReading | None, width: int) -> Text:
    side = min(max((width - _TEXT_CELLS) // 2, 5), 50)
    if tuning is None:
        return Text(f"--   {cents_scale(None, side)}", "dim", no_wrap=True)
    off = abs(tuning.cents)
    word = "in tune" if off <= _IN_TUNE_CENTS else "flat" if tuning.cents < 0 else "sharp"
    colour = "green" if off <= _IN_TUNE_CENTS else "yellow" if off <= _NEAR_CENTS else "red"
    line = Text(no_wrap=True)
    line.append(f"{note_name(tuning.note):<4} ", "bold")
    line.append(f"{cents_scale(tuning.cents, side)} {_figures(tuning)}  ")
    line.highlight_words(["O"], f"bold reverse {colour}")
    return line.append(word, colour)
