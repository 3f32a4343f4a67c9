import numpy as np
import pytest

from pitchwire.bridge.batch.two_cores import TwoCoreTranscriber
from pitchwire.engine import Transcriber
from tests.support.playing import play
from tests.support.sounds import RATE_HZ, phrase


@pytest.mark.parametrize("repeats", [1, 20])
def test_two_cores_give_what_one_gives(repeats):
    sound = phrase([60, 64, 67, 62] * repeats)
    changes = {len(sound) // 3: {"lowest_note": 62}, len(sound) // 2: {"midi_mode": "bend"}}
    cuts = range(0, len(sound), RATE_HZ)
    one, two = (
        play(sound, engine=engine, cuts=cuts, changes=changes)
        for engine in (Transcriber, TwoCoreTranscriber)
    )
    assert len(one.notes) >= 3 * repeats
    assert (one.events, one.notes) == (two.events, two.notes)
    assert np.array_equal(one.frames, two.frames)
