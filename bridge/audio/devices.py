"""The sound cards that PortAudio sees."""

import sys
import threading
from typing import Any, NamedTuple

from ..errors import UserError
from ..names import find_by_name

_UNLOAD_PATIENCE_S = 0.3


class InputDevice(NamedTuple):
    number: int  # PortAudio's index. It shifts after a replug, so remember the name.
    name: str
    system: str  # Such as ALSA, Core Audio or WASAPI.
    channels: int
    rate_hz: int
    latency_s: float
    is_default: bool


def load_sounddevice() -> Any:
    """Importing it loads PortAudio and fixes the list of devices for this process."""
    try:
        import sounddevice
    except OSError as error:
        raise UserError(
            f"PortAudio, the library that reads sound cards, did not load ({error}). Install it: "
            '"sudo apt install libportaudio2" on Debian and Ubuntu, '
            '"sudo dnf install portaudio" on Fedora.'
        ) from error
    return sounddevice


def unload_sounddevice() -> None:
    """Close PortAudio and its streams, in a process that will not run its exit handlers.

    A JACK client that just vanishes gives the DAW a dropout. But closing hangs for ever if the
    server has died, so this does not wait long.
    """
    if sounddevice := sys.modules.get("sounddevice"):
        closing = threading.Thread(target=lambda: sounddevice._terminate(), daemon=True)
        closing.start()
        closing.join(_UNLOAD_PATIENCE_S)


def input_devices() -> list[InputDevice]:
    sounddevice = load_sounddevice()
    systems = sounddevice.query_hostapis()
    return [
        InputDevice(
            number=device["index"],
            name=device["name"],
            system=systems[device["hostapi"]]["name"],
            channels=device["max_input_channels"],
            rate_hz=round(device["default_samplerate"]),
            latency_s=device["default_low_input_latency"],
            is_default=device["index"] == sounddevice.default.device[0],
        )
        for device in sounddevice.query_devices()
        if device["max_input_channels"] > 0
    ]


def choose_input(devices: list[InputDevice], wanted: str | None) -> InputDevice:
    """The device whose name holds `wanted`, or the default one."""
    if not devices:
        raise UserError(
            "There is no audio input device. Plug in a microphone or an audio interface, or start "
            'JACK. "pitchwire demo" and "pitchwire run --input FILE" need none.'
        )
    if wanted is None:
        name = next((device for device in devices if device.is_default), devices[0]).name
    else:
        name = find_by_name(wanted, (device.name for device in devices), "input device")
    # Windows lists one card once for each sound system, and its default, MME, is the slowest.
    namesakes = (device for device in devices if device.name == name)
    return min(namesakes, key=lambda device: device.latency_s)
