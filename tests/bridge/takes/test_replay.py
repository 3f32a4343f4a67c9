import pytest

from pitchwire.bridge.presets.snapshot import Snapshot
from pitchwire.bridge.takes.replay import replay
from pitchwire.engine import Converter, Settings
from tests.support.sounds import RATE_HZ, phrase

TUNE = [62, 64, 66, 69, 67, 66]


@pytest.mark.parametrize(("next_preset", "soft_notes"), [("first", []), ("second", TUNE[:3])])
def test_a_preset_change_forgets_the_player(next_preset, soft_notes):
    loud, settings = phrase(TUNE, note_s=0.4, rest_s=0.05), Settings(source="sustained")
    names = ((0, "first"), (len(loud), next_preset))
    changes = [(sample, Snapshot(settings, False, name)) for sample, name in names]
    passages = replay(Converter(RATE_HZ, settings), [loud, loud[: len(loud) // 2] / 50], changes)
    assert [note.number for each in passages for note in each.notes] == TUNE + soft_notes
