"""List the devices from a short-lived process: PortAudio's list is fixed once it has loaded."""

from contextlib import suppress

from ..devices.audio_inputs import input_devices
from ..devices.midi_ports import CLIENT, MidiApi, output_names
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
    outputs: list[str] = []
    with suppress(UserError):  # A system that does not work has nothing to offer.
        inputs = [device.name for device in input_devices()]
    with suppress(UserError):
        outputs = [name for names in output_names(api).values() for name in names]
    outputs = [name for name in outputs if not name.startswith(CLIENT)]
    ipc.send(DeviceList(tuple(dict.fromkeys(inputs)), tuple(dict.fromkeys(outputs))))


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
