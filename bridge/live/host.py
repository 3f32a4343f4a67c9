"""The host: wires the audio process, the MIDI process and the controllers to one session.

    sound card -> [audio_in: callback, engine] -> MIDI pipe -> [midi_out: MIDI port] -> DAW
                        ^ settings | reports                        ^ panic | delays, MIDI in
                  [host: session <-> services such as OSC and the terminal]

The audio has a process to itself because a busy Python thread beside an audio callback loses
notes, and because PortAudio hangs for good once its server has died. The MIDI port has one so that
the DAW keeps its connection, and hears a note-off, whatever becomes of the other two.
"""

import asyncio
import signal
from collections.abc import Coroutine, Iterable, Iterator
from contextlib import AbstractAsyncContextManager, AsyncExitStack, contextmanager
from typing import Any, TypeAlias

from ..devices.midi_ports import MidiTarget
from ..errors import UserError
from .audio_in.sources import Source
from .audio_in.supervisor import AudioInSupervisor
from .ipc.child import STOP_SIGNALS
from .midi_out.pipe import open_midi_pipe
from .midi_out.supervisor import MidiOutSupervisor
from .session import Session

# It is entered before the first sound, and left after the last note-off, in reverse order.
Service: TypeAlias = AbstractAsyncContextManager[object]


def host(
    session: Session,
    source: Source,
    midi: MidiTarget | None,
    services: Iterable[Service],
    *,
    waits: bool = False,
) -> None:
    """Play until the source ends, or a signal or `Session.stop` says stop.

    A device that is missing at the start is an error, unless it `waits` for that to appear.
    """

    async def serve() -> None:
        is_stopping = asyncio.Event()
        with stop_signals_setting(is_stopping):
            async with AsyncExitStack() as stack:
                stack.callback(session.stops.subscribe(lambda _: is_stopping.set()))
                for service in services:
                    await stack.enter_async_context(service)
                await _until(is_stopping, _start(stack, _play(session, source, midi, waits)))

    # The default loop on Windows cannot watch a socket.
    with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
        runner.run(serve())


async def _play(session: Session, source: Source, midi: MidiTarget | None, waits: bool) -> None:
    async with AsyncExitStack() as stack:
        writing, reading = (stack.enter_context(end) for end in open_midi_pipe())
        readiness, tasks = [], []
        if midi:  # The MIDI process starts first, so that it stops last.
            midi_out = MidiOutSupervisor(session, midi, reading)
            midi_out.waits = waits
            tasks.append(_start(stack, midi_out.run()))
            readiness.append(midi_out.has_started)
        audio_in = AudioInSupervisor(session, source, writing if midi else None)
        audio_in.waits = waits
        tasks.append(_start(stack, audio_in.run()))
        readiness.append(audio_in.has_found_input)

        if not waits:
            # Both are heard out, so that a user who lacks an input and MIDI learns it in one go.
            problems = await asyncio.gather(*map(_problem_before, readiness, tasks))
            if midi and midi.is_optional and problems[0]:
                session.say(f"Playing without a MIDI port. {problems[0]}")
                del problems[0], tasks[0]
            if any(problems):
                raise UserError(*filter(None, reversed(problems)))
        audio_in.allow_opening()
        ended, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        ended.pop().result()


async def _problem_before(event: asyncio.Event, task: asyncio.Task[None]) -> str | None:
    try:
        await _until(event, task)
    except UserError as error:
        return str(error)
    return None


def _start(stack: AsyncExitStack, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
    """A task that is cancelled, and waited for, when the stack is left."""
    task = asyncio.create_task(work)

    async def stop() -> None:
        task.cancel()
        await asyncio.gather(task, return_exceptions=True)

    stack.push_async_callback(stop)
    return task


async def _until(event: asyncio.Event, task: asyncio.Task[None]) -> None:
    """Wait for the event or for the task's end, and raise the task's error if it has one."""
    waiting = asyncio.create_task(event.wait())
    try:
        await asyncio.wait([waiting, task], return_when=asyncio.FIRST_COMPLETED)
    finally:
        waiting.cancel()
    if task.done():
        task.result()


@contextmanager
def stop_signals_setting(event: asyncio.Event) -> Iterator[None]:
    loop = asyncio.get_running_loop()
    before = {
        number: signal.signal(number, lambda *_: loop.call_soon_threadsafe(event.set))
        for number in STOP_SIGNALS
        # Under nohup, a closed terminal is not meant to end the program.
        if number.name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
