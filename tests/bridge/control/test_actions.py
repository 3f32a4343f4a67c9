"""Every way in does the same for each row of the table."""

import pytest

from pitchwire.bridge.cli import shortcuts
from pitchwire.bridge.control.actions import ACTIONS, SWITCHES
from pitchwire.bridge.control.midi.control_map import ControlMap
from pitchwire.bridge.control.midi.dispatcher import _MidiDispatcher
from pitchwire.bridge.control.osc.dispatcher import Dispatcher
from pitchwire.bridge.control.panel.dispatcher import dispatch
from pitchwire.bridge.live.session import Session
from pitchwire.bridge.presets import PresetLibrary


def by_osc(session, name):
    assert Dispatcher(session, print).dispatch(ACTIONS[name].osc, [1], None)


def by_midi(session, name):
    _MidiDispatcher(session, ControlMap({20: name})).dispatch(bytes([0xB0, 20, 127]))


def by_panel(session, name):
    command = [name, True] if name in SWITCHES else [name]
    dispatch(session, command, None)


def by_shortcut(session, name):
    shortcuts._dispatch(session, ACTIONS[name].shortcut)


def effect(way, name, folder):
    library, published = PresetLibrary(folder / way.__name__), []
    session = Session(library.find("default"), library)
    session.panics.subscribe(lambda _: published.append("panic"))
    session.captures.subscribe(lambda _: published.append("capture"))
    way(session, name)
    state = session.state
    switches = [switch.is_on(state) for switch in SWITCHES.values()]
    return state.preset.name, state.settings, "key" in state.status.text, *switches, *published


def by_nothing(session, name):
    pass


@pytest.mark.parametrize("name", ACTIONS)
def test_an_action_has_one_effect_from_every_side(name, tmp_path):
    ways = [by_osc, by_midi, by_panel, *[by_shortcut] * bool(ACTIONS[name].shortcut)]
    (found,) = {effect(way, name, tmp_path) for way in ways}
    assert found != effect(by_nothing, name, tmp_path)


@pytest.mark.parametrize("fields", [["osc"], ["shortcut"], ["cc", "toggle_cc"]])
def test_no_two_actions_share_an_address(fields):
    used = [getattr(action, field, None) for action in ACTIONS.values() for field in fields]
    used = list(filter(None, used))
    assert len(used) == len(set(used))
