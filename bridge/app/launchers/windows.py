"""A shortcut in the Start menu."""

import subprocess
import sys
from pathlib import Path

import pythoncom
from win32com.shell import shell, shellcon

from ...errors import UserError
from .command import ARGUMENTS, DESCRIPTION, ICONS, NAME

WHERE = "in the Start menu"


def location() -> Path:
    return Path(shell.SHGetFolderPath(0, shellcon.CSIDL_PROGRAMS, None, 0), f"{NAME}.lnk")


def create(path: Path) -> None:
    python = Path(sys.executable).with_name("pythonw.exe")  # The one that opens no console.
    if not python.is_file():
        raise UserError(f'There is no "{python}". Install pitchwire with a Python from python.org.')
    try:
        link = pythoncom.CoCreateInstance(
            shell.CLSID_ShellLink, None, pythoncom.CLSCTX_INPROC_SERVER, shell.IID_IShellLink
        )
        link.SetPath(str(python))
        link.SetArguments(subprocess.list2cmdline(ARGUMENTS))
        link.SetWorkingDirectory(str(Path.home()))
        link.SetDescription(DESCRIPTION)
        link.SetIconLocation(str(ICONS / f"{NAME}.ico"), 0)
        link.QueryInterface(pythoncom.IID_IPersistFile).Save(str(path), True)
    except pythoncom.com_error as error:
        raise OSError(error.strerror) from error


def remove(path: Path) -> None:
    path.unlink()
