"""What programs, scripts and controllers rely on may grow, and may never shrink.

names.toml lists it. Add to that file when a release offers something new, and remove nothing.
"""

import inspect
import tomllib
from pathlib import Path

import pytest
import typer

from pitchwire import engine
from pitchwire.bridge.cli.app import build_app
from pitchwire.bridge.exports.formats import FORMAT_NAMES
from pitchwire.bridge.live.session import Session
from pitchwire.bridge.midi.control_map import ACTIONS, ControlMap
from pitchwire.bridge.osc.audience import Audience
from pitchwire.bridge.osc.query import address_tree
from pitchwire.bridge.presets import PresetLibrary
from pitchwire.engine.settings import PARAMETERS
from tests.support import sounds
from tests.support.command import pitchwire

PROMISED = tomllib.loads(Path(__file__).with_name("names.toml").read_text("utf-8"))


def each_of(table):
    return pytest.mark.parametrize(
        ("name", "promised"), PROMISED[table].items(), ids=PROMISED[table]
    )


@each_of("calls")
def test_a_call_keeps_its_arguments(name, promised):
    kind, _, method = name.partition(".")
    assert kind in engine.__all__
    function = getattr(engine, kind)
    signature = inspect.signature(getattr(function, method) if method else function)
    arguments = ["self"] * bool(method) + [each.removesuffix("=") for each in promised]
    required = ["self"] * bool(method) + [each for each in promised if not each.endswith("=")]
    assert list(signature.parameters)[: len(arguments)] == arguments
    signature.bind(*arguments)  # Each of these raises TypeError if the call would.
    signature.bind(**dict.fromkeys(required))


@pytest.mark.parametrize("kind", ["Converter", "Transcriber"])
def test_an_engine_keeps_its_attributes(kind):
    made = getattr(engine, kind)(sounds.RATE_HZ)
    assert set(dir(made)) >= set(PROMISED["engine"]["attributes"])
    assert set(made.frames.dtype.names) >= set(PROMISED["engine"]["frame_fields"])


@each_of("parameters")
def test_a_parameter_keeps_its_choices_or_the_ends_of_its_range(name, promised):
    for value in promised:
        ends = {"lowest_note": value, "highest_note": value} if name.endswith("_note") else {}
        assert getattr(engine.Settings(**{name: value} | ends), name) == value


@each_of("commands")
def test_a_command_keeps_its_flags(name, promised):
    command = typer.main.get_command(build_app())
    for word in name.split()[1:]:
        command = command.commands[word]
    assert {flag for each in command.params for flag in each.opts + each.secondary_opts} >= set(
        promised
    )


@each_of("columns")
def test_a_table_keeps_its_columns(name, promised, tmp_path):
    sound = sounds.write(tmp_path / "one.wav", sounds.phrase([60]))
    assert pitchwire(name, sound, *["--format", "csv"] * (name == "convert")).status == 0
    (table,) = tmp_path.glob("*.csv")
    header = table.read_text("utf-8").splitlines()[0]
    assert header.split(",")[: len(promised)] == promised


def test_osc_keeps_its_addresses_with_their_types_and_directions():
    library = PresetLibrary()
    tree = address_tree(Audience(Session(library.find("default"), library), []).view())
    found = dict(leaves_of(tree))
    for direction, access in (("sent", 1), ("obeyed", 2)):  # OSCQuery's bits.
        for pattern, tags in PROMISED["osc"][direction].items():
            for name in PROMISED["parameters"] if "NAME" in pattern else [""]:
                node = found["/pitchwire" + pattern.replace("NAME", name)]
                assert node["ACCESS"] & access, node
                assert tags in ("*", node.get("TYPE", "")), node


def leaves_of(node):
    yield node["FULL_PATH"], node
    for child in node.get("CONTENTS", {}).values():
        yield from leaves_of(child)


def test_presets_keep_their_program_numbers():
    promised = PROMISED["midi"]["programs"]
    assert [PresetLibrary().find(index).name for index in range(len(promised))] == promised


def test_controllers_keep_their_meanings():
    promised = {int(number): target for number, target in PROMISED["midi"]["ccs"].items()}
    assert ControlMap().targets.items() >= promised.items()
    assert set(promised.values()) <= {*ACTIONS, *PARAMETERS}


def test_formats_keep_their_names():
    assert set(FORMAT_NAMES) >= set(PROMISED["exports"]["formats"])
