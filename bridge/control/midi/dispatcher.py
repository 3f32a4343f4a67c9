"""What a program change or a CC at the MIDI input does to the session."""

import os
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import mido

from ....engine.midi.messages import MPE_BRIGHTNESS_CC, SWITCH_ON_FROM
from ....engine.parameter import ParameterError
from ....engine.settings import PARAMETERS, Settings
from ...errors import UserError
from ...folders import config_folder
from ...live.session import Session
from ..actions import ACTIONS, SWITCHES
from .control_map import TOGGLES, ControlMap, read_control_map

_ORIGIN = "MIDI input"


@asynccontextmanager
async def midi_control(session: Session) -> AsyncIterator[None]:
    path, control_map = config_folder() / "midi-map.toml", ControlMap()
    try:
        if os.path.lexists(path):
            control_map = read_control_map(path)
    except UserError as error:
        session.warn(f"Using the default MIDI map. {error}")
    with session.midi_received.subscribed(_MidiDispatcher(session, control_map).dispatch):
        yield


class _MidiDispatcher:
    def __init__(self, session: Session, control_map: ControlMap) -> None:
        self._session = session
        self._map = control_map
        self._values: dict[int, int] = {}

    def dispatch(self, data: bytes) -> None:
        """`data` is a program change or a CC."""
        try:
            message = mido.Message.from_bytes(data)
        except ValueError:  # JACK passes on any bytes.
            return
        if self._map.channel not in (None, message.channel + 1):
            return
        try:
            if message.type == "program_change":
                self._session.choose_preset(message.program, _ORIGIN)
            elif message.control not in _expression_ccs(self._session.state.settings):
                self._control(message.control, message.value)
        except (UserError, ParameterError) as error:
            self._session.warn(f"Kept the current settings. {error}")

    def _control(self, number: int, value: int) -> None:
        session, before = self._session, self._values.get(number, 0)
        self._values[number] = value
        # Some switches send 127 at each press and nothing between. A swept pedal acts once.
        is_pressed = value >= SWITCH_ON_FROM and (before < SWITCH_ON_FROM or before == value == 127)
        name = self._map.targets.get(number, "")
        if switch := SWITCHES.get(name):
            switch.set(session, value >= SWITCH_ON_FROM, _ORIGIN)
        elif parameter := PARAMETERS.get(name):
            session.set_parameters({name: parameter.from_fader(value / 127)}, _ORIGIN)
        elif is_pressed and (action := ACTIONS.get(name) or TOGGLES.get(name)):
            action.press(session, _ORIGIN)


def _expression_ccs(settings: Settings) -> tuple[int, int]:
    """These are never obeyed: a DAW may play them back long after it recorded them."""
    is_mpe = settings.midi_mode == "mpe"
    return settings.loudness_cc, MPE_BRIGHTNESS_CC if is_mpe else settings.brightness_cc
