"""Open a page in a window of its own, or else in a tab of the usual browser."""

import html
import os
import shutil
import subprocess
import sys
import webbrowser
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ..atomic import atomic_file
from ..errors import UserError
from ..folders import cache_folder
from .log import log_path

# Only browsers that are built on Chromium open a bare window.
_ON_LINUX = (
    *("google-chrome", "chromium", "chromium-browser"),
    *("brave-browser", "microsoft-edge", "vivaldi"),
)
_ON_MACOS = ("Google Chrome", "Chromium", "Brave Browser", "Microsoft Edge", "Vivaldi")
_ON_WINDOWS = (
    "Google/Chrome/Application/chrome.exe",
    "BraveSoftware/Brave-Browser/Application/brave.exe",
    "Microsoft/Edge/Application/msedge.exe",
)
_FAILING_S = 2.0  # A browser that cannot start has exited by then.

_FAILURE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="color-scheme" content="light dark">
<title>pitchwire</title>
<body style="font: 1.1rem/1.5 system-ui; max-width: 36rem; margin: 4rem auto; padding: 1rem">
<h1>pitchwire has stopped</h1><p style="white-space: pre-line">{cause}</p><p>Its log is {log}</p>
"""


def has_screen() -> bool:
    """With none, a text browser would take the terminal."""
    has_display = any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))
    return has_display or sys.platform in ("darwin", "win32")


def open_window(url: str) -> None:
    """It may not return until the browser is closed. With no screen it does nothing."""
    if has_screen() and not any(_starts([*each, f"--app={url}"]) for each in _browsers()):
        webbrowser.open(url)


def show_failure(cause: str) -> None:
    """Without this, a click that failed would seem to have done nothing."""
    page = cache_folder() / "failure.html"
    text = _FAILURE.format(cause=html.escape(cause), log=html.escape(str(log_path())))
    with suppress(UserError):
        with atomic_file(page, overwrite=True) as file:
            file.write(text.encode(errors="replace"))
        open_window(page.as_uri())


def _browsers() -> Iterator[list[str]]:
    if sys.platform == "darwin":
        for name in _ON_MACOS:
            for folder in (Path("/Applications"), Path.home() / "Applications"):
                if (bundle := folder / f"{name}.app").is_dir():
                    yield ["/usr/bin/open", "-n", "-a", str(bundle), "--args"]
    elif sys.platform == "win32":
        folders = map(os.environ.get, ("LOCALAPPDATA", "PROGRAMFILES", "PROGRAMFILES(X86)"))
        paths = [Path(folder, name) for folder in folders if folder for name in _ON_WINDOWS]
        yield from ([str(path)] for path in paths if path.is_file())
    else:
        yield from ([path] for path in map(shutil.which, _ON_LINUX) if path)


def _starts(command: list[str]) -> bool:
    """It gets a session of its own, so that Ctrl-C here closes none of the user's tabs."""
    nowhere = subprocess.DEVNULL
    try:
        browser = subprocess.Popen(
            [*command, "--no-first-run", "--no-default-browser-check"],
            stdin=nowhere,
            stdout=nowhere,
            stderr=nowhere,
            start_new_session=True,
        )
        return browser.wait(_FAILING_S) == 0
    except subprocess.TimeoutExpired:
        return True
    except OSError:
        return False
