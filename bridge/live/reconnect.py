"""Go back to a remembered device once it is plugged in, from the one that stood in for it."""

import asyncio
from contextlib import suppress

from ..devices.audio_inputs import find_input
from ..devices.midi_port_names import find_port
from ..devices.midi_ports import MidiApi
from ..errors import UserError
from .ipc.protocol import DeviceList
from .session import Session
from .state.devices import Part

_LOOK_S = 3.0


async def reconnect(session: Session) -> None:
    """It looks only while nothing is played or recorded: a search takes CPU, and a move time."""
    tried: set[Part] = set()  # Those that are listed, and yet may not open.
    while True:
        note_count = session.state.note_count
        await asyncio.sleep(_LOOK_S)
        if not (session.state.passed_over and _is_idle(session, note_count)):
            continue
        with suppress(UserError):
            found = await session.list_devices()
            if _is_idle(session, note_count):
                listed = {part: _listed(session, part, found) for part in session.state.passed_over}
                for part, name in listed.items():
                    if name and part not in tried:
                        _choose(session, part, name)
                tried = {part for part, name in listed.items() if name}


def _is_idle(session: Session, note_count: int) -> bool:
    state = session.state
    return state.note_count == note_count and not (state.note.velocity or state.recording)


def _listed(session: Session, part: Part, found: DeviceList) -> str | None:
    devices, port = session.state.devices, session.state.port
    with suppress(UserError):
        if part == "audio input":
            return devices.input and find_input(devices.input, found.inputs)
        is_output = part == "MIDI output"
        wanted = devices.midi_out if is_output else devices.midi_in
        if wanted and port:
            names = found.outputs if is_output else found.midi_inputs
            return find_port(wanted, names, MidiApi(port.api), was_listed=True)
    return None


def _choose(session: Session, part: Part, name: str) -> None:
    if part == "audio input":
        session.choose_input(name, channel=session.state.devices.input_channel)
    elif part == "MIDI output":
        session.choose_output(name)
    else:
        session.choose_midi_input(name)
