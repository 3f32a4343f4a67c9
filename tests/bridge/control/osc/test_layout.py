"""The shipped layout: every binding is read from the file, and tried on a running server."""

import itertools
import re
import zlib

import pytest

from docs.generate.tosc import bindings, controls
from pitchwire.bridge.control.osc import subscriber
from pitchwire.bridge.control.osc.dispatcher import FADER
from pitchwire.bridge.control.touchosc import LAYOUT_FILE
from pitchwire.bridge.control.touchosc.layout import layout
from pitchwire.bridge.presets import PresetLibrary
from pitchwire.bridge.presets.indices import BUILT_IN_ORDER
from pitchwire.engine.settings import PARAMETERS, Settings
from tests.support.command import pitchwire
from tests.support.live_run import wait_for

BINDINGS = bindings()
SENDERS = [each for each in BINDINGS if each.does("send")]
HEARERS = {each.address: each for each in BINDINGS if each.does("receive")}

# For each button with an address of its own: whether one tap, from "default", had its effect, and
# what the layout must then show.
BUTTONS = {
    "/preset/next": (lambda stage: stage.session.state.preset.index == 1, {"/state/lamp/1": 1}),
    "/preset/previous": (
        lambda stage: stage.session.state.preset.name == BUILT_IN_ORDER[-1],
        {"/state/preset": BUILT_IN_ORDER[-1]},
    ),
    "/preset/save": (
        lambda stage: len(list(stage.session.preset_folder.iterdir())) == 1,
        {"/state/label/32": "my default", "/state/lamp/32": 1, "/state/lamp/0": 0},
    ),
    "/bypass": (lambda stage: stage.session.state.bypass, {"/bypass": 1}),
    "/panic": (lambda stage: len(stage.panics) == 1, {}),
    "/record": (lambda stage: stage.session.state.recording, {"/record": 1}),
    "/hold": (lambda stage: stage.session.state.hold, {"/hold": 1}),
    "/lock": (lambda stage: stage.session.state.lock, {"/lock": 1}),
    "/octave/up": (
        lambda stage: stage.session.state.settings.transpose == 12,
        {"/state/text/transpose": "12 semitones"},
    ),
    "/octave/down": (lambda stage: stage.session.state.settings.transpose == -12, {}),
    "/key/find": (lambda stage: stage.said.count("Cannot tell the key") == 1, {}),
    "/capture": (lambda stage: len(stage.captures) == 1, {}),
}


def move(tablet, binding, *positions):
    for before, after in itertools.pairwise(positions):
        for argument in binding.sent(before, after):
            tablet.send(binding.address, argument)


def tap(tablet, binding, x=0.0):
    is_momentary = binding.control.properties["buttonType"] == 0
    move(tablet, binding, *((0.0, 1.0, 0.0) if is_momentary else (x, 1.0 - x)))


def wait_to_show(tablet, address, wanted):
    def shown():
        return [HEARERS[address].shown(each) for each in tablet.received(address)[-1:]]

    wait_for(lambda: shown() == pytest.approx([wanted], abs=1e-6))


def test_the_shipped_file_is_what_the_generator_makes():
    made = layout()
    assert not made.validate()
    shipped = zlib.decompress(LAYOUT_FILE.read_bytes()).decode()
    is_current = shipped == made.dumps()
    assert is_current, "Run: python -m pitchwire.bridge.control.touchosc"


def test_the_tests_below_leave_out_no_sender():
    kinds = {"switch": "param", "choice": "param"}
    rows = {f"/{kinds.get(each.kind, 'fader')}/{name}" for name, each in PARAMETERS.items()}
    assert {each.address for each in SENDERS} == {"/preset", *BUTTONS, *rows}
    assert not any(each.does("feedback") for each in BINDINGS)


@pytest.mark.parametrize("address", BUTTONS)
def test_a_button_acts_once(stage, tablet, address):
    stage.panics, stage.captures = [], []
    stage.session.captures.subscribe(stage.captures.append)
    stage.session.panics.subscribe(stage.panics.append)
    has_acted, shows = BUTTONS[address]
    tap(tablet, next(each for each in SENDERS if each.address == address))
    tablet.settle()
    assert has_acted(stage)
    for shown_at, wanted in shows.items():
        wait_to_show(tablet, shown_at, wanted)


def test_each_preset_button_chooses_the_preset_that_it_names_and_lights_up(tablet, session):
    for number in range(20):
        PresetLibrary().save(f"mine {number}", Settings())
    chosen = []
    for binding in (each for each in SENDERS if each.address == "/preset"):
        place = binding.control.box, binding.control.pages
        lamp, label = (a for a, b in HEARERS.items() if (b.control.box, b.control.pages) == place)
        tap(tablet, binding)
        wait_to_show(tablet, lamp, 1)
        wait_to_show(tablet, label, session.state.preset.name)
        chosen.append(session.state.preset.index)
    assert chosen == [each.index for each in PresetLibrary().catalogue()[0]]


