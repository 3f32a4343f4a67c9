"""The sound cards that PortAudio sees."""

import os
import re
import sys
from collections.abc import Iterable
from typing import Any, NamedTuple

from ..errors import UserError
from .exclusive_inputs import ASIO, EXCLUSIVE, asio_drivers, split_prefix, with_prefix
from .names import find_by_name

JACK, WASAPI = "JACK Audio Connection Kit", "Windows WASAPI"
_UNUSED_SYSTEM = "Windows WDM-KS"  # It would take the card away from the DAW, unasked.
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
    is_default: bool  # The computer's, or WASAPI's own where there is WASAPI.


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
    # The default on Windows is on MME, which takes 90 ms, and may have no namesake on WASAPI.
    defaults = [each["default_input_device"] for each in systems if each["name"] == WASAPI]
    default = next((each for each in defaults if each >= 0), sounddevice.default.device[0])
    devices = [
        InputDevice(
            number=device["index"],
            name=device["name"],
            system=systems[device["hostapi"]]["name"],
            channels=device["max_input_channels"],
            rate_hz=round(device["default_samplerate"]),
            latency_s=device["default_low_input_latency"],
            is_default=device["index"] == default,
        )
        for device in sounddevice.query_devices()
        if device["max_input_channels"] > 0
    ]
    devices = [device for device in devices if device.system != _UNUSED_SYSTEM]
    return [device._replace(name=_whole_name(device, devices)) for device in devices] + [
        each._replace(name=EXCLUSIVE + each.name) for each in devices if each.system == WASAPI
    ]


def audio_input_names() -> list[str]:
    """All that can be chosen."""
    names = [device.name for device in input_devices()]
    return list(dict.fromkeys(names + [ASIO + name for name in asio_drivers()]))


def find_input(wanted: str, names: Iterable[str]) -> str:
    """The one of `names` that holds `wanted`."""
    prefix, rest = split_prefix(wanted)
    kind = {"": "input device", ASIO: "ASIO driver", EXCLUSIVE: "input for exclusive mode"}[prefix]
    return prefix + find_by_name(rest, with_prefix(prefix, names), kind, _CARD_NUMBER)


def choose_input(wanted: str | None) -> InputDevice:
    """The device whose name holds `wanted`, or the default one."""
    prefix, rest = split_prefix(wanted or "")
    if prefix == ASIO:
        os.environ["SD_ENABLE_ASIO"] = "1"  # sounddevice reads it as it loads.
    devices = input_devices()
    if not devices:
        raise UserError(
            "There is no audio input device. Plug in a microphone or an audio interface"
            + (", or start JACK" if sys.platform == "linux" else "")
            + '. "pitchwire demo" and "pitchwire run --input FILE" need none.'
        )
    offered = [each for each in devices if split_prefix(each.name)[0] == prefix]
    if prefix == ASIO and not offered:
        raise UserError(
            "No ASIO driver started. Plug in its interface, and close any program that holds it."
        )
    if rest or not offered:
        name = find_input(wanted or "", (each.name for each in devices))
    else:
        name = next((device for device in offered if device.is_default), offered[0]).name
    # Windows lists one card once for each sound system.
    namesakes = (device for device in devices if device.name == name)
    return min(namesakes, key=lambda device: (device.system != WASAPI, device.latency_s))


def _whole_name(device: InputDevice, devices: list[InputDevice]) -> str:
    if device.system == "ASIO":
        return ASIO + device.name
    if device.system != "MME" or len(device.name) < _MME_NAME_LENGTH:
        return device.name
    longer = {each.name for each in devices if each.name.startswith(device.name)} - {device.name}
    return longer.pop() if len(longer) == 1 else device.name
