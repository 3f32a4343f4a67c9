"""What each release stored must always open. A new release gets a folder of its own here.

format_1/ is from 104dad2, and format_1_later/ was written by 1021b2a. Neither is ever edited.
"""

import shutil
import tomllib
from pathlib import Path

import mido
import numpy as np
import pytest
import soundfile

from pitchwire.engine import Settings
from tests.support import sounds
from tests.support.command import numbers_in, pitchwire
from tests.support.live_run import PATIENCE_S, notes_held, wait_for

from .user import playing

FIRST, LATER = (Path(__file__).with_name(name) for name in ("format_1", "format_1_later"))
FILES = ("live.mid", "corrected.mid", "audio.wav", "settings.toml")
RATE_HZ = 16_000
WAVE_HEADER = bytes.fromhex(
    "5249464668480100574156454a554e4b1c000000" + "00" * 28
    + "666d74201000000001000100803e000080bb0000030018006461746120480100"
)  # fmt: skip
NOTES = [57, 60, 76]  # The last was played as 64, after a change of transpose.
RESUMED = {
    FIRST: ("stage", {"response": 0.75, "follow_tuning": False, "scale": "major"}),
    LATER: ("Solo", {"ignore_background": False, "highest_note": 81}),
}


def restore(release, home):
    """Its config, a whole take and an unfinished one, where a user would have them."""
    shutil.copytree(release / "config", home / "config")
    for name in ("take", "unfinished"):
        folder = shutil.copytree(release / name, home / "takes" / name)
        if release == FIRST:
            (folder / "audio.wav").write_bytes(WAVE_HEADER + first_audio())
    return home


def first_audio():
    before, after = (sounds.phrase(notes, RATE_HZ) for notes in ([57, 60], [64]))
    audio = np.concatenate([before, sounds.silence(0.35, RATE_HZ), after])
    return np.rint(audio * 2**23).astype("<i4").view(np.uint8).reshape(-1, 4)[:, :3].tobytes()


@pytest.fixture(scope="module", params=[FIRST, LATER], ids=lambda path: path.name)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def player(release, tmp_path_factory):
    home = restore(release, tmp_path_factory.mktemp(release.name))
    with playing(home, "--lan", "--takes", home / "takes") as player:
        player.home, player.first_settings = home, player.settings()
        yield player


def shown(preset):
    """Its description and its settings."""
    table = tomllib.loads(pitchwire("presets", "show", preset).out)
    del table["format"]
    return table.pop("description"), Settings().changed(table)


def table_in(path):
    return tomllib.loads(path.read_text("utf-8"))


def messages_in(path):
    return [message.bytes() for message in mido.MidiFile(path) if not message.is_meta]


def test_a_preset_opens_at_its_index(home):
    restore(FIRST, home)
    own = {"lowest_note": 57, "gate_db": -50.5, "transpose": -12, "key": "F#", "legato": True}
    settings = shown("violin")[1].changed(own | {"midi_mode": "bend"})
    assert shown(40) == shown("stage") == ("The violin, an octave down.", settings)
    assert " 40  stage " in pitchwire("presets").out


@pytest.mark.parametrize(("index", "name"), [(32, "piano"), (33, "Solo")])
def test_a_saved_preset_opens_whole_though_a_built_in_now_has_its_name(home, index, name):
    stored = table_in(restore(LATER, home) / f"config/presets/{name}.toml")
    del stored["format"]
    assert shown(index) == shown(name) == (stored.pop("description"), Settings().changed(stored))
    assert f" {index}  {name} " in pitchwire("presets").out


def test_a_state_file_is_resumed(player, home, release):
    (preset, edits), devices = RESUMED[release], table_in(release / "config/state.toml")["devices"]
    restore(release, home)
    assert player.value("/state/preset") == preset
    assert player.first_settings == shown(preset)[1].changed(edits).as_dict()
    # It opens each, or says that it is missing. The MIDI process may report after the audio's.
    names = [devices[role].lower() for role in ("input", "midi_out", "midi_in")]
    wait_for(lambda: all(name in player.output.lower() for name in names))
    player.osc.send("/param/gain_db", 3)
    wait_for(lambda: "gain_db" in (player.home / "config/state.toml").read_text("utf-8"))
    assert table_in(player.home / "config/state.toml")["devices"] == devices


@pytest.mark.parametrize("release", [FIRST], indirect=True, ids=[FIRST.name])
def test_a_midi_map_opens(player):
    unheard = [(0xB0, 105, 127), (0xBF, 64, 127)]  # Another channel, and a CC that is taken off.
    player.rig.run_midi_out(*unheard, (0xBF, 4, 127))
    player.wait_to_have({"velocity_curve": 1, "transpose": -12, "sustain": 0})
    for is_recording in (1, 0):
        player.rig.run_midi_out((0xBF, 20, 127))
        wait_for(lambda wanted=is_recording: player.value("/record") == wanted)


def test_a_take_converts_again_with_its_own_changes(release, home):
    folder = restore(release, home) / "takes/take"
    assert pitchwire("convert", folder, "-o", home / "again.mid").status == 0
    assert numbers_in(home / "again.mid") == numbers_in(folder / "corrected.mid") == NOTES


def test_an_unfinished_take_is_finished(player, release):
    take, whole = player.home / "takes/unfinished", player.home / "takes/take"
    wait_for(lambda: "Recovered the unfinished take" in player.output, PATIENCE_S)
    assert {path.name for path in take.iterdir()} - {".lock"} == set(FILES)
    settings, messages = table_in(take / "settings.toml"), messages_in(take / "live.mid")
    assert settings["duration_s"] == pytest.approx(soundfile.info(take / "audio.wav").duration)
    assert not notes_held(messages)
    assert numbers_in(take / "live.mid") == numbers_in(take / "corrected.mid") == NOTES
    if release == FIRST:  # There, both are one recording.
        assert messages == messages_in(whole / "live.mid")
        assert settings["gap"] == table_in(whole / "settings.toml")["gap"]


def test_the_panel_keeps_its_routes_and_hands_out_the_take(player):
    assert [player.get(route)[0] for route in ("/", "/code.svg", "/socket")] == [200, 200, 204]
    assert player.get("/pitchwire.tosc")[0] == 200
    assert b'"take"' in player.get("/takes")[1]
    for name in FILES:
        stored = (player.home / "takes/take" / name).read_bytes()
        assert player.get(f"/takes/take/{name}") == (200, stored)
