"""Time notes and preset changes on JACK, at rest and with the panel open under a flood of OSC.

    python -m benchmarks.osc_load [--rounds 3]

Each round starts `pitchwire run` twice: with no panel and no flood, and then with the panel open in
headless Chromium while another process moves three velocity faders. Each of those messages changes
the engine's settings, and none should change which notes are played.

- Block to port: pitchwire's own clock, from the start of the audio callback that decides a note to
  the return of the call that hands it to the MIDI system. The median of the last 50 notes.
- Sound to client: from a tone's first sample to its note-on at another JACK client, in JACK's time.
- Preset: from sending /pitchwire/preset until that client reads the new preset's bend range. This
  includes the wait for the next block, and JACK's period for delivering MIDI.

The targets: 10 ms for a preset change, and 1 ms for what the flood adds to a note.
"""

import argparse
import difflib
import itertools
import multiprocessing
import random
import re
import shutil
import socket
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import psutil
from pythonosc.osc_message_builder import build_msg

from pitchwire.bridge.presets import PresetLibrary
from pitchwire.engine.settings import Settings
from tests.support import jack_rig, live_run, sounds  # type: ignore[import-not-found]

from . import stage

RATE_HZ, NOTE_S, REST_S = 48_000, 0.15, 0.1
MELODY = [57, 64, 60, 69, 62, 72, 65, 55, 67, 59] * 5
FADERS = ("velocity_curve", "velocity_min", "soft_db")
BEND_RANGES = (3, 5)
PRESET_CHANGES = 40
_PRESET_PATIENCE_S = 0.5  # After that, its bend range was in a cycle that the receiver missed.


class Outcome(NamedTuple):
    lost: int
    extra: int
    dropouts: int
    block_to_port_ms: float
    sound_to_client_ms: float
    presets_ms: list[float]
    flood_per_s: float
    unread: int  # Packets that the system threw away because pitchwire fell behind.


def flood(port: int, per_s: int, sent: Any) -> None:
    """A burst every millisecond, which makes up for any time that this process has lost."""
    moves = itertools.product(range(100), FADERS)
    packets = itertools.cycle(
        [build_msg(f"/pitchwire/fader/{name}", step / 200).dgram for step, name in moves]
    )
    start_s = time.perf_counter()
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        while True:
            while sent.value < (time.perf_counter() - start_s) * per_s:
                udp.sendto(next(packets), ("127.0.0.1", port))
                sent.value += 1
            time.sleep(0.001)


@contextmanager
def flooding(port: int, per_s: int) -> Iterator[Any]:
    spawn = multiprocessing.get_context("spawn")
    sent = spawn.RawValue("q")
    process = spawn.Process(target=flood, args=(port, per_s, sent), daemon=True)
    process.start()
    try:
        live_run.wait_for(lambda: sent.value)
        yield sent
    finally:
        process.terminate()
        process.join()


@contextmanager
def open_panel(run: Any) -> Iterator[None]:
    url, port = re.findall(r"panel is at (http://[\w.]+:(\d+)\S*)", run.output)[0]
    flags = ["--headless", "--no-sandbox", "--window-size=1280,800", "--remote-debugging-port=0"]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"]
    flags += ["--no-proxy-server", "--disable-background-networking"]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = ["chromium", *flags, f"--user-data-dir={profile}", url]
        browser = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

        def is_connected() -> bool:
            links = psutil.Process(run.process.pid).net_connections("tcp")
            return any(each.raddr and each.laddr.port == int(port) for each in links)

        try:
            live_run.wait_for(is_connected, 60)
            time.sleep(5)  # The browser's own start is no part of the load.
            yield
            if not is_connected():
                raise SystemExit("The panel did not stay open.")
        finally:
            live_run.stop_process(browser)


