"""The panel's guards and limits, over real sockets on loopback."""

import asyncio
import errno
import http.client
import socket
from contextlib import AsyncExitStack, ExitStack, closing

import aiohttp
import pytest

from pitchwire.bridge.control.osc.server import OscPorts, osc_server
from pitchwire.bridge.control.panel.access_control import AccessControl
from pitchwire.bridge.control.panel.lan_token import kept_token
from pitchwire.bridge.control.panel.server import MOST_MESSAGE_BYTES, MOST_PAGES
from pitchwire.bridge.control.panel.service import invitation
from pitchwire.bridge.errors import UserError
from tests.support.live_run import wait_for
from tests.support.panel_rig import LAN, PATIENCE_S, LoopbackLan, PanelRig


def get(rig, path, **headers):
    with closing(http.client.HTTPConnection("127.0.0.1", rig.port, PATIENCE_S)) as connection:
        connection.request("GET", path, headers=headers)
        return connection.getresponse()


def talk(rig, conversation):
    """Run `conversation(connect)`, where `connect()` opens one more WebSocket."""

    async def run():
        async with AsyncExitStack() as stack:
            client = await stack.enter_async_context(aiohttp.ClientSession())
            url = f"ws://127.0.0.1:{rig.port}/socket"
            return await conversation(
                lambda **options: stack.enter_async_context(client.ws_connect(url, **options))
            )

    return asyncio.run(asyncio.wait_for(run(), PATIENCE_S))


async def update(page):
    await page.send_str("next")
    return await page.receive_json()


def test_only_the_panels_own_names_and_files_are_served(rig):
    for host in ("127.0.0.1:1", "localhost", "[::1]:8090"):
        assert get(rig, "/", Host=host).status == 200
    for host in ("site.example", "localhost.site.example", "192.0.2.1", "[", "{x}@localhost;"):
        assert get(rig, "/", Host=host).status == 403
    for path in ("/../server.py", "/%2e%2e/server.py", "/code.svg"):
        assert get(rig, path).status == 404
    for path in ("/common/synth.js", "/synth.js", "/theme.css"):
        assert get(rig, path).status == 200
    policy = get(rig, "/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy


@pytest.mark.parametrize("origin", ["http://site.example", "null", "http://127.0.0.1:1"])
def test_another_site_gets_no_socket(rig, origin):
    with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
        talk(rig, lambda connect: connect(origin=origin))


def test_with_lan_the_token_opens_all_but_the_pages_files():
    with PanelRig(reach=LAN) as rig:
        assert rig.access.lan_url.endswith(f"#{kept_token()}")
        assert rig.access.lan_url in invitation(rig.access)
        assert get(rig, "/", Host="192.0.2.1").status == 200
        assert get(rig, "/", Host="site.example").status == 403
        for path in ("/socket", "/code.svg"):
            for query in ("", "?token=", "?token=%ff%c3%a9", f"?token={kept_token()[:-1]}"):
                assert get(rig, path + query).status == 403
            assert get(rig, f"{path}?token={kept_token()}").status < 300


def test_allow_holds_for_the_panel_too():
    class Nobody(LoopbackLan):
        def allows(self, host):
            return False

    with PanelRig(reach=Nobody()) as rig:
        assert get(rig, f"/socket?token={kept_token()}").status == 403


def test_the_token_is_private_and_a_damaged_one_is_replaced(home):
    first, path = kept_token(), home / "config/panel-token.toml"
    assert path.stat().st_mode & 0o077 == 0
    for damage in (b"", b"\xff", b'version = 1\ntoken = ""', b"token = 5"):
        path.write_bytes(damage)
        assert first != kept_token() == kept_token()
    path.write_text("version = 2")
    with pytest.raises(UserError, match="newer"):
        kept_token()


def test_a_second_panel_takes_another_port(rig):
    with AccessControl(rig.port).socket as second:
        assert second.getsockname()[1] != rig.port


@pytest.mark.parametrize("number", [errno.EACCES, 10013])
def test_a_port_that_windows_has_reserved_is_passed_over(number, monkeypatch):
    def bind(self, address):
        if 50_000 <= address[1] < 50_100:
            raise OSError(number, "Access is forbidden")
        super(socket.socket, self).bind(address)

    monkeypatch.setattr(socket.socket, "bind", bind)
    access = AccessControl(50_000)
    with access.socket, socket.create_connection(access.socket.getsockname()):
        assert access.has_visitor(PATIENCE_S)
        assert f":{access.socket.getsockname()[1]}/" in access.url


def test_bad_commands_are_refused_and_change_nothing(rig):
    texts = ["", "{", "[" * 4000, "{}", '["set"]', '["set","gate_db",NaN]', '["set","key",[]]']
    texts += ['["set","x",1]', '["preset","../x"]', '["save","../x",true]', '["step",0]']
    texts += ['["song",0]', '["move_song",0,1]', '["remove_song",-1]', '["daw","lan",true]']
    texts += ['["daw","clock_offset_ms","nan"]', '["daw","metre",[]]']
    texts += ['["sound",1]', '["save_calibration","x",true]']
    texts += ['["preset","\\u0000"]', '["save","\\ud800",false]', '["output","Synth"]']

    async def conversation(connect):
        page = await connect()
        for text in texts:
            await page.send_str(text)
            assert (await update(page))["refusal"], text
        await page.send_str("x" * (MOST_MESSAGE_BYTES + 1))
        assert (await page.receive()).data == aiohttp.WSCloseCode.MESSAGE_TOO_BIG

    rig.call(rig.session.look_for_presets)
    wait_for(lambda: rig.session.state.catalogue)
    before = rig.session.state
    talk(rig, conversation)
    assert rig.session.state is before


def test_pages_are_limited_and_idle_connections_shut_none_out(rig):
    async def conversation(connect):
        pages = [await connect() for _ in range(MOST_PAGES)]
        with pytest.raises(aiohttp.WSServerHandshakeError, match="503"):
            await connect()
        with ExitStack() as stack:
            address = ("127.0.0.1", rig.port)
            idle = [stack.enter_context(socket.create_connection(address)) for _ in range(120)]
            assert get(rig, "/").status == 200
            assert get(rig, "/").status == 200
            idle[0].settimeout(PATIENCE_S)
            assert idle[0].recv(1) == b""
            assert "parameters" in await update(pages[0])

    talk(rig, conversation)
    wait_for(lambda: get(rig, "/socket").status == 204)
    wait_for(lambda: not rig.session.audio_reports._subscribers)


def test_a_page_that_stalls_gets_the_present_and_no_backlog(rig):
    async def conversation(connect):
        page = await connect()
        await update(page)
        for count in range(500):
            rig.hear(60, 0.032)
            rig.call(rig.session.set_parameters, {"transpose": count % 10})
        return await update(page), await update(page)

    late, following = talk(rig, conversation)
    assert late["values"]["transpose"] == 9
    assert late["trace"]["has_gap"]
    assert 0 < late["trace"]["now_s"] - late["trace"]["curve"][0][0] < 3
    assert following == {}


def test_the_state_of_osc_is_shown():
    async def conversation(connect):
        return await update(await connect())

    def with_osc(port):
        return PanelRig(services=lambda session: [osc_server(session, OscPorts(port, 9))])

    with with_osc(0) as rig:
        osc = talk(rig, conversation)["osc"]
        assert osc["reply_port"] == 9
        with with_osc(osc["port"]) as second:
            shown = talk(second, conversation)
    assert shown["osc"] is None
    assert str(osc["port"]) in shown["osc_problem"]
