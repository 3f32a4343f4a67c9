"""The one session. Every controller sends it the same commands, and watches the same state."""

from ...devices.midi_ports import MidiApi
from ...presets import Preset, PresetLibrary
from ..device_scan import find_devices
from ..ipc.protocol import DeviceList
from ..state import Devices, State
from .devices import DeviceControl
from .playing import Playing
from .presets import PresetControl
from .recording import Recording


class Session(PresetControl, Playing, Recording, DeviceControl):
    """It lives in the host's loop. A command that is refused raises, and changes nothing.

    A command's `origin` comes back in its Change, so that a controller can tell its own.
    """

    def __init__(
        self, preset: Preset, library: PresetLibrary, devices: Devices | None = None
    ) -> None:
        super().__init__()
        self.state = State(preset=preset, settings=preset.settings, devices=devices or Devices())
        self._library = library

    async def list_devices(self) -> DeviceList:
        """Look afresh, which takes about a second. The answer also stands in the state."""
        found = await find_devices(MidiApi(self.state.devices.midi_api or MidiApi.AUTO))
        self._change(available=found)
        return found
