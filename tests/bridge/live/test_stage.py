"""The session's side of octaves, the lock, Find key and Hold, with the real engine behind it."""

import numpy as np
import pytest

from pitchwire.bridge.errors import UserError
from pitchwire.bridge.live.ipc.protocol import AudioReport, PortOpened, StreamOpened
from pitchwire.bridge.live.session import Session
from pitchwire.bridge.presets import PresetLibrary
from pitchwire.engine import Converter, Settings
from tests.support import sounds

RATE_HZ = 16_000


@pytest.fixture
def session():
    library = PresetLibrary()
    session = Session(library.find("default"), library)
    session.input_opened(StreamOpened("microphone", RATE_HZ, 0.0, 0.0))
    session.port_opened(PortOpened("synth", "jack"))
    return session


@pytest.fixture
def play(session):
    engine = Converter(RATE_HZ)

    def play(sound):
        session.state.snapshot.apply_to(engine, session.state.preset.name)
        for block in np.array_split(sound, len(sound) // 500):
            events = engine.process(block)
            report = AudioReport(0, 0.0, block, engine.frames, events, engine.notes, [])
            session.audio_reported(report)

    return play


@pytest.mark.parametrize(("octaves", "last"), [(1, 38), (-1, -46)])
def test_octaves_keep_the_key_and_stop_at_the_ends(session, octaves, last):
    session.set_parameters({"transpose": 2})
    while session.state.settings.transpose != last:
        session.shift_octave(octaves)
    with pytest.raises(UserError, match="octave"):
        session.shift_octave(octaves)
    assert session.state.settings.transpose == last


def test_the_lock_keeps_the_room_and_nothing_else(session):
    room = {"gain_db": 6, "gate_db": -40, "soft_db": -30, "loud_db": -3, "a4_hz": 442}
    session.set_parameters(room | {"transpose": 5})
    session.set_lock(True)
    session.choose_preset("cello")
    assert session.state.edits == room
    session.set_parameters({"gate_db": -45})
    session.step_preset(1)
    assert session.state.edits == room | {"gate_db": -45}
    session.add_preset("calibrated", Settings(gate_db=-60), "For the hall.")
    assert (session.state.settings.gate_db, session.state.edits) == (-60, {})
    session.set_lock(False)
    session.step_preset(1)
    assert session.state.edits == {}


@pytest.mark.parametrize("before", [{}, {"transpose": 5, "key": "F", "scale": "blues"}])
def test_find_key_goes_by_what_was_played_or_says_that_it_cannot_tell(session, play, before):
    session.set_parameters(before)
    play(sounds.phrase([62, 62], RATE_HZ))
    session.find_key()
    assert session.state.edits == before
    assert "Cannot tell" in session.state.status.text
    play(sounds.phrase([62, 64, 66, 67, 69, 71, 73, 74, 69, 66, 62], RATE_HZ))
    session.find_key()
    assert session.state.edits == before | {"key": "D", "scale": "major"}


@pytest.mark.parametrize(
    "end",
    [
        Session.panic,
        lambda session: session.set_bypass(True),
        lambda session: session.input_lost("Unplugged."),
        lambda session: session.port_lost("Closed."),
    ],
)
def test_hold_goes_off_with_whatever_ends_its_drone(session, end):
    session.set_hold(True)
    session.step_preset(1)
    assert session.state.hold
    end(session)
    assert not session.state.hold


def test_the_note_that_is_shown_and_counted_is_the_melodys(session, play):
    session.set_parameters({"harmony": "triad", "scale": "major"})
    first = sounds.tone(72, 0.6, RATE_HZ)
    play(first[:4000])
    session.set_hold(True)
    play(first[4000:])
    assert session.state.note.number == 72
    play(sounds.phrase([76], RATE_HZ))
    assert (session.state.note, session.state.note_count) == ((76, 0), 2)