def test_each_parameter_follows_its_control_and_shows_on_both_tablets(stage, tablet, monkeypatch):
    monkeypatch.setitem(subscriber.REST_S, FADER, 600)
    other = stage.another_tablet("127.0.0.2")
    other.send("/sync")
    for binding in (each for each in SENDERS if each.address.startswith(("/param", "/fader"))):
        parameter = PARAMETERS[binding.address.split("/")[2]]
        if parameter.choices:
            continue
        x = parameter.to_fader(getattr(stage.session.state.settings, parameter.name))
        end = float(x < 0.5) if parameter.kind != "note" else float(x > 0.5)
        if binding.control.kind == "BUTTON":
            tap(tablet, binding, x)
        else:
            move(tablet, binding, x, (x + end) / 2, end)
        value = parameter.from_fader(end)
        wait_to_show(other, binding.address, end)
        wait_to_show(tablet, f"/state/text/{parameter.name}", parameter.show(value))
        assert getattr(stage.session.state.settings, parameter.name) == value
    assert not [each for each in SENDERS if "/fader/" in each.address and moved_back(tablet, each)]


def test_each_choice_has_a_button_that_chooses_it_and_lights_up(tablet, session):
    for name, parameter in PARAMETERS.items():
        chosen = []
        for binding in (x for x in SENDERS if parameter.choices and x.address == f"/param/{name}"):
            place = binding.control.box, binding.control.pages
            lamp, *_ = (a for a, b in HEARERS.items() if (b.control.box, b.control.pages) == place)
            tap(tablet, binding)
            wait_to_show(tablet, lamp, 1)
            chosen.append(binding.argument("value"))
            wait_for(lambda: getattr(session.state.settings, name) == chosen[-1])  # noqa: B023
        assert tuple(chosen) == parameter.choices


def test_the_stage_page_shows_what_comes_next(stage, tablet):
    stage.call(stage.session.set_setlist, ["cello", "flute"])
    tap(tablet, next(each for each in SENDERS if each.address == "/preset/next"))
    for address, text in {"preset": "cello", "next": "flute", "setlist": "1 of 2"}.items():
        wait_to_show(tablet, f"/state/{address}", text)


def moved_back(tablet, binding):
    """Its value at the start may have come before it was touched."""
    start = PARAMETERS[binding.address.split("/")[2]]
    return any(
        x != pytest.approx(start.to_fader(start.default))
        for (x,) in tablet.received(binding.address)
    )


def test_the_script_alone_fills_every_display(tablet):
    script = next(controls()).properties["script"]
    tablet.send(re.search(r"sendOSC\('/pitchwire(.*?)'", script)[1], 0.0)
    wait_for(lambda: set(HEARERS) <= tablet.addresses)
    for address in set(HEARERS) - {"/state/level"}:  # Silence is below the meter.
        shown = HEARERS[address].shown(tablet.received(address)[-1])
        assert isinstance(shown, str) or 0 <= shown <= 1
    assert HEARERS["/state/tuner/cents"].shown([0.0]) == 0.5


def test_controls_fit_their_pages_and_nothing_takes_anothers_touches():
    everything = list(controls())
    for parent in everything:
        for child in parent.node.findall("children/node"):
            x, y, w, h = next(controls(child)).box
            assert 0 <= x <= parent.box[2] - w
            assert 0 <= y <= parent.box[3] - h
    touched = [
        each for each in everything if each.properties["interactive"] and each.kind != "PAGER"
    ]
    assert len(touched) == len(SENDERS)
    for one, other in itertools.combinations(touched, 2):
        if all(a == b for a, b in zip(one.pages, other.pages, strict=False)):
            a, b = one.box, other.box
            assert any(a[i] + a[i + 2] <= b[i] or b[i] + b[i + 2] <= a[i] for i in (0, 1))


def test_the_command_writes_the_layout_and_spares_an_edited_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "pitchwire.tosc"
    for arguments in ([], ["-o", tmp_path]):
        result = pitchwire("touchosc", *arguments)
        assert (result.status, path.read_bytes()) == (0, LAYOUT_FILE.read_bytes())
        assert "pitchwire run --lan" in result.out
    path.write_bytes(b"edited")
    assert "--force" in pitchwire("touchosc").err
    assert ".tosc" in pitchwire("touchosc", "-o", "layout.txt").err
    assert path.read_bytes() == b"edited"
    assert pitchwire("touchosc", "--force").status == 0
    assert path.read_bytes() == LAYOUT_FILE.read_bytes()


@pytest.mark.parametrize("command", ["run", "touchosc"])
def test_help_shows_an_example(command):
    assert f"  pitchwire {command}" in pitchwire(command, "--help").out.partition("Example")[2]
