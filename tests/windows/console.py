"""The installed pitchwire.exe in a console of its own, which a test reads, types in and closes."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from ctypes import c_void_p, cast, windll
from pathlib import Path

import psutil
import pywintypes
import win32api
import win32con
import win32console
import win32event
import win32file
import win32process

from pitchwire.bridge.devices.rtmidi_client import BINDING
from tests.support.live_run import wait_for

PITCHWIRE = Path(sys.executable).with_name("pitchwire.exe")
PATIENCE_S = 300  # Wine is slow to start a Python, perhaps on a busy computer.
_CLOSING_MS = 5000
_SENT = "midi.txt"


def midi_stand_in(folder):
    """The environment in which pitchwire sends its MIDI to a file in this folder."""
    shutil.copy(Path(__file__).with_name("midi_stand_in.py"), folder / f"{BINDING}.py")
    (folder / _SENT).touch()
    return {"PYTHONPATH": str(folder), "MIDI_STAND_IN": str(folder / _SENT)}


def program_of(process):
    """Under Wine, psutil cannot tell a process's name."""
    return Path(process.cmdline()[0]).name


def kill(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):  # It has gone with another.
            process.kill()


def output_of(folder, *arguments, status=0, **options):
    with Console(folder, *arguments, **options) as console:
        assert console.process.wait(PATIENCE_S) == status
        return console.text


class Console:
    """Use it in a `with` block. As in a terminal, the console outlives the command."""

    def __init__(self, folder, *arguments, program=PITCHWIRE, has_midi_port=True):
        self._midi = folder / _SENT
        self.process = subprocess.Popen(
            [program, *map(str, arguments)],
            env=os.environ | (midi_stand_in(folder) if has_midi_port else {}),
            cwd=folder,
            creationflags=subprocess.CREATE_NO_WINDOW,
        )
        win32console.FreeConsole()
        wait_for(self._attach)
        self._on_ctrl_c = signal.signal(signal.SIGINT, lambda *_: None)

    def __enter__(self):
        return self

    def __exit__(self, error_type, *_):
        if error_type:
            print(self.text)
        kill(self.family())
        win32console.FreeConsole()
        signal.signal(signal.SIGINT, self._on_ctrl_c)

    @property
    def text(self):
        """The screen. A line that wraps is joined again."""
        screen = _open("CONOUT$")
        info = screen.GetConsoleScreenBufferInfo()
        width, rows = info["Size"].X, info["CursorPosition"].Y + 1
        cells = screen.ReadConsoleOutputCharacter(width * rows, win32console.PyCOORDType(0, 0))
        lines = (cells[start : start + width] for start in range(0, len(cells), width))
        return "".join(line.rstrip() + "\n" if line.endswith("  ") else line for line in lines)

    @property
    def messages(self):
        return [bytes.fromhex(line) for line in self._midi.read_text().split("\n")[:-1]]

    def wait_for_text(self, pattern):
        def is_over():
            time.sleep(0.1)  # Reading the screen is costly under Wine.
            return self.process.poll() is not None or re.search(pattern, self.text)

        wait_for(is_over, PATIENCE_S)
        found = re.search(pattern, self.text)
        assert found
        return found

    def family(self):
        with suppress(psutil.NoSuchProcess):
            launcher = psutil.Process(self.process.pid)
            found = [launcher, *launcher.children(recursive=True)]
            return [each for each in found if program_of(each) != "conhost.exe"]
        return []

    def type(self, letter):
        key = win32console.PyINPUT_RECORDType(win32console.KEY_EVENT)
        key.KeyDown, key.RepeatCount, key.Char = True, 1, letter
        _open("CONIN$").WriteConsoleInput([key])

    def press_ctrl_c(self):
        win32console.GenerateConsoleCtrlEvent(win32console.CTRL_C_EVENT, 0)

    def close(self, newest_first):
        """What Windows does, in an order that differs between its versions, and Wine does not."""
        attached = win32console.GetConsoleProcessList()
        ids = [each.pid for each in self.family() if each.pid in attached]
        routine = cast(windll.kernelbase.CtrlRoutine, c_void_p).value
        for each in reversed(ids) if newest_first else ids:
            with suppress(pywintypes.error):  # It has gone with another.
                process = win32api.OpenProcess(win32con.PROCESS_ALL_ACCESS, False, each)
                thread, _ = win32process.CreateRemoteThread(
                    process, None, 0, routine, win32con.CTRL_CLOSE_EVENT, 0
                )
                win32event.WaitForSingleObject(thread, _CLOSING_MS)
                win32api.TerminateProcess(process, 1)

    def _attach(self):
        with suppress(pywintypes.error):  # Until the process has got so far.
            win32console.AttachConsole(self.process.pid)
            return True
        return False


def _open(name):
    access = win32con.GENERIC_READ | win32con.GENERIC_WRITE
    sharing = win32con.FILE_SHARE_READ | win32con.FILE_SHARE_WRITE
    handle = win32file.CreateFile(name, access, sharing, None, win32con.OPEN_EXISTING, 0, None)
    return win32console.PyConsoleScreenBufferType(handle)
