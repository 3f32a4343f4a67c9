"""What incoming messages do."""

import math
import time

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from pitchwire.bridge.control.osc.packets import MAX_NESTING, MAX_PACKET_BYTES, unpack
from pitchwire.bridge.control.osc.reader import REFUSALS_PER_S
from pitchwire.bridge.errors import UserError
from pitchwire.bridge.presets import PresetLibrary
from tests.support.osc_stage import bundle, packet

PANIC = packet("/panic")


def nested(element, depth):
    return nested(bundle(element), depth - 1) if depth else element


@pytest.mark.parametrize("spell", [lambda _: "Cello", int, float])
def test_a_preset_is_chosen_by_name_or_index(tablet, session, spell):
    cello = PresetLibrary().find("cello")
    tablet.send("/preset", spell(cello.index))
    tablet.wait_to_show("/state/preset", "cello")
    assert session.state.settings == cello.settings


def test_a_tap_acts_once_and_so_does_each_bare_message(tablet, session):
    for arguments in ([1.0], [0.0], [1], [0], [True], [False], [], []):
        tablet.send("/preset/next", *arguments)
    tablet.send_packet(b"/pitchwire/preset/next\0\0,I\0\0")
    tablet.send_packet(b"/pitchwire/preset/next\0\0")
    tablet.send("/preset/previous")
    tablet.settle()
    assert session.state.preset.index == 6


def test_numbers_of_any_type_are_accepted_and_clamped(tablet, session):
    for address, sent, name, value in [
        ("/param/transpose", 6.8, "transpose", 7),
        ("/param/transpose", 2**40, "transpose", 48),
        ("/param/response", True, "response", 1),
        ("/param/gate_db", -500, "gate_db", -90),
        ("/param/legato", 1.0, "legato", True),
        ("/param/legato", False, "legato", False),
        ("/param/midi_mode", "MPE", "midi_mode", "mpe"),
        ("/param/midi_mode", 1, "midi_mode", "bend"),
        ("/param/lowest_note", "C3", "lowest_note", 48),
        ("/fader/a4_hz", 0.25, "a4_hz", 415),
        ("/fader/a4_hz", 7, "a4_hz", 490),
        ("/fader/a4_hz", False, "a4_hz", 390),
    ]:
        tablet.send(address, sent)
        tablet.settle()
        assert getattr(session.state.settings, name) == value


@pytest.mark.parametrize(
    "message",
    [
        ("/preset", "kazoo"),
        ("/preset", math.nan),
        ("/preset",),
        ("/preset/save", "name"),
        ("/panic", b"blob"),
        ("/bypass",),
        ("/param/gate_db", math.nan),
        ("/param/gate_db", "-30"),
        ("/param/gate_db", -30, -20),
        ("/param/scale", "kazoo"),
        ("/param/lowest_note", 108),
        ("/fader/response", math.inf),
        ("/param/nothing", 1),
        ("/*",),
    ],
)
def test_a_wrong_message_is_reported_and_changes_nothing(tablet, session, message):
    before = session.state
    tablet.send(*message)
    tablet.wait_to_hear(f"Ignored OSC /pitchwire{message[0]}. ")
    after = session.state
    assert (after.preset, after.settings, after.bypass) == (before.preset, before.settings, False)


def test_a_wrong_address_gets_a_hint(tablet):
    tablet.send("/param/gate", 1)
    assert tablet.wait_to_hear('Did you mean "/param/gate_db"?')
    tablet.send_packet(b"/fader1\0,\0\0\0")
    assert tablet.wait_to_hear("Addresses begin with /pitchwire/")


def test_a_path_is_no_preset(tablet, session, tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text("format = 1\ntranspose = 3\n")
    tablet.send("/preset", str(path))
    tablet.wait_to_hear("There is no preset")
    assert session.state.preset.name == "default"


def test_a_stuck_save_button_makes_one_file_a_second(tablet, session):
    start_s = time.monotonic()
    tablet.send_packet(bundle(packet("/param/transpose", 5), *[packet("/preset/save")] * 10))
    tablet.settle()
    assert 1 <= len(list(session.preset_folder.iterdir())) <= 1 + time.monotonic() - start_s
    assert PresetLibrary().find("my default").settings.transpose == 5


def test_bundles_act_at_once_and_in_written_order_whatever_their_date(tablet, session):
    in_an_hour = round(time.time()) + 2_208_988_800 + 3600
    first = bundle(packet("/param/gain_db", 9), packet("/preset", "cello"), seconds=in_an_hour)
    tablet.send_packet(bundle(first, nested(packet("/param/transpose", 2), MAX_NESTING - 1)))
    tablet.settle()
    assert (session.state.preset.name, session.state.edits) == ("cello", {"transpose": 2})


def test_a_brief_lift_of_the_pedal_is_not_merged_away(stage, tablet):
    tablet.send_packet(bundle(*(packet("/param/sustain", down) for down in (1, 0, 1))))
    tablet.settle()
    moves = [each for each in stage.changes if each.after.settings != each.before.settings]
    assert [each.after.settings.sustain for each in moves] == [True, False, True]


def test_a_refused_move_spares_its_neighbours(tablet, session):
    tablet.send_packet(bundle(packet("/param/lowest_note", 108), packet("/param/transpose", 2)))
    tablet.settle()
    assert session.state.edits == {"transpose": 2}


def test_a_malformed_packet_is_refused_whole_and_the_server_goes_on(stage, tablet, session):
    panics = []
    session.panics.subscribe(panics.append)
    malformed = [
        b"",
        b"hello",
        b"/\xff\xfe\0,\0\0\0",
        b"#bundle\0\0",
        bundle(PANIC) + (-4).to_bytes(4, signed=True),
        bundle(PANIC, b"junk"),
        packet("/param/gate_db", -30.0)[:-4],
        packet("/param/gate_db", -30.0)[:-2],
        nested(PANIC, MAX_NESTING + 1),
        bundle(*[PANIC] * (MAX_PACKET_BYTES // len(PANIC))),
    ]
    for each in malformed:
        tablet.send_packet(each)
    tablet.settle()
    assert stage.said.count("Ignored OSC packet") == len(malformed)
    assert not panics
    assert not session.state.edits


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(st.integers(0, 120), st.binary(max_size=4), st.integers(0, 130))
@example(0, b"", 130)
def test_a_damaged_packet_is_read_or_refused(place, damage, length):
    whole = bundle(packet("/preset", "voice", 1, 2.0, True), bundle(packet("/fader/key", 0.5)))
    damaged = (whole[:place] + damage + whole[place + len(damage) :])[:length]
    try:
        addresses = [message.address for message in unpack(damaged)]
    except UserError:
        assert damaged != whole
    else:
        assert all(address.startswith("/") for address in addresses)


def test_refusals_are_rationed(stage, tablet):
    start_s = time.monotonic()
    tablet.send_packet(bundle(*(packet(f"/no{number}") for number in range(200))))
    tablet.settle()
    assert 0 < stage.said.count("/no") <= REFUSALS_PER_S * (1 + time.monotonic() - start_s)
