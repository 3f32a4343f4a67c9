"""The sound cards of ALSA and Windows, against a stand-in for sounddevice."""

import sys
from types import SimpleNamespace

import numpy as np
import pytest

from pitchwire.bridge.devices.audio_inputs import choose_input, input_devices
from pitchwire.bridge.live.audio_in.sources import DeviceSource

SCARLETT = "Analogue 1 + 2 (Focusrite USB Audio)"
WINDOWS = [
    ("MME", SCARLETT[:31], 0.09),
    ("Windows DirectSound", SCARLETT, 0.12),
    ("Windows WASAPI", SCARLETT, 0.003),
    ("Windows WDM-KS", "Analogue 1 + 2 (wc4800_8210)", 0.001),
]


class PortAudioError(Exception):
    pass


class FakeStream:
    """It takes the card's own count of channels only, and plays one block."""

    latency, active = 0.003, True

    def __init__(self, *, channels, callback, **_):
        if channels != 4:
            raise PortAudioError("Invalid number of channels")
        self._callback = callback

    def start(self):
        block = np.tile(np.arange(4, dtype=np.float32), (64, 1))
        self._callback(block.tobytes(), 64, None, SimpleNamespace(input_overflow=False))

    def close(self):
        pass


def have(cards, monkeypatch):
    devices = [
        {"index": index, "hostapi": index, "name": name, "default_low_input_latency": latency_s}
        | {"max_input_channels": 4, "default_samplerate": 48_000.0}
        for index, (_, name, latency_s) in enumerate(cards)
    ]
    fake = SimpleNamespace(
        query_hostapis=lambda: [{"name": system} for system, _, _ in cards],
        query_devices=lambda: devices,
        default=SimpleNamespace(device=(0, 0)),
        RawInputStream=FakeStream,
        PortAudioError=PortAudioError,
    )
    monkeypatch.setitem(sys.modules, "sounddevice", fake)


@pytest.mark.parametrize("wanted", [None, "focusrite", "analogue"])
def test_windows_gets_the_quickest_system_that_shares_the_card(wanted, monkeypatch):
    have(WINDOWS, monkeypatch)
    assert choose_input(input_devices(), wanted).system == "Windows WASAPI"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("Scarlett: USB Audio (hw:1,0)", "Scarlett: USB Audio (hw:2,0)"),
        ("Microphone (Scarlett)", "Microphone (2- Scarlett)"),
    ],
)
def test_a_card_is_found_again_after_a_replug(before, after, monkeypatch):
    have([("any", "Laptop (hw:1,0)", 0.01), ("any", after, 0.01)], monkeypatch)
    assert choose_input(input_devices(), before).name == after


def test_a_card_that_opens_only_whole_gives_the_channel_asked_for(monkeypatch):
    have(WINDOWS, monkeypatch)
    blocks = []
    DeviceSource(channel=2).find().play(lambda block, _: blocks.append(block), None, print)
    assert blocks[0].tolist() == [1] * 64
