"""The sound cards of ALSA and Windows, against a stand-in for sounddevice."""

import os
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from pitchwire.bridge.devices import audio_inputs
from pitchwire.bridge.devices.audio_inputs import audio_input_names, choose_input, find_input
from pitchwire.bridge.errors import UserError
from pitchwire.bridge.live.audio_in.dropouts import DropoutClock
from pitchwire.bridge.live.audio_in.sources import DeviceSource
from tests.support.command import pitchwire

SCARLETT = "Analogue 1 + 2 (Focusrite USB Audio)"
ASIO = "Focusrite USB ASIO"
WINDOWS = [
    ("MME", "Microsoft Sound Mapper - Input", 0.09),
    ("MME", SCARLETT[:31], 0.09),
    ("Windows DirectSound", SCARLETT, 0.12),
    ("Windows WASAPI", SCARLETT, 0.003),
    ("Windows WDM-KS", "Analogue 1 + 2 (wc4800_8210)", 0.001),
    ("ASIO", ASIO, 0.002),
]


class PortAudioError(Exception):
    pass


class FakeStream:
    """It takes the card's own count of channels only, and plays one block."""

    latency, active = 0.03, True

    def __init__(self, *, channels, callback, extra_settings, **_):
        FakeStream.settings = extra_settings
        if channels != 4:
            raise PortAudioError("Invalid number of channels")
        self._callback = callback

    def start(self):
        block = np.tile(np.arange(4, dtype=np.float32), (64, 1))
        self._callback(block.tobytes(), 64, None, SimpleNamespace(input_overflow=False))

    def close(self):
        pass


def have(cards, monkeypatch):
    monkeypatch.setenv("SD_ENABLE_ASIO", "")  # So that it is gone again after the test.
    monkeypatch.setattr(audio_inputs, "asio_drivers", lambda: [ASIO])
    devices = [
        {"index": index, "hostapi": index, "name": name, "default_low_input_latency": latency_s}
        | {"max_input_channels": 4, "default_samplerate": 48_000.0}
        for index, (_, name, latency_s) in enumerate(cards)
    ]
    fake = SimpleNamespace(
        query_hostapis=lambda: [
            {"name": card[0], "default_input_device": index} for index, card in enumerate(cards)
        ],
        query_devices=lambda: [
            each for each in devices if each["name"] != ASIO or os.environ["SD_ENABLE_ASIO"]
        ],
        WasapiSettings=dict,
        default=SimpleNamespace(device=(0, 0)),
        RawInputStream=FakeStream,
        PortAudioError=PortAudioError,
    )
    monkeypatch.setitem(sys.modules, "sounddevice", fake)


@pytest.mark.parametrize("wanted", [None, "focusrite", "analogue"])
def test_windows_gets_the_quickest_system_that_shares_the_card(wanted, monkeypatch):
    have(WINDOWS, monkeypatch)
    assert choose_input(wanted)[1:3] == (SCARLETT, "Windows WASAPI")
    assert find_input(wanted or SCARLETT, audio_input_names()) == SCARLETT
    assert not os.environ["SD_ENABLE_ASIO"]


@pytest.mark.parametrize(
    ("typed", "name", "settings"),
    [
        ("asio:", f"ASIO: {ASIO}", None),
        (" Asio : focus", f"ASIO: {ASIO}", None),
        ("exclusive:", f"Exclusive: {SCARLETT}", {"exclusive": True}),
        ("EXCLUSIVE:focusrite", f"Exclusive: {SCARLETT}", {"exclusive": True}),
    ],
)
def test_asio_and_exclusive_mode_are_chosen_by_name(typed, name, settings, monkeypatch):
    have(WINDOWS, monkeypatch)
    assert find_input(typed, audio_input_names()) == name
    for wanted in (typed, name):
        stream = DeviceSource(wanted).find()
        stream.play(lambda *_: False, None, print)
        assert (stream.name, FakeStream.settings) == (name, settings)


@pytest.mark.parametrize(
    ("typed", "error"), [("asio:", "No ASIO driver"), ("exclusive:", "No input for exclusive")]
)
def test_neither_gives_way_to_a_shared_input_in_silence(typed, error, monkeypatch):
    have(WINDOWS[:2], monkeypatch)
    with pytest.raises(UserError, match=error):
        choose_input(typed)


def test_the_list_has_a_stream_s_own_latency_and_takes_no_card(monkeypatch):
    have(WINDOWS, monkeypatch)
    lines = pitchwire("devices").out.splitlines()
    assert f"* {SCARLETT}  (Windows WASAPI, 4 channels, 48,000 Hz, 30.0 ms)" in lines
    assert f"  ASIO: {ASIO}  (may shut other programs out)" in lines
    assert not (FakeStream.settings or os.environ["SD_ENABLE_ASIO"])


@pytest.mark.parametrize("card_speed", [0.9995, 1, 1.0005])
def test_the_clock_finds_each_loss_once_and_takes_no_delay_for_one(card_speed):
    """Ten minutes of 10 ms blocks through a buffer of 30 ms. A late one holds the next ones up."""
    random = np.random.default_rng(0)
    lost_s = np.zeros(60_000)
    lost_s[[500, 20_000, 20_100, 59_000]] = 0.5, 0.04, 2, 0.1
    recorded_s = np.cumsum(0.01 / card_speed + lost_s)
    delays_s = random.choice([0.0005, 0.004, 0.028], len(lost_s), p=[0.8, 0.19, 0.01])
    arrivals_s = np.maximum.accumulate(recorded_s + delays_s).tolist()
    clock = DropoutClock(48_000)
    found = [clock.follows_dropout(480, now_s, 0.03) for now_s in arrivals_s]
    assert np.flatnonzero(found).tolist() == np.flatnonzero(lost_s).tolist()


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("Scarlett: USB Audio (hw:1,0)", "Scarlett: USB Audio (hw:2,0)"),
        ("Microphone (Scarlett)", "Microphone (2- Scarlett)"),
    ],
)
def test_a_card_is_found_again_after_a_replug(before, after, monkeypatch):
    have([("any", "Laptop (hw:1,0)", 0.01), ("any", after, 0.01)], monkeypatch)
    assert choose_input(before).name == after


def test_a_card_that_opens_only_whole_gives_the_channel_asked_for(monkeypatch):
    have(WINDOWS, monkeypatch)
    blocks = []
    DeviceSource(channel=2).find().play(lambda block, _: blocks.append(block), None, print)
    assert blocks[0].tolist() == [1] * 64
