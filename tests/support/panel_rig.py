"""The real panel on a real session, in a thread, and a real browser to look at it."""

import asyncio
import http.client
import shutil
import threading
from contextlib import AsyncExitStack, closing, contextmanager

import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright

from pitchwire.bridge.control.lan import LOCAL, Reach
from pitchwire.bridge.control.panel.access_control import AccessControl
from pitchwire.bridge.control.panel.service import panel
from pitchwire.bridge.live.ipc.protocol import AudioReport, StreamOpened
from pitchwire.bridge.live.session import Session
from pitchwire.bridge.presets import PresetLibrary
from pitchwire.engine.events import Event
from pitchwire.engine.music import hz_of
from pitchwire.engine.timebase import FRAME_S, HOP, RATE_HZ, frames_in

PATIENCE_S = 30
_FRAME = [(name, "f8") for name in ("time_s", "hz", "confidence", "level_db", "note_pitch")]
_FRAME += [("voiced", "?")]


class LoopbackLan(Reach):
    """`--lan`, on a socket that no other computer can reach."""

    is_lan = True


LAN = LoopbackLan(lan_hosts=("127.0.0.1",))


class PanelRig:
    """Use it in a `with` block. `services` makes others to run beside it, from the session."""

    def __init__(self, port=0, reach=LOCAL, services=lambda session: []):
        library = PresetLibrary()
        self.session = Session(library.find("default"), library)
        self.access = AccessControl(port, reach)
        self.url, self.port = self.access.url, self.access.socket.getsockname()[1]
        self._services = [panel(self.session, self.access), *services(self.session)]
        self._stack = AsyncExitStack()
        self._loop = asyncio.SelectorEventLoop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._frames = 0

    def __enter__(self):
        self._thread.start()
        for service in self._services:
            self.wait(self._stack.enter_async_context(service))
        return self

    def __exit__(self, *_):
        self.wait(self._stack.aclose())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def call(self, function, *arguments):
        """In the session's loop."""

        async def called():
            return function(*arguments)

        return self.wait(called())

    def get(self, path, has_token=True):
        """The status and the body."""
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, PATIENCE_S)) as connection:
            connection.request("GET", f"{path}?token={self.url.partition('#')[2] * has_token}")
            with connection.getresponse() as answer:
                return answer.status, answer.read()

    def hear(self, pitch, seconds, *messages, level_db=-20.0):
        """Report a steady pitch, as the audio process would."""
        if not self.session.state.input:
            self.call(self.session.input_opened, StreamOpened("Microphone", RATE_HZ, 0.005, 100.0))
        first, self._frames = self._frames, self._frames + frames_in(seconds)
        numbers = range(first, self._frames)
        rows = [(n * FRAME_S, hz_of(pitch), 1, level_db, pitch, True) for n in numbers]
        frames = np.array(rows, _FRAME)
        audio = np.zeros(HOP * len(frames), np.float32)
        events = [
            each._replace(sample=first * HOP)
            if isinstance(each, Event)
            else Event(first * HOP, bytes(each))
            for each in messages
        ]
        self.call(
            self.session.audio_reported,
            AudioReport(first * HOP, 0.0, audio, frames, events, [], []),
        )

    def play(self, audio):
        """Report this sound with no time passing, and no notes."""
        if not self.session.state.input:
            self.hear(60, 0.02)
        start, frames = self._frames * HOP, np.zeros(0, _FRAME)
        self._frames += len(audio) // HOP
        self.call(self.session.audio_reported, AudioReport(start, 0.0, audio, frames, [], [], []))

    @contextmanager
    def frozen(self):
        """The session's loop stands still."""
        thaw = threading.Event()
        self._loop.call_soon_threadsafe(thaw.wait)
        try:
            yield
        finally:
            thaw.set()

    def wait(self, work):
        """For a coroutine in the session's loop."""
        return asyncio.run_coroutine_threadsafe(work, self._loop).result(PATIENCE_S)


@contextmanager
def chromium():
    """The system's own. While it is open, this thread can run no other event loop."""
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    if not (path := next(found, None)):
        pytest.skip("Chromium is not installed.")
    expect.set_options(timeout=1000 * PATIENCE_S)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@contextmanager
def firefox():
    """The system's own, driven by WebDriver BiDi."""
    if not (path := shutil.which("firefox-esr") or shutil.which("firefox")):
        pytest.skip("Firefox is not installed.")
    expect.set_options(timeout=1000 * PATIENCE_S)
    with sync_playwright() as playwright:
        browser = playwright.firefox.launch(channel="moz-firefox", executable_path=path)
        yield browser
        browser.close()


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def show(page, view):
    page.get_by_role("tab", name=view).click()


def type_in(page, label, text, then="Enter"):
    field = page.get_by_label(label)
    field.fill(text)
    field.press(then)


def fits_every_width(page):
    """Neither the page nor an open dialog scrolls sideways."""
    overflow = """() => [...document.querySelectorAll("html, dialog[open], [role=tabpanel]")]
        .some((part) => part.scrollWidth > part.clientWidth)"""
    for width in (320, 390, 768, 1280):
        page.set_viewport_size({"width": width, "height": 800})
        if page.evaluate(overflow):
            return False
    return True
