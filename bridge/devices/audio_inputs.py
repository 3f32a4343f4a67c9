"""The sound cards that PortAudio sees."""

import ctypes
import re
import sys
from contextlib import suppress
from typing import Any, NamedTuple

from ..errors import UserError
from . import pipewire
from .names import find_by_name

JACK = "JACK Audio Connection Kit"
_PORTAUDIO_ON_LINUX = "libportaudio.so.2"
# In samples. The period is what "low" gives there. PipeWire delivers up to 2,048 at once, if a DAW
# or a virtual machine insists.
_PIPEWIRE_PERIOD, _PIPEWIRE_BUFFER = 96, 4096
_FEWEST_PERIODS = 4  # PortAudio's own count.
_EXCLUSIVE_SYSTEM = "Windows WDM-KS"  # It would take the card away from the DAW.
_MME_NAME_LENGTH = 31  # It cuts off the rest.
# A replug may change ALSA's "(hw:1,0)", and Windows' "Microphone (2- Scarlett)".
_CARD_NUMBER = re.compile(r"(?<=\(hw:)\d+|(?<=\()\d+- ")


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
    except Exception as error:  # A PortAudioError, whose class is lost with the import.
        raise UserError(f"The sound system did not start ({error}). Restart it.") from error
    return sounddevice


def input_devices() -> list[InputDevice]:
    sounddevice = load_sounddevice()
    systems = sounddevice.query_hostapis()
    devices = [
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
    devices = [device for device in devices if device.system != _EXCLUSIVE_SYSTEM]
    return [device._replace(name=_whole_name(device, devices)) for device in devices]


def choose_input(devices: list[InputDevice], wanted: str | None) -> InputDevice:
    """The device whose name holds `wanted`, or the default one."""
    if not devices:
        raise UserError(
            "There is no audio input device. Plug in a microphone or an audio interface"
            + (", or start JACK" if sys.platform == "linux" else "")
            + '. "pitchwire demo" and "pitchwire run --input FILE" need none.'
        )
    if wanted is None:
        name = next((device for device in devices if device.is_default), devices[0]).name
    else:
        name = find_by_name(wanted, (each.name for each in devices), "input device", _CARD_NUMBER)
    # Windows lists one card once for each sound system, and its default, MME, is the slowest.
    namesakes = (device for device in devices if device.name == name)
    return min(namesakes, key=lambda device: device.latency_s)


def deepen_buffer(device: InputDevice, block_size: int | None) -> float | None:
    """The latency to ask for in place of "low", on a device that is PipeWire behind ALSA.

    What does not fit the buffer there is lost without a word. More periods make room and add no
    delay, since each is read as soon as it is full.
    """
    if device.system != "ALSA" or "(hw:" in device.name or not pipewire.is_running():
        return None
    period = block_size or _PIPEWIRE_PERIOD
    count = max(_PIPEWIRE_BUFFER // period, _FEWEST_PERIODS)
    try:
        ctypes.CDLL(_PORTAUDIO_ON_LINUX).PaAlsa_SetNumPeriods(count)
    except (OSError, AttributeError):
        return None
    return (count - 1) * period / device.rate_hz


def jack_port(channel: int) -> str | None:
    """The name of a stream's port on JACK. A second pitchwire's client is "PortAudio-01"."""
    client = ctypes.c_char_p()
    with suppress(OSError, AttributeError):
        ctypes.CDLL(_PORTAUDIO_ON_LINUX).PaJack_GetClientName(ctypes.byref(client))
    return f"{client.value.decode()}:in_{channel - 1}" if client.value else None


def _whole_name(device: InputDevice, devices: list[InputDevice]) -> str:
    if device.system != "MME" or len(device.name) < _MME_NAME_LENGTH:
        return device.name
    longer = {each.name for each in devices if each.name.startswith(device.name)} - {device.name}
    return longer.pop() if len(longer) == 1 else device.name
