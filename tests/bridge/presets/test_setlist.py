"""Reading a set list, walking it, and editing it during the gig."""

import pytest

from pitchwire.bridge.errors import UserError
from pitchwire.bridge.live.session import Session
from pitchwire.bridge.presets import PresetLibrary
from pitchwire.engine.settings import Settings

GIG = ("voice", "Café d'or", "1. intro", "tuned-voice", "voice")
PLAIN = "\n".join(GIG) + "\n"


@pytest.fixture
def session():
    library = PresetLibrary()
    for name in ("Café d'or", "1. intro", "내 목소리"):
        library.save(name, Settings())
    return Session(library.find("default"), library)


@pytest.fixture
def read(session, tmp_path):
    def read(content):
        path = tmp_path / "gig.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return session.open_setlist(path)

    return read


def each_line(form):
    return "".join(form.format(name, n=number) + "\n" for number, name in enumerate(GIG, 1))


def place(session):
    return session.state.preset.name, session.state.setlist.place, session.state.setlist.next_name


@pytest.mark.parametrize(
    "content",
    [
        *(
            PLAIN.encode(each)
            for each in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac-roman")
        ),
        *(PLAIN.replace("\n", each) for each in ("\r\n", "\r", " \t\n\n", "\u2028")),
        PLAIN.upper().strip(),
        PLAIN.replace("é", "e\u0301").replace("'", "\u2019").replace(" ", "\xa0"),
        PLAIN.replace("-", " \u2013 "),
        f"# Friday\n-----\n{PLAIN};;\n\x1a",
        *map(each_line, ["{n}. {}", "{n}) {}", "- {}", "\u2022\t{}", '"{}",', "{}.toml"]),
        *map(each_line, ["{}  # capo {n}", "{n};Song {n};{};", '{n},"{}"', "| {n} | {} |"]),
    ],
)
def test_a_list_is_read_however_it_was_typed_or_saved(session, read, content):
    assert read(content) == []
    assert session.state.setlist == (GIG, 0)


def test_a_list_in_a_korean_code_page_and_an_index_are_read(session, read):
    assert read("내 목소리\n2\n".encode("cp949")) == []
    assert session.state.setlist.names == ("내 목소리", "guitar")


def test_each_bad_line_is_reported_and_the_rest_work(session, read):
    (session.preset_folder / "broken.toml").write_text("gate_db = 7")
    problems = read("voice\n\n3. gitar\nbroken\nbass, cello\nvoice (high)\nflute")
    assert session.state.setlist.names == ("voice", "flute")
    causes = {3: 'Did you mean "guitar"', 4: "gate_db", 5: "more than one", 6: "voice (high)"}
    for problem, (line, cause) in zip(problems, causes.items(), strict=True):
        assert f"gig.txt: Line {line}: " in problem
        assert cause in problem


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("# voice", "no preset"),
        ("kazoo", "Line 1"),
        ("{\\rtf1 voice}", "plain text"),
    ],
)
def test_a_file_that_names_no_preset_is_refused(session, read, content, cause):
    with pytest.raises(UserError, match=f"gig.txt: .*{cause}"):
        read(content)
    assert not session.state.setlist.names


def test_next_and_previous_walk_the_list_and_stop_at_its_ends(session, read):
    read("voice\ncello\nvoice")
    session.step_preset(-1)
    assert place(session) == ("voice", "1 of 3", "cello")
    session.step_preset(1)
    session.step_preset(1)
    session.set_parameters({"transpose": 2})
    session.step_preset(1)
    assert place(session) == ("voice", "3 of 3", "")
    assert session.state.edits == {"transpose": 2}
    assert "end of the set list" in session.state.status.text
    session.set_setlist([])
    session.step_preset(1)
    assert place(session) == ("guitar", "", "")


def test_a_detour_keeps_the_place_and_a_listed_preset_moves_it(session, read):
    read("voice\ncello\nflute\nvoice\ntuba")
    session.step_preset(1)
    session.choose_preset("tuner")
    assert place(session) == ("tuner", "2 of 5", "flute")
    session.choose_preset("voice")
    assert place(session) == ("voice", "4 of 5", "tuba")
    session.choose_preset("cello")
    assert place(session) == ("cello", "2 of 5", "flute")
    with pytest.raises(UserError, match="no song 6"):
        session.choose_song(5)


def test_a_preset_that_has_gone_since_is_passed_over(session, read):
    read("voice\n1. intro\ntuba")
    (session.preset_folder / "1. intro.toml").unlink()
    session.step_preset(1)
    assert place(session) == ("tuba", "3 of 3", "")
    assert "1. intro" in session.state.status.text


@pytest.mark.parametrize(
    ("names", "position", "expected"),
    [
        (["flute", "tuba", "CELLO", "voice"], None, ("3 of 4", "voice")),
        (["voice", "flute"], None, ("1 of 2", "flute")),
        (["tuba", "flute"], None, ("0 of 2", "tuba")),
        (["kazoo", "voice", "tuba", "oboe"], 2, ("2 of 3", "oboe")),
    ],
)
def test_editing_keeps_the_sound_and_the_place(session, read, names, position, expected):
    read("voice\ncello\nflute")
    session.step_preset(1)
    session.set_setlist(names, position=position)
    assert place(session) == ("cello", *expected)
    assert ("kazoo" in session.state.status.text) == ("kazoo" in names)
