"""List the devices from a short-lived process: PortAudio's list is fixed once it has loaded."""

from contextlib import suppress

from ..devices.audio_inputs import input_devices
from ..devices.midi_ports import CLIENT, MidiApi, output_names
from ..errors import UserError
from .ipc.channel import Link
from .ipc.protocol import Available, Failed
from .ipc.supervisor import Supervisor


async def find_devices(api: MidiApi) -> Available:
    scout = _Scout(api)
    await scout.run()
    return scout.found


def _look(link: Link, api: MidiApi) -> None:
    inputs: list[str] = []
    outputs: list[str] = []
    with suppress(UserError):  # A system that does not work has nothing to offer.
        inputs = [device.name for device in input_devices()]
    with suppress(UserError):
        outputs = [name for names in output_names(api).values() for name in names]
    outputs = [name for name in outputs if not name.startswith(CLIENT)]
    link.send(Available(tuple(dict.fromkeys(inputs)), tuple(dict.fromkeys(outputs))))


class _Scout(Supervisor[MidiApi]):
    def __init__(self, api: MidiApi) -> None:
        super().__init__("search for devices", _look)
        self.found = Available((), ())
        self._api = api

    def _job(self) -> MidiApi:
        return self._api

    def _on_report(self, report: object) -> None:
        if isinstance(report, Available):
            self.found, self._is_finished = report, True

    def _on_fault(self, fault: Failed) -> None:
        raise UserError(fault.cause)
