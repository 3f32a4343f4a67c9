"""Numbers as most of the world types them."""

import mido
import pytest

from pitchwire.engine.parameter import ParameterError
from pitchwire.engine.settings import Settings
from tests.support import sounds
from tests.support.command import pitchwire


@pytest.mark.parametrize(
    ("name", "typed", "meant"),
    [
        ("a4_hz", "440,5", 440.5),
        ("a4_hz", " 442,25 Hz ", 442.25),
        ("gate_db", "\u221260,5dB", -60.5),
        ("response", ",5", 0.5),
        ("response", "0,125", 0.125),
        ("gain_db", "+1,0005", 1.0005),
        ("transpose", "12,0", 12),
    ],
)
def test_a_comma_is_a_decimal_point(name, typed, meant):
    assert getattr(Settings().changed({name: typed}), name) == meant


@pytest.mark.parametrize("typed", ["1,000", "-12,500 dB", "1,2,3", "1.0,5", "1, 5", "5,"])
def test_any_other_comma_is_refused(typed):
    with pytest.raises(ParameterError, match="ambiguous" if "00" in typed else "It takes"):
        Settings().changed({"gain_db": typed})


def test_flags_take_a_comma_too(tmp_path):
    sound = sounds.write(tmp_path / "a.wav", sounds.phrase([60]))
    assert "440.5" in pitchwire("presets", "show", "voice", "--set", "a4_hz=440,5").out
    assert pitchwire("convert", sound, "--bpm", "62,5").status == 0
    assert 960_000 in [getattr(each, "tempo", 0) for each in mido.MidiFile(tmp_path / "a.mid")]
    assert "--at 9.5 is past" in pitchwire("partials", sound, "--at", "9,5").err
    assert "not 9.5" in pitchwire("partials", sound, "--listening-db", "9,5").err
    assert "ambiguous" in pitchwire("convert", sound, "--bpm", "120,000").err
