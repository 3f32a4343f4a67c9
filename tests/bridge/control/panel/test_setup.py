"""Set-up in a real browser: what is missing, the devices, a tablet, and Quit."""

import asyncio
import shutil
from contextlib import AsyncExitStack, closing

import aiohttp
import pytest
from playwright.sync_api import expect

from pitchwire.bridge.control.lan import LOCAL, lan_switch
from pitchwire.bridge.control.osc.server import OscPorts, osc_server
from pitchwire.bridge.control.touchosc import LAYOUT_FILE
from pitchwire.bridge.live.topic import Topic
from tests.support import sounds
from tests.support.app_run import Desktop
from tests.support.jack_rig import MIDI_IN, MIDI_OUT, JackRig
from tests.support.live_run import PATIENCE_S, Controller, notes_held, notes_on, wait_for
from tests.support.panel_rig import LAN, PanelRig, button, fits_every_width, show

TABLET = "127.0.1.5"  # It stands for another device.


@pytest.fixture
def jack():
    if not shutil.which("jackd"):
        pytest.skip("jackd is not installed.")
    with JackRig() as jack:
        yield jack


@pytest.fixture
def switched(monkeypatch):
    """A panel and OSC that can let others in, yet stay on loopback, and a tablet for them."""

    async def advertise(*_):
        await asyncio.Event().wait()

    monkeypatch.setattr("pitchwire.bridge.control.osc.discovery.advertise", advertise)
    reaches = Topic()

    def services(session):
        ports = OscPorts(0, tablet.port)
        switch = lan_switch(session, LOCAL, reaches, lambda _: LAN)
        return [osc_server(session, ports, LOCAL, reaches), switch]

    with closing(Controller()) as tablet, PanelRig(services=services) as rig:
        reaches.subscribe(rig.access.change)
        tablet.server_port = rig.session.state.osc.port
        yield rig, tablet


def test_the_app_goes_from_no_devices_to_chosen_ones_and_remembers_them(tab, jack, home):
    jack.stop_server()
    with Desktop(home, jack.environment) as desktop:
        app, url = desktop.open()
        tab.goto(url)
        expect(tab.locator("#no-input")).to_contain_text("Plug in a microphone")
        expect(tab.locator("#no-input")).not_to_contain_text("--input")
        expect(tab.locator("#no-midi")).to_contain_text("start a JACK server")
        assert fits_every_width(tab)

        jack.start_server(48_000)
        desktop.wait_for_log("Listening to system")
        expect(tab.locator(".missing:visible")).to_have_count(0)
        jack.connect_midi()
        show(tab, "Set-up")
        tab.get_by_label("MIDI in").select_option(jack.footswitch)
        desktop.wait_for_log(f'Control comes from "{jack.footswitch}"')
        jack.run_midi_out((0xC0, 1))
        expect(tab.locator("#preset")).to_have_text("voice")
        tab.get_by_label("Buffer size").select_option("128")
        desktop.wait_for_log("Listening to system", 2)
        tab.get_by_role("combobox", name="Channel").select_option("2")
        desktop.wait_for_log("Listening to system, channel 2")
        jack.connect_audio("PortAudio:in_1")
        jack.play(sounds.tone(57, 30))
        wait_for(lambda: 57 in notes_on(jack.messages))  # The DAW has kept its connection.

        button(tab, "Quit").click()
        button(tab, "Quit pitchwire").click()
        expect(tab.locator("#offline")).to_contain_text("has quit")
        assert app.wait(PATIENCE_S) == 0
        assert not notes_held(jack.messages)

        tab.goto(desktop.open()[1])
        show(tab, "Set-up")
        for name, value in {"channel": "2", "block_size": "128"}.items():
            expect(tab.locator(f"#{name}")).to_have_value(value)
        expect(tab.get_by_label("MIDI in")).to_have_value(jack.footswitch)
        tab.get_by_label("MIDI in").select_option("")
        wait_for(lambda: not jack.peers(jack.footswitch) and jack.has_port(MIDI_OUT))
        jack.connect(jack.footswitch, MIDI_IN)
        assert "Traceback" not in desktop.log


