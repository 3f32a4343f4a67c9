"""`pitchwire devices`."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..devices.audio_inputs import choose_input, input_devices
from ..devices.midi_ports import MidiApi, input_names, output_names
from ..errors import UserError
from .terminal import say


def devices() -> None:
    """List the audio inputs and the MIDI ports.

    \b
    Example, to find a name and then use part of it:
      pitchwire devices
      pitchwire run --input scarlett
    """
    sections: dict[str, Callable[[], Iterator[str]]] = {
        "Audio inputs (--input takes part of a name; * is the default):": _inputs,
        "MIDI ports (--midi-out takes part of a name):": lambda: _ports(output_names(), "send to"),
        "MIDI inputs (--midi-in takes part of a name):": lambda: _ports(input_names(), "listen to"),
    }
    for heading, list_lines in sections.items():
        try:
            with _drivers_hushed():
                lines = list(list_lines())
        except UserError as error:
            lines = [f"  {error}"]
        say(heading, *lines)


def _inputs() -> Iterator[str]:
    found = input_devices()
    default = choose_input(found, None)
    for device in found:
        channels = "1 channel" if device.channels == 1 else f"{device.channels} channels"
        yield (
            f"{'*' if device == default else ' '} {device.name}  ({device.system}, {channels}, "
            f"{device.rate_hz:,} Hz, {1000 * device.latency_s:.1f} ms)"
        )


def _ports(found: dict[MidiApi, list[str]], use: str) -> Iterator[str]:
    for api, names in found.items():
        yield from (f"  {name}  ({api})" for name in names)
        if not names:
            yield f"  {api} works, and has no port to {use}."


@contextmanager
def _drivers_hushed() -> Iterator[None]:
    """ALSA and JACK print their own complaints, which read like a crash."""
    kept, nowhere = os.dup(2), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 2)
    try:
        yield
    finally:
        os.dup2(kept, 2)
        os.close(kept)
        os.close(nowhere)
