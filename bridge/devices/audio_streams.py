"""Opens a sound card's input."""

import ctypes
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ..errors import UserError
from . import pipewire
from .audio_inputs import JACK, InputDevice, load_sounddevice
from .exclusive_inputs import EXCLUSIVE

_PORTAUDIO_ON_LINUX = "libportaudio.so.2"
# In samples. The period is what "low" gives there. PipeWire delivers up to 2,048 at once, if a DAW
# or a virtual machine insists.
_PIPEWIRE_PERIOD, _PIPEWIRE_BUFFER = 96, 4096
_FEWEST_PERIODS = 4  # PortAudio's own count.


def open_stream(
    device: InputDevice, channel: int, block_size: int | None, callback: Callable[..., None]
) -> tuple[Any, float]:
    """A stream that has yet to be started, and its latency in seconds."""
    sounddevice = load_sounddevice()
    # Asked for one channel, a sound server mixes both sides into it. JACK never mixes.
    fewest = 1 if device.system == JACK else min(2, device.channels)
    buffer_s = _deepen_buffer(device, block_size)
    is_exclusive = device.name.startswith(EXCLUSIVE)
    # WASAPI may refuse any count of channels but the card's own.
    for channels in dict.fromkeys([max(channel, fewest), channel, device.channels]):
        try:
            stream = sounddevice.RawInputStream(
                device=device.number,
                samplerate=device.rate_hz,
                channels=channels,
                blocksize=block_size or 0,  # 0 takes the driver's own, unbuffered.
                dtype="float32",
                latency=buffer_s or "low",
                extra_settings=sounddevice.WasapiSettings(exclusive=True) if is_exclusive else None,
                callback=callback,
            )
        except sounddevice.PortAudioError as error:
            refusal = error
        else:  # A deepened stream tells its whole buffer, which is nearly empty.
            return stream, device.latency_s if buffer_s else stream.latency
    raise did_not_open(device, refusal)


def did_not_open(device: InputDevice, error: Exception) -> UserError:
    allow = "Allow exclusive control in its Windows properties. "
    return UserError(
        f'The input "{device.name}" did not open ({error}). '
        + (allow if device.name.startswith(EXCLUSIVE) else "")
        + "Close any program that holds it, or choose another in the panel or with --input."
    )


def _deepen_buffer(device: InputDevice, block_size: int | None) -> float | None:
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
