"""The files in format_1/ must always open. A new format gets a folder of its own beside it."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from pitchwire.bridge.folders import config_folder
from pitchwire.bridge.live.memory.memory import Memory
from pitchwire.bridge.live.state import Devices
from pitchwire.bridge.midi.control_map import read_control_map
from pitchwire.bridge.presets import PresetLibrary
from pitchwire.bridge.takes.finishing import finish
from pitchwire.bridge.takes.stretch import to_pcm
from tests.support import sounds
from tests.support.command import numbers_in, pitchwire
from tests.support.panel_rig import LAN, PanelRig
from tests.support.take_rig import Take

STORED = Path(__file__).with_name("format_1")
RATE_HZ = 16_000
WAVE_HEADER = bytes.fromhex(
    "5249464668480100574156454a554e4b1c000000" + "00" * 28
    + "666d74201000000001000100803e000080bb0000030018006461746120480100"
)  # fmt: skip
NOTES = [57, 60, 76]  # The last was played as 64, after a gap and a change of transpose.


@pytest.fixture
def config():
    return shutil.copytree(STORED / "config", config_folder())


def with_audio(name, takes):
    folder = shutil.copytree(STORED / name, takes / name)
    before, after = (sounds.phrase(notes, RATE_HZ) for notes in ([57, 60], [64]))
    audio = np.concatenate([before, sounds.silence(0.35, RATE_HZ), after])
    (folder / "audio.wav").write_bytes(WAVE_HEADER + to_pcm(audio))
    return folder


def test_a_preset_opens_at_its_index(config):
    library = PresetLibrary()
    preset = library.find(40)
    own = {"lowest_note": 57, "gate_db": -50.5, "transpose": -12, "key": "F#", "legato": True}
    assert (preset.name, preset.description) == ("stage", "The violin, an octave down.")
    assert preset.settings == library.find("violin").settings.changed(own | {"midi_mode": "bend"})


def test_a_state_file_is_resumed(config):
    memory = Memory(fresh=False, say=print)
    state = memory.resume(None, memory.devices).state
    assert state.preset.name == "stage"
    assert state.edits == {"response": 0.75, "follow_tuning": False, "scale": "major"}
    assert state.devices == Devices("USB Audio", 2, "jack", "Synth", "Footswitch")


def test_a_midi_map_opens(config):
    found = read_control_map(config / "midi-map.toml")
    assert found.channel == 16
    assert [found.targets.get(cc) for cc in (4, 20, 64)] == [
        "velocity_curve",
        "toggle_record",
        None,
    ]


def test_a_take_converts_again_with_its_own_changes(tmp_path):
    folder = with_audio("take", tmp_path)
    assert pitchwire("convert", folder, "-o", tmp_path / "again.mid").status == 0
    assert numbers_in(tmp_path / "again.mid") == numbers_in(folder / "corrected.mid") == NOTES


def test_an_unfinished_take_is_finished(tmp_path):
    folder = with_audio("unfinished", tmp_path)
    finish(folder)
    take, whole = Take(folder), Take(with_audio("take", tmp_path))
    assert take.messages == whole.messages
    assert [note.pitch for note in take.corrected] == NOTES
    assert take.settings["gap"] == whole.settings["gap"]


def test_the_panel_keeps_its_routes_and_hands_out_the_take(tmp_path):
    folder = with_audio("take", tmp_path)
    with PanelRig(reach=LAN) as rig:
        rig.call(rig.session.takes_changed, tmp_path)
        assert [rig.get(route)[0] for route in ("/", "/code.svg", "/socket")] == [200, 200, 204]
        assert b'"take"' in rig.get("/takes")[1]
        for name in ("live.mid", "corrected.mid", "audio.wav", "settings.toml"):
            assert rig.get(f"/takes/take/{name}") == (200, (folder / name).read_bytes())
