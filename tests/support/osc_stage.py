"""The OSC server on real loopback sockets, with a session that has no audio."""

import asyncio
import gc
import itertools
import re
import threading
from contextlib import ExitStack

from pythonosc.osc_message_builder import build_msg

from pitchwire.bridge.control.lan import LOCAL
from pitchwire.bridge.control.osc.server import OscPorts, osc_server
from pitchwire.bridge.live.session import Session
from pitchwire.bridge.presets import PresetLibrary

from .live_run import Controller, wait_for


def packet(address, *arguments):
    return build_msg(f"/pitchwire{address}", list(arguments)).dgram


def bundle(*elements, seconds=0):
    sized = b"".join(len(each).to_bytes(4) + each for each in elements)
    return b"#bundle\0" + seconds.to_bytes(4) + b"\0\0\0\1" + sized


class Tablet(Controller):
    """Each address of 127.0.0.0/8 stands in for another device."""

    def __init__(self, host="127.0.0.1", port=0):
        super().__init__(host, port)
        self.server = None
        self.log = self._received
        self._marks = itertools.count()

    def send_packet(self, packet):
        self._socket.sendto(packet, self.server)

    @property
    def addresses(self):
        return {
            each.partition(b"\0")[0].decode().removeprefix("/pitchwire") for each in list(self.log)
        }

    def wait_to_show(self, address, *arguments):
        wait_for(lambda: self.received(address)[-1:] == [list(arguments)])

    def wait_to_hear(self, words):
        return wait_for(lambda: [t for (t,) in self.received("/state/status") if words in t])

    def settle(self):
        """Packets are obeyed in order, so the answer to this one comes after all of the others."""
        mark = f"/mark{next(self._marks)}."

        def is_answered():  # Refusals are rationed, so it may take more than one.
            self.send(mark)
            return threading.Event().wait(0.03) or mark in str(self.received("/state/status"))

        wait_for(is_answered)


class Stage(ExitStack):
    """`tablet` is on the reply port. Use it in a `with` block."""

    def __init__(self, reach=LOCAL, listen=0, reply=None, watchers=()):
        super().__init__()
        library = PresetLibrary()
        self.session = Session(library.find("default"), library)
        self.changes = []
        self.session.changes.subscribe(self.changes.append)
        self.tablet = Tablet()
        self.callback(self.tablet.close)
        service = osc_server(
            self.session, OscPorts(listen, reply or self.tablet.port, watchers), reach
        )
        self._loop = asyncio.new_event_loop()
        self._errors = []
        self._loop.set_exception_handler(lambda _, context: self._errors.append(context))
        thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        thread.start()
        self.callback(self._stop, thread)
        self._await(service.__aenter__())
        self.callback(lambda: self._await(service.__aexit__(None, None, None)))
        found = re.search(r"OSC listens on ([\d.]+):(\d+)", self.said)
        self.server = self.tablet.server = found and (found[1], int(found[2]))

    @property
    def said(self):
        changes = (each for each in list(self.changes) if each.after.status != each.before.status)
        return "\n".join(each.after.status.text for each in changes)

    def another_tablet(self, host):
        tablet = Tablet(host, self.tablet.port)
        self.callback(tablet.close)
        tablet.server = self.server
        return tablet

    def call(self, function, *arguments):
        """In the session's loop, as another controller would."""

        async def call():
            return function(*arguments)

        return self._await(call())

    def _await(self, work):
        return asyncio.run_coroutine_threadsafe(work, self._loop).result(30)

    def _stop(self, thread):
        self._loop.call_soon_threadsafe(self._loop.stop)
        thread.join()
        self._loop.close()
        gc.collect()  # A task that was left running is reported only when it is collected.
        print(self.said)  # pytest shows it if the test has failed.
        assert not self._errors, self._errors
