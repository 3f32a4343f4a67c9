"""Go back to a remembered device once it is plugged in, from the one that stood in for it."""

import asyncio
import time
from contextlib import suppress

from ..devices.audio_inputs import find_input
from ..devices.midi_port_names import find_port
from ..devices.midi_ports import MidiApi
from ..errors import UserError
from .ipc.protocol import DeviceList
from .session import Session
from .state import State
from .state.devices import Part

_QUIET_S = 2.0  # A search takes CPU and a move takes time, so both wait for a rest this long.
_PAUSE_SHARE = 0.1  # Of the time since the start: a device that is long away was left at home.
_LONGEST_PAUSE_S = 60.0


async def reconnect(session: Session) -> None:
    """It also acts on the searches of others, such as the panel's."""
    start_s = search_at_s = time.monotonic()
    tried: set[Part] = set()  # Those that are listed, and yet may not open.
    while True:
        note_count = session.state.note_count
        await asyncio.sleep(_QUIET_S)
        if _awaited(session.state) and _is_idle(session.state, note_count):
            if (now_s := time.monotonic()) >= search_at_s:
                search_at_s = now_s + min(_PAUSE_SHARE * (now_s - start_s), _LONGEST_PAUSE_S)
                with suppress(UserError):
                    await session.list_devices()
            if (found := session.state.available) and _is_idle(session.state, note_count):
                listed = _listed(session.state, found)
                for part in listed.keys() - tried:
                    with suppress(UserError):
                        _choose(session, part, listed[part])
                tried = set(listed)


def _is_idle(state: State, note_count: int) -> bool:
    is_sounding = state.note.velocity or state.hold
    return state.note_count == note_count and not (is_sounding or state.recording)


def _awaited(state: State) -> dict[Part, str]:
    devices = state.devices
    names: dict[Part, str | None] = {
        "audio input": devices.input,
        "MIDI output": devices.midi_out,
        "MIDI input": devices.midi_in,
    }
    return {part: name for part, name in names.items() if name and part in state.passed_over}


def _listed(state: State, found: DeviceList) -> dict[Part, str]:
    """Those that are awaited and are there, by the names that they have now."""
    listed: dict[Part, str] = {}
    for part, wanted in _awaited(state).items():
        with suppress(UserError):
            if part == "audio input":
                listed[part] = find_input(wanted, found.inputs)
            elif state.port:
                names = found.outputs if part == "MIDI output" else found.midi_inputs
                listed[part] = find_port(wanted, names, MidiApi(state.port.api), was_listed=True)
    return listed


def _choose(session: Session, part: Part, name: str) -> None:
    if part == "audio input":
        session.choose_input(name, channel=session.state.devices.input_channel)
    elif part == "MIDI output":
        session.choose_output(name)
    else:
        session.choose_midi_input(name)
