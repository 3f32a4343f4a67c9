"""state.toml in format 2, which adds the lock, the set list and the panel's choices.

The file in state_format_2/ is never edited.
"""

import shutil
import tomllib
from pathlib import Path

from tests.support.live_run import wait_for

from .user import playing

STORED = Path(__file__).with_name("state_format_2")


def state_in(folder):
    return tomllib.loads((folder / "state.toml").read_text("utf-8"))


def test_it_is_resumed_whole(home):
    config, stored = shutil.copytree(STORED, home / "config"), state_in(STORED)
    with playing(home) as player:
        assert player.settings().items() >= (stored["edits"] | stored["locked"]).items()
        shown = [player.value(f"/state/{each}") for each in ("preset", "setlist", "next")]
        assert shown == ["voice", "3 of 4", "cello"]
        assert "Other devices are let in" in player.output
        player.osc.send("/preset/next")
        wait_for(lambda: state_in(config)["preset"] == "cello")
        assert player.settings().items() >= stored["locked"].items()
    for table in ("devices", "preferences", "locked"):
        assert state_in(config)[table].items() >= stored[table].items()
