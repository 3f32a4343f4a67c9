import sys
import webbrowser

import pytest

from pitchwire.bridge.app import log, window
from tests.support.app_run import write_program


@pytest.fixture
def tabs(tmp_path, monkeypatch):
    """What the usual browser is asked to open, on a desktop whose programs are in `tmp_path`."""
    opened = []
    monkeypatch.setattr(webbrowser, "open", opened.append)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("DISPLAY", "absent")
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    return opened


def test_a_browser_that_fails_gives_way_to_the_next_and_then_to_a_tab(tabs, tmp_path, monkeypatch):
    write_program(tmp_path / "google-chrome", "exit 1")
    window.open_window("first")
    write_program(tmp_path / "chromium", f'echo "$1" >> "{tmp_path}/opened"')
    window.open_window("second")
    monkeypatch.delenv("DISPLAY")
    window.open_window("with no screen")
    assert (tabs, (tmp_path / "opened").read_text()) == (["first"], "--app=second\n")


def test_the_log_keeps_the_latest_lines_within_its_bound(home, monkeypatch):
    monkeypatch.setattr(log, "MOST_BYTES", 10_000)
    with log.output_logged():
        for number in range(1000):
            print(f"100%s line {number}", "x" * 20_000 * (number == 990))
        print("The end \udcff", file=sys.stderr)
    files = list((home / "cache").glob("pitchwire.log*"))
    assert len(files) == 2
    assert all(each.stat().st_size <= 10_000 for each in files)
    last_lines = log.log_path().read_text().splitlines()[-2:]
    assert [line[20:] for line in last_lines] == ["100%s line 999 ", "The end ?"]


def test_a_log_that_cannot_be_written_costs_only_its_lines(home, capsys):
    (home / "cache").touch()
    with log.output_logged():
        print("lost")
    print("shown")
    assert capsys.readouterr() == ("shown\n", "")
