import pytest

from pitchwire.bridge.live.ipc.protocol import DeviceList
from tests.support.loudspeaker import TAP
from tests.support.panel_rig import PanelRig, chromium


@pytest.fixture(autouse=True)
def devices(monkeypatch):
    """This computer may have none."""

    async def find_devices(_):
        return DeviceList(("Microphone", "<i>Scarlett</i>"), ("Synth",))

    monkeypatch.setattr("pitchwire.bridge.live.session.find_devices", find_devices)


@pytest.fixture
def rig():
    with PanelRig() as rig:
        yield rig


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def tab(browser):
    """A blank one. A script's error, or anything that the CSP blocks, fails the test."""
    errors = []
    with browser.new_context() as context:
        context.add_init_script(TAP)
        tab = context.new_page()
        tab.on("pageerror", lambda error: errors.append(error))
        tab.on("console", lambda line: "Security Policy" in line.text and errors.append(line.text))
        yield tab
    assert not errors


@pytest.fixture
def page(rig, tab):
    tab.goto(rig.url)
    tab.wait_for_selector("body:not(.offline)")
    return tab
