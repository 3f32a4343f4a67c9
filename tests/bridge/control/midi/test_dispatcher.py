"""The map from program changes and CCs to commands, with a session that has no audio."""

import asyncio

import pytest

from pitchwire.bridge.control.midi.dispatcher import midi_control
from pitchwire.bridge.live.session import Session
from pitchwire.bridge.presets import PresetLibrary


@pytest.fixture
def after(home):
    """The state after these messages, given the text of the user's map."""

    def after(*messages, text=None, **settings):
        (home / "config/presets").mkdir(parents=True, exist_ok=True)
        if text:
            (home / "config/midi-map.toml").write_text(text)
        session = Session(PresetLibrary().find("default"), PresetLibrary())
        session.set_parameters(settings)

        async def send():
            async with midi_control(session):
                for message in messages:
                    session.midi_received.publish(bytes(message))

        asyncio.run(send())
        return session.state

    return after


def cc(number, *values):
    return [(0xB0, number, value) for value in values]


def test_the_default_map(after):
    state = after((0xC5, 2), *cc(105, 127), *cc(64, 127), *cc(80, 127))
    assert (state.preset.name, state.edits) == ("guitar", {"transpose": 48})
    assert state.bypass
    assert state.settings.sustain
    assert not after(*cc(64, 127), *cc(82, 127)).settings.sustain


def test_a_latching_and_a_momentary_switch_record(after):
    presses = cc(81, 127), cc(81, 127, 0), cc(89, 127, 0), cc(89, 127, 0, 127, 0)
    assert [after(*each).recording for each in presses] == [True, False, True, False]


@pytest.mark.parametrize("values", [(127, 0, 127, 0), (127, 127), (60, 70, 99, 127, 0, 90)])
def test_two_presses_of_any_kind_of_switch_are_two_steps(after, values):
    assert after(*cc(86, *values)).preset.index == 2


def test_a_broken_or_missing_preset_keeps_the_settings(after, home):
    assert "No preset has the index 32" in after((0xC0, 32)).status.text
    (home / "config/presets/bad.toml").write_text("transpos = 1")
    state = after((0xC0, 32), transpose=3)
    assert state.settings.transpose == 3
    assert 'Did you mean "transpose"?' in state.status.text


def test_a_user_changes_the_map(after):
    text = 'Channel = 1\nCC 20 = Toggle Bypass\n21 = "legato"\ncc64 = none\n'
    state = after(*cc(20, 127, 0), *cc(21, 127), *cc(64, 127), (0xC1, 2), text=text)
    assert (state.bypass, state.edits, state.preset.index) == (True, {"legato": True}, 0)
    assert not state.settings.sustain


@pytest.mark.parametrize(
    "text",
    ["cc6 = panic", "cc123 = panic", "cc200 = key", "cc9 = gat", "channel = 0", "format = 2"],
)
def test_a_wrong_map_is_reported_and_the_default_works(after, text):
    state = after(*cc(80, 127), text=text)
    assert "midi-map.toml" in state.status.text
    assert state.bypass


def test_the_ccs_that_carry_expression_are_not_obeyed(after):
    state = after(*cc(80, 127), *cc(86, 127), loudness_cc=80, brightness_cc=86)
    assert (state.bypass, state.preset.index) == (False, 0)


def test_bytes_that_are_no_midi_change_nothing(after):
    state = after(*cc(105, 200), (0xC0, 129), *cc(111, 127))
    assert (state.preset.index, state.edits) == (0, {"transpose": 12})
