"""What `run` remembers, and what it does with a state file that it cannot use."""

import asyncio

import pytest

from pitchwire.bridge.cli.run_devices import chosen_input, chosen_midi
from pitchwire.bridge.live.ipc.protocol import StreamOpened
from pitchwire.bridge.live.last_run.resume import LastRun
from pitchwire.bridge.live.preferences import Preferences
from pitchwire.bridge.live.state import Devices

WHOLE = 'format = 1\npreset = "voice"\n[edits]\n[devices]\n'


@pytest.fixture
def path(home):
    (home / "config").mkdir()
    return home / "config/state.toml"


def play(preset=None, *, fresh=False, opens=True, flags=(), chosen=(), then=None, **edits):
    """The state at the end of a run, and all that was said."""
    said = []
    memory = LastRun(fresh, said.append)
    session = memory.resume(preset, memory.devices, memory.preferences(dict(flags)))
    session.set_parameters(edits)
    session.changes.subscribe(lambda change: said.append(change.after.status.text))

    async def run():
        async with memory.keeping(session):
            for name, value in chosen:
                session.set_preferences({name: value})
            if then:
                then(session)
            if opens:
                session.input_opened(StreamOpened("microphone", 48_000, 0.0, 0.0))

    asyncio.run(run())
    return session.state, "\n".join(said)


def test_the_preset_and_its_edits_come_back_until_a_flag_says_otherwise():
    play("voice", transpose=12, sustain=True)
    play("tuba", opens=False)
    state, _ = play(legato=True)
    assert (state.preset.name, state.edits) == ("voice", {"transpose": 12, "legato": True})
    assert not state.settings.sustain
    assert play("voice")[0].edits == {}
    play(fresh=True)
    assert play()[0].preset.name == "default"


def test_a_choice_in_the_panel_is_remembered_and_a_flag_is_for_one_run():
    chosen = {"block_size": 128, "metre": "7/8", "clock_offset_ms": -3.5, "follow_transport": True}
    play(chosen=chosen.items())
    assert play(flags={"block_size": 64, "lan": True})[0].preferences.block_size == 64
    assert play()[0].preferences == Preferences(**chosen)
    play(flags={"block_size": 64}, chosen=[("block_size", None), ("block_size", 64)])
    assert play()[0].preferences.block_size == 64
    assert play(fresh=True)[0].preferences == Preferences()


def test_the_set_list_keeps_its_place_and_the_lock_its_levels():
    def begin(session):
        session.set_setlist(["voice", "tuba", "voice", "oboe"])
        session.set_lock(True)
        session.choose_song(2)
        session.set_hold(True)

    play(gate_db=-41, then=begin)
    state, said = play()
    assert (state.setlist.next_name, state.lock, state.hold) == ("oboe", True, False)
    assert "3 of 4" in said
    state, _ = play("tuba", then=lambda session: session.set_lock(False))
    assert (state.setlist.place, state.edits["gate_db"]) == ("2 of 4", -41)
    assert play("tuba")[0].edits == {}


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"\xff\x00",
        WHOLE[:25].encode(),
        WHOLE.replace("1", '"x"').encode(),
        WHOLE.replace('"voice"', "3").encode(),
        WHOLE.replace("[edits]", "[edits]\ngate_db = 9").encode(),
        *(f"{WHOLE}{line}".encode() for line in ("input = 3", "input_channel = 0", "midi_api = 1")),
        *(f"{WHOLE}[setlist]\n{line}".encode() for line in ('names = "x"', 'position = "1"')),
        f"{WHOLE}[locked]\ngate_db = 9".encode(),
        *(
            f"{WHOLE}[preferences]\n{line}".encode()
            for line in (
                'lan = "no"',
                "block_size = 1",
                "clock_offset_ms = nan",
                "metre = 4",
                "x=1",
            )
        ),
    ],
)
def test_a_damaged_file_is_reported_and_kept(path, content):
    for count in (1, 2):
        path.write_bytes(content)
        assert f"state.damaged-{count}.toml" in play("oboe")[1]
        assert path.with_name(f"state.damaged-{count}.toml").read_bytes() == content
    assert play()[0].preset.name == "oboe"


@pytest.mark.parametrize("fresh", [False, True])
def test_a_newer_file_is_reported_and_left_alone(path, fresh):
    path.write_text("format = 3")
    assert "newer pitchwire" in play("oboe", fresh=fresh)[1]
    assert path.read_text() == "format = 3"


def test_a_file_that_cannot_be_written_is_reported(path):
    path.mkdir()
    assert "will not be remembered" in play("oboe")[1]


def test_a_preset_that_was_away_for_one_run_comes_back(tmp_path):
    file = tmp_path / "gig.toml"
    file.write_text("transpose = 1")
    play(str(file), legato=True)
    file.unlink()
    state, said = play()
    assert state.preset.name == "default"
    assert "gig.toml" in said
    file.write_text("transpose = 1")
    assert play()[0].edits == {"legato": True}


def test_flags_replace_devices_but_a_file_does_not():
    last = Devices("Scarlett", 2, "jack", "Moog", "FCB")
    assert chosen_input(Devices("solo.wav", 1), last, None)[1] == last
    assert chosen_input(Devices(""), last, None)[1] == Devices(None, None, "jack", "Moog", "FCB")
    target, devices = chosen_midi(Devices(midi_out=""), last)
    assert (target.port, target.control, devices.midi_out) == (None, "FCB", None)
