"""The manual's links lead somewhere, its commands exist, and its example runs."""

import re
from pathlib import Path

import pytest

from docs.generate.pages import PAGES as GENERATED
from tests.support.command import pitchwire

ROOT = Path(__file__).parents[1]
README = ROOT / "README.md"
PAGES = sorted(ROOT.glob("docs/*.md"))
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)

every_page = pytest.mark.parametrize("page", [README, *PAGES], ids=lambda page: page.name)


def prose(page):
    return FENCE.sub("", page.read_text("utf-8"))


def blocks(page, language):
    return [code for kind, code in FENCE.findall(page.read_text("utf-8")) if kind == language]


def links(page):
    """Each link into the repository, as a file and an anchor."""
    for target in re.findall(r'(?:\]\(|src=")([^)"]+)', prose(page)):
        if "://" not in target:
            name, _, anchor = target.partition("#")
            yield (page.parent / name).resolve() if name else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}


@every_page
def test_links_resolve(page):
    for file, anchor in links(page):
        assert file.is_file()
        assert not anchor or anchor in anchors(file), f"{file.name} has no #{anchor}"


def test_the_readme_lists_every_page():
    assert {page.resolve() for page in PAGES} <= {file for file, _ in links(README)}


@every_page
def test_examples_use_commands_and_flags_that_exist(page):
    lines = "".join(blocks(page, "sh"))
    pattern = r"^pitchwire (presets (?:show|save)|\w+)([^#\n]*)"
    for command, rest in re.findall(pattern, lines, re.MULTILINE):
        result = pitchwire(*command.split(), "--help")
        assert result.status == 0, command
        for flag in re.findall(r" (--?[a-z][\w-]*)", rest):
            assert re.search(rf" {flag}[ ,]", result.out), f"{command} has no {flag}"


@pytest.mark.parametrize("page", GENERATED, ids=lambda page: page.name)
def test_what_is_generated_is_current(page):
    assert page.read_text("utf-8") == GENERATED[page](), f"Run python -m docs.generate {page.stem}"


@every_page
def test_files_that_a_page_names_exist(page):
    pattern = r"\b(?:engine|bridge|tests|benchmarks|training)/[\w/]+\.(?:py|npz|toml)"
    assert not [
        name for name in re.findall(pattern, page.read_text("utf-8")) if not (ROOT / name).exists()
    ]


def test_the_api_example_prints_what_the_page_shows(capsys):
    page = ROOT / "docs/api.md"
    (example,), (printed,) = blocks(page, "python"), blocks(page, "text")
    exec(example, {})
    assert capsys.readouterr().out == printed
