"""What a tablet, a footswitch or a DAW's project sends today has the same effect for good.

meanings.csv has the value that 1021b2a gave each parameter at each of a CC's 128 values, and at
the same positions of its fader.
"""

import csv
from contextlib import suppress
from pathlib import Path

import pytest
from pythonosc.osc_bundle_builder import IMMEDIATELY, OscBundleBuilder
from pythonosc.osc_message_builder import OscMessageBuilder

from tests.support.live_run import wait_for

from .user import PROMISED, playing

CCS = {target: int(number) for number, target in PROMISED["midi"]["ccs"].items()}


def typed(text):
    with suppress(ValueError):
        return float(text)
    return text


with Path(__file__).with_name("meanings.csv").open(encoding="utf-8") as file:
    MEANINGS = {
        int(row.pop("cc_value")): {name: typed(text) for name, text in row.items()}
        for row in csv.DictReader(file)
    }


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    flags = ["--input", "system", "--midi-api", "jack"]
    with playing(tmp_path_factory.mktemp("player"), *flags) as player:
        yield player


@pytest.fixture
def player(running):
    send_at_once(running, "/param/", {"transpose": 1})
    running.wait_to_have({"transpose": 1})
    running.osc.send("/preset", "default")
    running.wait_to_have({"transpose": 0})
    return running


def send_at_once(player, kind, values):
    bundle = OscBundleBuilder(IMMEDIATELY)
    for name, value in values.items():
        message = OscMessageBuilder(f"/pitchwire{kind}{name}")
        # Single precision would be off in a value's fourth decimal.
        message.add_arg(value, "d" if isinstance(value, float) else "i")
        bundle.add_content(message.build())
    player.osc.send_packet(bundle.build().dgram)


def press(player, target, value=127):
    player.rig.run_midi_out((0xB0, CCS[target], value))


def leaves_of(node):
    yield node["FULL_PATH"], node
    for child in node.get("CONTENTS", {}).values():
        yield from leaves_of(child)


def test_osc_keeps_its_addresses_with_their_types_and_directions(player):
    found = dict(leaves_of(player.query()))
    for direction, access in (("sent", 1), ("obeyed", 2)):  # OSCQuery's bits.
        for pattern, tags in PROMISED["osc"][direction].items():
            for name in PROMISED["parameters"] if "NAME" in pattern else [""]:
                node = found["/pitchwire" + pattern.replace("NAME", name)]
                assert node["ACCESS"] & access, node
                assert tags in ("*", node.get("TYPE", "")), node


def test_oscquery_keeps_each_address_in_its_place(player):
    """A program may walk the tree by name, or ask for one address."""
    tree = player.query()
    for pattern in PROMISED["osc"]["sent"] | PROMISED["osc"]["obeyed"]:
        address, node = pattern.replace("NAME", "gate_db"), tree
        for name in address.split("/")[1:]:
            node = node["CONTENTS"][name]
        asked = player.query(address)
        assert node["FULL_PATH"] == asked["FULL_PATH"] == f"/pitchwire{address}"
        assert node["TYPE"] == asked["TYPE"]
    preset = player.query("/preset")
    assert preset["ACCESS"] == 2
    assert preset["CONTENTS"].keys() >= {"next", "previous", "save"}


def test_a_fader_position_keeps_its_meaning(player):
    for position, values in MEANINGS.items():
        send_at_once(player, "/fader/", dict.fromkeys(values, position / 127))
        player.wait_to_have(values)


def test_a_cc_value_keeps_its_meaning(player):
    names = CCS.keys() & MEANINGS[0].keys()
    for value, values in MEANINGS.items():
        player.rig.run_midi_out(*((0xB0, CCS[name], value) for name in names))
        player.wait_to_have({name: values[name] for name in names})


def test_the_index_of_a_choice_keeps_its_meaning_even_beyond_the_last(player):
    for name, choices in PROMISED["indices"].items():
        for index in (*range(len(choices)), 0, len(choices), 0, 127):
            send_at_once(player, "/param/", {name: index})
            player.wait_to_have({name: choices[min(index, len(choices) - 1)]})


def test_a_program_change_and_an_index_keep_their_presets(player):
    for index, name in enumerate(PROMISED["midi"]["programs"]):
        player.rig.run_midi_out((0xC0, index))
        wait_for(lambda name=name: player.value("/state/preset") == name)
    for index, name in enumerate(PROMISED["midi"]["programs"]):
        player.osc.send("/preset", index)
        wait_for(lambda name=name: player.value("/state/preset") == name)


# What each CC's action leaves at an address, when they are sent in this order.
EFFECTS = [
    ("next_preset", 127, "/state/preset", "voice"),
    ("previous_preset", 127, "/state/preset", "default"),
    ("octave_up", 127, "/param/transpose", 12),
    ("octave_down", 127, "/param/transpose", 0),
    ("find_key", 127, "/state/status", "Cannot tell the key"),
    ("sustain", 127, "/param/sustain", 1),
    ("panic", 127, "/param/sustain", 0),
    *(
        step
        for name in ("bypass", "hold", "record")
        for step in ((name, 64, f"/{name}", 1), (name, 63, f"/{name}", 0))
    ),
    *(
        (f"toggle_{name}", 127, f"/{name}", is_on)
        for name in ("bypass", "hold", "record")
        for is_on in (1, 0)
    ),
]


def test_controllers_keep_their_actions(player):
    assert {*MEANINGS[0], *(target for target, *_ in EFFECTS), "capture"} >= set(CCS)
    for target, value, address, effect in EFFECTS:
        press(player, target, value)
        wait_for(lambda a=address, e=effect: str(player.value(a)).startswith(str(e)))
    press(player, "capture")
    wait_for(lambda: "Capturing the last" in player.output)
