"""What a program change or a CC at the MIDI input does to the session."""

import os
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from ....engine.midi.kinds import SWITCH_ON_FROM, channel_of, is_program_change
from ....engine.midi.messages import MPE_BRIGHTNESS_CC
from ....engine.parameter import ParameterError
from ....engine.settings import PARAMETERS, Settings
from ...errors import UserError
from ...folders import config_folder
from ...live.session import Session
from .control_map import ControlMap, read_control_map

_ORIGIN = "MIDI input"


@asynccontextmanager
async def midi_control(session: Session) -> AsyncIterator[None]:
    path, control_map = config_folder() / "midi-map.toml", ControlMap()
    try:
        if os.path.lexists(path):
            control_map = read_control_map(path)
    except UserError as error:
        session.say(f"Using the default MIDI map. {error}")
    unwatch = session.midi_received.watch(_Control(session, control_map).obey)
    try:
        yield
    finally:
        unwatch()


class _Control:
    def __init__(self, session: Session, control_map: ControlMap) -> None:
        self._session = session
        self._map = control_map
        self._values: dict[int, int] = {}

    def obey(self, message: bytes) -> None:
        if self._map.channel not in (None, channel_of(message) + 1):
            return
        try:
            if is_program_change(message):
                self._session.choose_preset(message[1], _ORIGIN)
            elif message[1] not in _expression_ccs(self._session.state.settings):
                self._control(message[1], message[2])
        except (UserError, ParameterError) as error:
            self._session.say(f"Kept the current settings. {error}")

    def _control(self, number: int, value: int) -> None:
        session, before = self._session, self._values.get(number, 0)
        self._values[number] = value
        # Some switches send 127 at each press and nothing between. A swept pedal acts once.
        is_pressed = value >= SWITCH_ON_FROM and (before < SWITCH_ON_FROM or before == value == 127)
        match self._map.targets.get(number):
            case "bypass":
                session.set_bypass(value >= SWITCH_ON_FROM, _ORIGIN)
            case "toggle_bypass" if is_pressed:
                session.set_bypass(not session.state.bypass, _ORIGIN)
            case "record":
                session.set_recording(value >= SWITCH_ON_FROM, _ORIGIN)
            case "toggle_record" if is_pressed:
                session.set_recording(not session.state.recording, _ORIGIN)
            case "capture" if is_pressed:
                session.capture(_ORIGIN)
            case "panic" if is_pressed:
                session.panic(_ORIGIN)
            case "next_preset" if is_pressed:
                session.step_preset(1, _ORIGIN)
            case "previous_preset" if is_pressed:
                session.step_preset(-1, _ORIGIN)
            case str(name) if name in PARAMETERS:
                session.set_parameters({name: PARAMETERS[name].from_fader(value / 127)}, _ORIGIN)


def _expression_ccs(settings: Settings) -> tuple[int, int]:
    """These are never obeyed: a DAW may play them back long after it recorded them."""
    is_mpe = settings.midi_mode == "mpe"
    return settings.loudness_cc, MPE_BRIGHTNESS_CC if is_mpe else settings.brightness_cc
