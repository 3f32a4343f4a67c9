"""List the devices from a short-lived process: PortAudio's list is fixed once it has loaded."""

from collections.abc import Callable
from contextlib import suppress

from ..devices.audio_inputs import audio_input_names
from ..devices.midi_ports import CLIENT, MidiApi, input_names, output_names
from ..errors import UserError
from .ipc.channel import IpcChannel
from .ipc.protocol import DeviceList, Failed
from .ipc.supervisor import Supervisor


async def find_devices(api: MidiApi) -> DeviceList:
    scan = _DeviceScan(api)
    await scan.run()
    return scan.found


def _check(ipc: IpcChannel, api: MidiApi) -> None:
    inputs: list[str] = []
    with suppress(UserError):  # A system that does not work has nothing to offer.
        inputs = audio_input_names()
    ports = _ports(output_names, api), _ports(input_names, api)
    ipc.send(DeviceList(tuple(inputs), *ports))


def _ports(listed: Callable[[MidiApi], dict[MidiApi, list[str]]], api: MidiApi) -> tuple[str, ...]:
    """Less pitchwire's own. On Windows a port of that name is the user's, in loopMIDI."""
    names: list[str] = []
    with suppress(UserError):
        for system, found in listed(api).items():
            names += (
                each for each in found if system is MidiApi.WINMM or not each.startswith(CLIENT)
            )
    return tuple(dict.fromkeys(names))


class _DeviceScan(Supervisor[MidiApi]):
    def __init__(self, api: MidiApi) -> None:
        super().__init__("search for devices", _check)
        self.found = DeviceList((), ())
        self._api = api

    def _job(self) -> MidiApi:
        return self._api

    def _on_report(self, report: object) -> None:
        if isinstance(report, DeviceList):
            self.found, self._is_finished = report, True

    def _on_fault(self, fault: Failed) -> None:
        raise UserError(fault.cause)
