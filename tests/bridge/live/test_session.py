import numpy as np
import pytest

from pitchwire.bridge.cli.status_line import describe
from pitchwire.bridge.errors import UserError
from pitchwire.bridge.live.ipc.protocol import AudioReport, OutputReport
from pitchwire.bridge.live.session import Session
from pitchwire.bridge.presets import PresetLibrary
from pitchwire.engine.events import Event
from pitchwire.engine.parameter import ParameterError

FRAME = [("hz", "f8"), ("confidence", "f8"), ("voiced", "?"), ("level_db", "f8")]
ON, OFF = bytes([0x90, 69, 100]), bytes([0x80, 69, 0])


@pytest.fixture
def session():
    library = PresetLibrary()
    return Session(library.find("default"), library)


def heard(*messages, hz=440.0, level_db=-20.0):
    frames = np.array([(hz, 0.9, hz > 0, level_db)], FRAME)
    events = [Event(0, message) for message in messages]
    return AudioReport(0, 0.0, np.zeros(1, np.float32), frames, events, [], [])


def test_a_refused_command_changes_nothing(session):
    before = session.state
    with pytest.raises(UserError):
        session.choose_preset("kazoo")
    with pytest.raises(ParameterError):
        session.set_parameters({"transpose": 1, "gate_db": 99})
    assert session.state is before


def test_saving_without_a_name_never_replaces_a_preset(session):
    session.set_parameters({"transpose": 5, "sustain": True})
    assert [session.save_preset().name for _ in range(2)] == ["my default", "my default 2"]
    assert session.state.edits == {}
    saved = session.state.catalogue.presets[-1].settings
    assert (saved.transpose, saved.sustain) == (5, False)


def test_saving_under_a_name_replaces_only_when_told_to(session):
    session.save_preset("gig")
    session.set_parameters({"transpose": 5})
    with pytest.raises(UserError):
        session.save_preset("gig")
    assert session.save_preset("gig", overwrite=True).settings.transpose == 5


def test_each_change_carries_who_made_it(session):
    origins = []
    session.changes.subscribe(lambda change: change.origin and origins.append(change.origin))
    session.choose_preset("voice", "a")
    session.step_preset(1, "b")
    session.set_parameters({"sustain": True}, "c")
    session.panic("d")
    session.set_bypass(True, "e")
    session.save_preset(None, "f")
    assert origins == list("abcdef")


def test_stepping_passes_over_a_broken_preset_and_says_why(session, home):
    session.save_preset("a")
    (home / "config/presets/b.toml").write_text("gate_db = 7")
    session.step_preset(1)
    assert session.state.preset.name == "default"
    assert "gate_db cannot be 7" in session.state.status.text


def test_a_note_shorter_than_one_report_is_still_published(session):
    changes = []
    session.changes.subscribe(changes.append)
    session.audio_reported(heard(ON, OFF))
    assert [new.note for old, new, _ in changes if new.note != old.note] == [(69, 100), (69, 0)]


@pytest.mark.parametrize(
    "end",
    [
        lambda session: session.output_reported(OutputReport([], [OFF])),
        lambda session: session.input_lost("x"),
    ],
)
def test_a_note_that_the_engine_did_not_end_is_shown_as_released(session, end):
    session.audio_reported(heard(ON))
    end(session)
    assert session.state.note == (69, 0)


def test_watchers_see_one_order_when_one_of_them_gives_a_command(session):
    seen = []
    session.changes.subscribe(lambda change: change.origin == "foot" and session.set_bypass(False))
    session.changes.subscribe(lambda change: seen.append(change.after.bypass))
    session.set_bypass(True, "foot")
    assert seen == [True, False]


def test_the_line_shows_note_cents_level_and_preset(session):
    session.audio_reported(heard(ON, hz=440 * 2 ** (20 / 1200)))
    assert describe(session.state) == "A4    -----|-o--- +20 cents  [#########   ]  -20 dB  default"
    session.audio_reported(heard(OFF, hz=0, level_db=-np.inf))
    assert describe(session.state) == "--    -----|-----     cents  [            ] -120 dB  default"


def test_the_meters_make_way_for_what_a_performer_must_see(session):
    session.set_setlist(["default", "saxophone"])
    session.set_hold(True)
    session.shift_octave(-1)
    words = "default*  HOLD  transpose -12  next: saxophone"
    assert describe(session.state, 79) == f"--    [            ] -120 dB  {words}"
    assert describe(session.state, 60) == f"--    {words}"
