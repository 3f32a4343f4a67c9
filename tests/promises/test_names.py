"""What programs, scripts and controllers rely on may grow, and may never shrink.

names.toml lists it. Add to that file when a release offers something new, and remove nothing.
"""

import inspect
import re

import pytest

from pitchwire import engine
from tests.support import sounds
from tests.support.command import pitchwire

from .user import PROMISED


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
    result = pitchwire(*name.split()[1:], "--help")
    assert result.status == 0
    listed = re.findall(r"^  (-\S.*?)(?:  |$)", result.out, re.MULTILINE)
    assert set(re.findall(r"--?[a-z][\w-]*", " ".join(listed))) >= set(promised)


@each_of("columns")
def test_a_table_keeps_its_columns(name, promised, tmp_path):
    sound = sounds.write(tmp_path / "one.wav", sounds.phrase([60]))
    assert pitchwire(name, sound, *["--format", "csv"] * (name == "convert")).status == 0
    (table,) = tmp_path.glob("*.csv")
    header = table.read_text("utf-8").splitlines()[0]
    assert header.split(",")[: len(promised)] == promised


def test_presets_keep_their_program_numbers():
    promised = PROMISED["midi"]["programs"]
    rows = [line.split()[:2] for line in pitchwire("presets").out.splitlines()]
    assert rows[: len(promised)] == [[str(index), name] for index, name in enumerate(promised)]


def test_formats_keep_their_names(tmp_path):
    sound = sounds.write(tmp_path / "one.wav", sounds.phrase([60]))
    promised = PROMISED["exports"]["formats"]
    flags = [word for name in promised for word in ("--format", name)]
    assert pitchwire("convert", sound, "--out-dir", tmp_path / "out", *flags).status == 0
    assert len(list((tmp_path / "out").iterdir())) == len(promised)
