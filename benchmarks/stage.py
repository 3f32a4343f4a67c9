"""What the benchmarks of live play share: a tune, controllers' traffic, and the run's footprint."""

import argparse
import asyncio
import compileall
import gc
import math
import os
import platform
import re
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple
from unittest.mock import patch

import aiohttp
import numpy as np
import psutil
from numpy.typing import NDArray

from pitchwire import bridge, engine
from pitchwire.bridge.kernel_cache import prepare_kernel_cache
from tests.support import sounds  # type: ignore[import-not-found]

RATE_HZ, PERIOD = 48_000, 256
TUNE = [57, 60, 64, 69, 67, 62, 65, 59]
NOTE_S, REST_S = 0.35, 0.15
_OSC_PER_S = 30


class Footprint(NamedTuple):
    cpu_s: float
    own_mb: float  # PSS, in which a page that several processes share is counted once.
    resident_mb: float  # RSS, in which it is counted in each.


def parser_of(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--sync", action="store_true", help="make JACK wait for late clients")
    return parser


def begin(sync: bool, period: int = PERIOD) -> None:
    """Say what is measured on, and keep this process from holding up the rig's own callbacks."""
    sys.setswitchinterval(0.0002)
    gc.disable()
    for package in (bridge, engine):  # As pip does, unless the install is an editable one.
        compileall.compile_dir(package.__path__[0], quiet=1)
    jack = f"JACK at {RATE_HZ:,} Hz and {period} samples{', synchronous' if sync else ''}"
    load = f"load average {os.getloadavg()[0]:.1f}"
    print(f"{os.cpu_count()} {platform.machine()} cores, {load}, {jack}.", flush=True)


def tune() -> NDArray[np.float32]:
    """It can be looped."""
    rest = sounds.silence(REST_S)
    notes = (sounds.tone(note, NOTE_S, vibrato_cents=20) for note in TUNE)
    played: NDArray[np.float32] = np.concatenate([part for each in notes for part in (rest, each)])
    played += sounds.noise(len(played) / RATE_HZ, level_db=-75)
    return played


def footprint(processes: Sequence[psutil.Process]) -> Footprint:
    cpu_s = own = resident = 0.0
    for process in processes:
        with suppress(psutil.Error):
            memory = process.memory_full_info()
            cpu_s += sum(process.cpu_times()[:2])
            own, resident = own + memory.pss, resident + memory.rss
    return Footprint(cpu_s, own / 1e6, resident / 1e6)


def family(run: Any) -> list[psutil.Process]:
    return [psutil.Process(run.process.pid), *run.children()]


def spread(values: Sequence[float]) -> str:
    if not values:
        return "none"
    median, p99, worst = np.percentile(values, [50, 99, 100])
    return f"median {median:,.1f}, p99 {p99:,.1f}, worst {worst:,.1f} ({len(values)} times)"


@contextmanager
def traffic(run: Any) -> Iterator[None]:
    """A fader that moves over OSC, and a client that asks the panel for updates as a page does."""
    is_over = threading.Event()
    url = re.findall(r"The panel is at (\S+)", run.output)[0]

    async def move_a_fader() -> None:
        while not is_over.is_set():
            run.osc.send("/fader/velocity_curve", 0.5 + 0.3 * math.sin(time.monotonic()))
            run.osc.forget()
            await asyncio.sleep(1 / _OSC_PER_S)

    async def watch() -> None:
        moving = asyncio.create_task(move_a_fader())
        async with aiohttp.ClientSession() as client, client.ws_connect(f"{url}socket") as page:
            while not is_over.is_set():
                await page.send_str("next")
                await page.receive_str()
        await moving

    thread = threading.Thread(target=asyncio.run, args=[watch()], daemon=True)
    thread.start()
    try:
        yield
        if not thread.is_alive():
            raise RuntimeError("The panel dropped its client.")
    finally:
        is_over.set()
        thread.join(5)


@contextmanager
def own_home() -> Iterator[str]:
    """A folder that takes the place of the user's settings. The compiled engine stays theirs."""
    prepare_kernel_cache()
    with tempfile.TemporaryDirectory() as folder, patch.dict(os.environ, PITCHWIRE_HOME=folder):
        yield folder