def test_a_remembered_port_is_taken_up_when_it_appears(tab, jack, home):
    (home / "config").mkdir()
    devices = f'[devices]\nmidi_out = "{jack.midi_in}"'
    (home / "config/state.toml").write_text(f'format = 1\npreset = "voice"\n[edits]\n{devices}')
    with Desktop(home, jack.environment) as desktop:
        with jack.without_recorder():
            tab.goto(desktop.open()[1])
            show(tab, "Set-up")
            expect(tab.locator("#midi-problem")).to_contain_text(f'matches "{jack.name}')
            expect(tab.get_by_label("MIDI out")).to_have_value("")
        expect(tab.get_by_label("MIDI out")).to_have_value(jack.midi_in)
        expect(tab.locator("#midi-problem")).to_be_hidden()
        assert jack.peers(MIDI_OUT) == {jack.midi_in}


def test_a_first_start_shows_how_far_it_has_compiled(rig, page):
    rig.call(rig.session.input_lost, "It was unplugged a moment ago.")
    rig.call(rig.session.compiled, 0.42)
    expect(page.locator("#compiling")).to_contain_text("42%")
    expect(page.locator("#no-input")).to_be_hidden()
    rig.call(rig.session.compiled, None)
    expect(page.locator("#compiling")).to_be_hidden()


def test_a_tablet_is_let_in_and_shut_out_with_the_page_connected(tab, switched):
    rig, tablet = switched
    tab.goto(rig.url)
    show(tab, "Set-up")
    expect(tab.locator("#lan-hint")).to_contain_text("Only this computer")
    expect(tab.locator("#lan-badge")).to_be_hidden()
    tab.get_by_label("Let a tablet in").check()
    expect(tab.locator("#touchosc dd")).to_have_text(
        ["127.0.0.1", str(tablet.server_port), str(tablet.port)]
    )
    assert rig.get("/takes")[0] == 403
    with tab.expect_download() as download:  # So the page has learnt the token.
        button(tab, "Download the TouchOSC layout").click()
    assert download.value.suggested_filename == "pitchwire.tosc"
    assert download.value.path().read_bytes() == LAYOUT_FILE.read_bytes()
    wait_for(lambda: tablet.send("/sync") or tablet.received("/state/preset"))
    assert fits_every_width(tab)
    for view in ("Play", "Takes"):
        show(tab, view)
        expect(tab.locator("#lan-badge")).to_be_visible()

    tab.locator("#lan-badge").click()
    tab.get_by_label("Let a tablet in").uncheck()
    expect(tab.locator("#lan-badge")).to_be_hidden()
    assert not rig.session.state.preferences.lan
    expect(tab.locator("#offline")).to_be_hidden()


def test_another_device_neither_lets_others_in_nor_quits_and_is_cut_off(switched):
    rig, _ = switched
    stops = []
    rig.session.stops.subscribe(stops.append)

    async def visit():
        async with AsyncExitStack() as stack:
            connector = aiohttp.TCPConnector(local_addr=(TABLET, 0))
            client = await stack.enter_async_context(aiohttp.ClientSession(connector=connector))
            url = f"ws://127.0.0.1:{rig.port}/socket?token={rig.access.token}"
            page = await stack.enter_async_context(client.ws_connect(url))
            for command in (["lan", True], ["quit"]):
                await page.send_json(command)
                await page.send_str("next")
                assert "only from the computer" in (await page.receive_json())["refusal"]
            await page.send_json(["lan", False])
            assert (await page.receive()).type != aiohttp.WSMsgType.TEXT

    rig.call(rig.session.set_preferences, {"lan": True})
    wait_for(lambda: "In TouchOSC" in rig.session.state.status.text)
    rig.wait(visit())
    assert not stops
    assert not rig.access.reach.allows("192.0.2.1")