def time_presets(rig: Any, run: Any) -> list[float]:
    delays_ms, chance = [], random.Random(0)
    for bend_range in BEND_RANGES * (PRESET_CHANGES // 2):
        since, start_s = len(rig.midi), time.perf_counter()
        run.osc.send("/preset", f"bend {bend_range}")
        time.sleep(chance.uniform(0.05, 0.06))  # At any phase of JACK's cycle.
        wanted = bytes([0xB0, 6, bend_range])
        if wanted not in rig.messages[since:]:
            time.sleep(_PRESET_PATIENCE_S)
        log = zip(rig.midi_times_s[since:], rig.messages[since:], strict=False)
        seen_s = next((at_s for at_s, each in log if each == wanted), None)
        if seen_s:
            delays_ms.append(1000 * (seen_s - start_s))
    return delays_ms


def unread_packets(port: int) -> int:
    rows = map(str.split, Path("/proc/net/udp").read_text().splitlines())
    return next(int(row[-1]) for row in rows if row[1].endswith(f":{port:04X}"))


def measure(period: int, per_s: int) -> Outcome:
    flags = ["--fresh", "--input", "system", "--midi-api", "jack"]
    flags += ["--panel-port", "0"] if per_s else ["--no-panel"]
    audio = sounds.phrase(MELODY, RATE_HZ, note_s=NOTE_S, rest_s=REST_S)
    with ExitStack() as stack:
        rig = stack.enter_context(jack_rig.JackRig(RATE_HZ, period, sync=False))
        run = stack.enter_context(live_run.LiveRun(*flags, environment=rig.environment))
        run.wait_until_listening()
        rig.connect_midi()
        rig.connect_audio()
        with ExitStack() as load:
            sent = multiprocessing.RawValue("q")
            if per_s:
                load.enter_context(open_panel(run))
                sent = load.enter_context(flooding(run.osc.server_port, per_s))
            start_s, sent_before = time.perf_counter(), sent.value
            rig.play(audio)
            time.sleep(len(audio) / RATE_HZ + 0.3)
            rig.wait_until_played()
            flood_per_s = (sent.value - sent_before) / (time.perf_counter() - start_s)
            notes = [(frame, each[1]) for frame, each in rig.midi if live_run.notes_on([each])]
            presets_ms = time_presets(rig, run)
            unread = unread_packets(run.osc.server_port)
        run.process.terminate()
        run.wait_for_exit()

    delays_ms = []
    matcher = difflib.SequenceMatcher(None, MELODY, [note for _, note in notes], autojunk=False)
    for played, heard, length in matcher.get_matching_blocks():
        for step in range(length):
            onset = round((REST_S + (played + step) * (NOTE_S + REST_S)) * RATE_HZ)
            onset_frame = rig.block_frames[onset // period] + onset % period
            delays_ms.append(1000 * (notes[heard + step][0] - onset_frame) / RATE_HZ)
    dropouts, to_port_ms = re.findall(r"Dropouts: (\d+).*port: ([\d.]+) ms", run.output)[0]
    counts = len(MELODY) - len(delays_ms), len(notes) - len(delays_ms), int(dropouts)
    medians_ms = float(to_port_ms), statistics.median(delays_ms)
    return Outcome(*counts, *medians_ms, presets_ms, flood_per_s, unread)


def report(name: str, outcome: Outcome) -> None:
    presets_ms = sorted(outcome.presets_ms)
    print(
        f"{name:7}{outcome.flood_per_s:6.0f}{outcome.unread:8}{outcome.lost:6}{outcome.extra:7}"
        f"{outcome.dropouts:10}{outcome.block_to_port_ms:15.2f}{outcome.sound_to_client_ms:17.1f}"
        f"{statistics.median(presets_ms):16.1f}{presets_ms[-1]:7.1f}",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--period", type=int, default=128, help="JACK's, in samples at 48 kHz")
    parser.add_argument("--rate", type=int, default=5000, help="OSC messages a second")
    options = parser.parse_args()
    if not (shutil.which("jackd") and shutil.which("chromium")):
        parser.error("jackd and chromium must be installed")

    stage.begin(sync=False, period=options.period)
    rounds = []
    with stage.own_home():
        for each in BEND_RANGES:
            PresetLibrary().save(f"bend {each}", Settings(midi_mode="bend", bend_range=each))
        print("        OSC/s  unread  lost  extra  dropouts  block to port", end="")
        print("  sound to client  preset: median  worst (ms)")
        for _ in range(options.rounds):
            report("rest", rest := measure(options.period, 0))
            report("loaded", loaded := measure(options.period, options.rate))
            rounds.append((rest, loaded))
    print(f"Notes lost under load: {sum(b.lost for _, b in rounds)} of {len(rounds) * len(MELODY)}")
    to_port_ms = statistics.median(b.block_to_port_ms - a.block_to_port_ms for a, b in rounds)
    in_all_ms = statistics.median(b.sound_to_client_ms - a.sound_to_client_ms for a, b in rounds)
    print(f"Added at the median: {to_port_ms:.2f} ms to the port, {in_all_ms:.2f} ms to a client")
    for name, outcomes in zip(("at rest", "under load"), zip(*rounds, strict=True), strict=True):
        presets_ms = [each for outcome in outcomes for each in outcome.presets_ms]
        missed = len(rounds) * PRESET_CHANGES - len(presets_ms)
        print(f"A preset change {name}, in ms: {stage.spread(presets_ms)}; {missed} not seen")


if __name__ == "__main__":
    main()
