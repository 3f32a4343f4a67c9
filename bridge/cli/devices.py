"""`pitchwire devices`."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..devices.audio_inputs import WASAPI, InputDevice, audio_input_names, choose_input
from ..devices.audio_streams import open_stream
from ..devices.exclusive_inputs import EXCLUSIVE, split_prefix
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
    default = choose_input(None)
    for name in audio_input_names():
        if prefix := split_prefix(name)[0]:  # Opening it to measure it could silence the DAW.
            yield f"  {name}  ({'shuts' if prefix == EXCLUSIVE else 'may shut'} other programs out)"
            continue
        device = choose_input(name)
        channels = "1 channel" if device.channels == 1 else f"{device.channels} channels"
        yield (
            f"{'*' if device == default else ' '} {device.name}  ({device.system}, {channels}, "
            f"{device.rate_hz:,} Hz, {_latency(device)})"
        )


def _latency(device: InputDevice) -> str:
    """WASAPI lists the latency of exclusive mode, and only a stream knows its own."""
    latency_s = device.latency_s
    if device.system == WASAPI:
        try:
            stream, latency_s = open_stream(device, 1, None, lambda *_: None)
        except UserError:
            return "does not open"
        stream.close()
    return f"{1000 * latency_s:.1f} ms"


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
