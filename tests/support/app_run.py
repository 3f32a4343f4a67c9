"""`pitchwire app` in a process of its own, on a desktop whose browser only notes its windows."""

import os
import subprocess
from contextlib import ExitStack, closing

from .live_run import NO_JACK, PATIENCE_S, PITCHWIRE, Controller, stop_process, wait_for


def write_program(path, script):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return path


class Desktop(ExitStack):
    """Use it in a `with` block."""

    def __init__(self, home, environment=NO_JACK):
        super().__init__()
        self.osc = self.enter_context(closing(Controller()))
        self._home, self._windows = home, home / "windows"
        self._windows.touch()
        write_program(home / "bin/google-chrome", f'echo "$1" >> "{self._windows}"')
        path = f"{home / 'bin'}{os.pathsep}{os.environ['PATH']}"
        self._environment = {**os.environ, **environment, "PATH": path, "DISPLAY": "absent"}
        # This hides the computer's own devices. PortAudio aborts if ALSA defines none at all.
        (home / "alsa.conf").write_text("pcm.default { type hw card 31 }")
        self._environment["ALSA_CONFIG_PATH"] = str(home / "alsa.conf")
        self.callback(lambda: print(self.log))  # pytest shows it if the test has failed.

    @property
    def windows(self):
        """The address of each that has been opened."""
        return [line.removeprefix("--app=") for line in self._windows.read_text().splitlines()]

    @property
    def log(self):
        path = self._home / "cache/pitchwire.log"
        return path.read_text() if path.exists() else ""

    def click(self):
        ports = ["--panel-port", "0", "--osc-port", "0", "--osc-reply-port", str(self.osc.port)]
        process = subprocess.Popen(
            [*PITCHWIRE, "app", *ports],
            env=self._environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self.callback(stop_process, process)
        return process

    def open(self):
        """Click, and return the process and the address of the new window."""
        count, process = len(self.windows), self.click()
        return process, wait_for(lambda: self.windows[count:], PATIENCE_S)[0]

    def wait_for_log(self, words, count=1):
        wait_for(lambda: self.log.count(words) >= count, PATIENCE_S)
