"""Imports go one way, so that the folders show the design."""

import ast
from collections import defaultdict
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
WORLD = {"asyncio", "multiprocessing", "select", "socket", "subprocess", "threading", "time"}
WORLD |= {"os", "pathlib", "shutil", "soundfile", "sounddevice"}


@pytest.fixture(scope="module")
def imports():
    """Each module of the product, with each name that it imports, even inside a function."""
    found = set()
    for path in (*ROOT.glob("engine/**/*.py"), *ROOT.glob("bridge/**/*.py")):
        module = ".".join(("pitchwire", *path.relative_to(ROOT).with_suffix("").parts))
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                found |= {(module, each.name) for each in node.names}
            elif isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), parent_of(module))
                found |= {(module, f"{base}.{each.name}") for each in node.names}
    assert found
    return found


def parent_of(module):
    return module.rpartition(".")[0]


def is_in(name, package):
    return f"{name}.".startswith(f"{package}.")


# What each folder may import, besides the loose files of the packages above it.
MAY_IMPORT = {
    "engine.dsp": [],
    "engine.nn": [],
    "engine.midi": [],
    "engine.pitch": ["engine.dsp", "engine.nn"],
    "engine.notes": ["engine.dsp", "engine.nn", "engine.pitch"],
    "engine.offline": ["engine.nn", "engine.notes"],
    "engine.analysis": [],
    "engine.rhythm": [],
    "engine.notation": ["engine.rhythm", "engine.analysis"],
    "bridge.app": [],
    "bridge.devices": [],
    "bridge.presets": ["presets"],
    "bridge.files": ["engine.midi", "engine.rhythm", "engine.notation", "engine.analysis"],
    "bridge.live": [
        *("engine.midi", "engine.rhythm", "engine.analysis"),
        *("bridge.devices", "bridge.files", "bridge.presets"),
    ],
    "bridge.takes": [
        *("engine.midi", "engine.rhythm"),
        *("bridge.files", "bridge.presets", "bridge.live"),
    ],
    "bridge.batch": [
        *("engine.midi", "engine.analysis", "engine.rhythm", "engine.notation"),
        *("bridge.files", "bridge.presets", "bridge.takes"),
    ],
    "bridge.search": [
        *("engine.midi", "engine.analysis"),
        *("bridge.files", "bridge.live", "bridge.takes"),
    ],
    "bridge.control": [
        *("presets", "engine.midi", "engine.rhythm", "engine.notation", "engine.analysis"),
        *("bridge.files", "bridge.presets", "bridge.live", "bridge.takes", "bridge.batch"),
    ],
}
FOLDERS = {*MAY_IMPORT, "bridge.cli", "presets"}


def folder_of(name):
    return next((each for each in FOLDERS if is_in(name, f"pitchwire.{each}")), None)


def test_every_folder_has_its_boundaries():
    found = {f"{path.parts[-3]}.{path.parts[-2]}" for path in ROOT.glob("[eb]*/*/__init__.py")}
    assert found == FOLDERS - {"presets"}


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_folder_imports_only_what_it_may(folder, imports):
    allowed = (None, folder, *MAY_IMPORT[folder])
    assert not {
        (a, b) for a, b in imports if folder_of(a) == folder and folder_of(b) not in allowed
    }


@pytest.mark.parametrize("package", ["pitchwire.bridge", "pitchwire.bridge.cli"])
def test_nothing_reaches_up_into(package, imports):
    assert not {(a, b) for a, b in imports if is_in(b, package) and not is_in(a, package)}


def test_only_the_engine_knows_the_routing(imports):
    users = {a for a, b in imports if is_in(b, "pitchwire.engine.midi.routing")}
    assert all(is_in(each, "pitchwire.engine") for each in users)


def test_the_engine_has_no_clock_thread_file_or_socket(imports):
    engine = {(a, b) for a, b in imports if is_in(a, "pitchwire.engine")}
    assert not {(a, b) for a, b in engine if b.partition(".")[0] in WORLD}


def test_no_files_or_folders_form_a_cycle(imports):
    needs = defaultdict(set)
    for importer, imported in imports:
        ours, theirs = importer.split("."), imported.split(".")
        for depth, (a, b) in enumerate(zip(ours, theirs, strict=False), 1):
            if a != b:
                needs[".".join(ours[:depth])].add(".".join(theirs[:depth]))
                break
    # It raises CycleError, which names the cycle.
    order = list(TopologicalSorter(needs).static_order())
    assert order.index("pitchwire.engine") < order.index("pitchwire.bridge")
