"""Has takes made whole in the background, and tells the player what became of each."""

import asyncio
import threading
from collections.abc import Coroutine
from contextlib import nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import UserError
from ..kernel_cache import prepare_kernel_cache
from ..live.host import stop_signals_setting
from ..live.ipc.background import in_background
from ..live.session import Session
from ..tasks import Progress
from .folder import Claim, abandoned
from .grid_file import read_song_grid
from .recording import in_thread
from .staging import discard_abandoned

NO_SOUND = "No take was saved, as no sound came in while it was recording."
_SLOW_END_S = 3.0  # A quit that takes longer would look like a hang.


def clock(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(round(seconds), 60))


def _finish_take(folder: Path, _: Progress) -> str:
    """In the background. Returns its length and its place in the song, unless it is empty."""
    prepare_kernel_cache()
    from .finishing import finish

    if not (length_s := finish(folder)):
        return ""
    with suppress(UserError):
        if grid := read_song_grid(folder):
            return f"{clock(length_s)}, from bar {grid.first_bar} at {round(grid.bpm, 2):g} BPM"
    return clock(length_s)


class Finisher:
    def __init__(self, session: Session, takes: Path) -> None:
        self._session, self._takes = session, takes
        self._is_playing = True
        self._tasks: set[asyncio.Task[None]] = set()
        self._turn = asyncio.Lock()  # Each take's process loads the engine.

    def start(self, work: Coroutine[Any, Any, None]) -> None:
        """`close` waits for it."""
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    async def recover(self) -> None:
        await in_thread(lambda: discard_abandoned(self._takes))
        for claim in await in_thread(lambda: abandoned(self._takes)):
            await self.finish(claim, "Recovered the unfinished take", if_empty="")

    async def finish(self, claim: Claim, success: str, if_empty: str = NO_SOUND) -> None:
        session = self._session
        session.takes_changed(self._takes)
        try:
            async with self._turn:
                work = partial(_finish_take, claim.folder)
                if facts := await in_background(work, gives_way=self._is_playing):
                    session.say(f'{success} "{claim.folder}" ({facts}).')
                elif if_empty:
                    session.warn(if_empty)
        except UserError as error:
            cause = str(error).rstrip(".")
            session.warn(
                f'The take "{claim.folder}" is kept, but not finished: {cause}. '
                "The next run tries again."
            )
        await in_thread(claim.release)
        session.takes_changed(self._takes)

    async def close(self) -> None:
        """Wait until every take is whole, or until the player says stop once more."""
        self._is_playing = False
        is_over = asyncio.Event()
        work = asyncio.gather(*self._tasks)
        work.add_done_callback(lambda _: is_over.set())
        notice = "Finishing the take. Ctrl-C leaves that to the next run."
        saying = asyncio.get_running_loop().call_later(_SLOW_END_S, self._session.say, notice)
        has_signals = threading.current_thread() is threading.main_thread()
        with stop_signals_setting(is_over) if has_signals else nullcontext():
            await is_over.wait()
        saying.cancel()
        work.cancel()
        await asyncio.gather(work, return_exceptions=True)
