"""`pitchwire app`, clicked more than once."""

import re

from tests.support import sounds
from tests.support.app_run import Desktop
from tests.support.live_run import PATIENCE_S, LiveRun, wait_for


def test_a_double_click_starts_one_player_and_a_killed_one_is_replaced(home):
    with Desktop(home) as desktop:
        clicks = [desktop.click(), desktop.click()]
        wait_for(lambda: len(desktop.windows) == 2, PATIENCE_S)
        (player,) = wait_for(
            lambda: (left := [c for c in clicks if c.poll() != 0])[1:] == [] and left
        )
        assert len(set(desktop.windows)) == 1
        desktop.wait_for_log("OSC listens")
        assert desktop.log.count("OSC listens") == 1
        player.kill()
        player.wait()
        successor, _ = desktop.open()
        desktop.wait_for_log("OSC listens", 2)
        successor.terminate()
        assert successor.wait(PATIENCE_S) == 0
        assert "Stopped." in desktop.log


def test_it_shows_the_panel_of_a_run_or_says_that_there_is_none(home):
    flags = ["--no-midi", "--input", sounds.write(home / "a.wav", sounds.silence(300, 8000), 8000)]
    with Desktop(home) as desktop:
        with LiveRun(*flags, "--panel-port", 0) as run:
            shown = wait_for(lambda: re.search(r"panel is at (\S+)", run.output), PATIENCE_S)[1]
            click, url = desktop.open()
            assert (url, click.wait(PATIENCE_S)) == (shown, 0)
        with LiveRun(*flags, "--no-panel") as run:
            wait_for(lambda: "OSC listens" in run.output, PATIENCE_S)
            click, url = desktop.open()
            assert click.wait(PATIENCE_S) == 1
            assert url == (home / "cache/failure.html").as_uri()
            assert "with --no-panel" in (home / "cache/failure.html").read_text()
