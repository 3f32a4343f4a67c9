"""Imports go one way, so that the folders show the design."""

import ast
from collections import defaultdict
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
WORLD = {"asyncio", "multiprocessing", "select", "socket", "subprocess", "threading", "time"}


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


@pytest.mark.parametrize("package", ["pitchwire.bridge", "pitchwire.bridge.cli"])
def test_nothing_reaches_up_into(package, imports):
    assert not {(a, b) for a, b in imports if is_in(b, package) and not is_in(a, package)}


def test_the_engine_has_no_clock_thread_or_socket(imports):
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
