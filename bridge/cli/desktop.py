"""`pitchwire app`."""

import sys
import threading
import time
import traceback
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..control.panel import DEFAULT_PORT
from ..errors import UserError
from .options import PanelPortOption, TakesOption
from .run_options import OscPortOption, OscReplyPortOption
from .terminal import say

if TYPE_CHECKING:
    from ..control.osc.server import OscPorts

_OTHER_PATIENCE_S = 60.0  # For another that is starting, or is saving a take as it quits.
_LOOK_S = 0.1


def app(
    install: Annotated[
        bool, typer.Option("--install", help="Add pitchwire's icon to your applications.")
    ] = False,
    uninstall: Annotated[bool, typer.Option("--uninstall", help="Remove the icon.")] = False,
    takes: TakesOption = None,
    panel_port: PanelPortOption = DEFAULT_PORT,
    osc_port: OscPortOption = None,
    osc_reply_port: OscReplyPortOption = None,
) -> None:
    """Play live, with the panel in a window and no terminal.

    It comes back as you left it. If pitchwire is running already, its panel opens.

    \b
    Examples:
      pitchwire app
      pitchwire app --install
    """
    if install and uninstall:
        raise UserError("Give --install or --uninstall, not both.")
    if install or uninstall:
        _change_launcher(install)
        return

    from ..app.window import show_failure
    from ..control.osc.server import OscPorts

    try:
        _play_or_show(takes, panel_port, OscPorts.of_player(1, osc_port, osc_reply_port))
    except Exception as error:
        # Windows calls its null device a terminal.
        if not sys.stderr.isatty() or sys.executable.endswith("pythonw.exe"):
            show_failure(str(error) if isinstance(error, UserError) else repr(error))
        raise


def _change_launcher(is_wanted: bool) -> None:
    from ..app import launchers

    if is_wanted:
        say(f'Added "{launchers.install()}".', f"From now on, start pitchwire {launchers.WHERE}.")
    elif path := launchers.uninstall():
        say(f'Removed "{path}". Your presets, settings and takes stay.')
    else:
        say("There is no launcher to remove.")


def _play_or_show(takes: Path | None, panel_port: int, osc_ports: "OscPorts") -> None:
    from ..app.window import open_window
    from ..control.lan import LOOPBACK
    from ..control.panel.access_control import panel_url
    from ..control.panel.lan_token import stored_token
    from ..live.last_run.player import NO_PANEL, panel_port_of, player_number

    end_s = time.monotonic() + _OTHER_PATIENCE_S
    while time.monotonic() < end_s:
        with player_number() as player:
            if player == 1:
                _play(takes, panel_port, osc_ports)
                return
        port = panel_port_of(1)
        if port == NO_PANEL:
            raise UserError("pitchwire is running already, with --no-panel. Stop that one first.")
        if port:
            url = panel_url(LOOPBACK, port, stored_token())
            say(f"pitchwire is running already. The panel is at {url}")
            open_window(url)
            return
        time.sleep(_LOOK_S)
    raise UserError("Another pitchwire is running, and does not answer. End it, and start again.")


def _play(takes: Path | None, panel_port: int, osc_ports: "OscPorts") -> None:
    from ..app.log import log_path, output_logged
    from ..app.window import open_window
    from ..control.lan import LOCAL
    from ..control.panel.access_control import AccessControl
    from ..live.host import host
    from ..live.last_run.player import panel_announced
    from ..live.last_run.resume import LastRun
    from ..live.reconnect import reconnect
    from ..live.state import Devices
    from ..tasks import running
    from .run_devices import chosen_input, chosen_midi
    from .run_services import run_services, summary

    terminal = sys.stdout
    with output_logged():
        try:
            last_run = LastRun(False, say)
            preferences = last_run.preferences({})
            reach = LOCAL.opened() if preferences.lan else LOCAL
            access = AccessControl(panel_port, reach)
            # Not for the log, which users pass on: the address may hold the token.
            with redirect_stdout(terminal):
                say(f"The panel is at {access.url}", f'Quit it there. The log is "{log_path()}".')
            threading.Thread(target=open_window, args=[access.url], daemon=True).start()
            source, devices = chosen_input(Devices(), last_run.devices, preferences.block_size)
            midi, devices = chosen_midi(Devices(), devices)
            session = last_run.resume(None, devices, preferences)
            services = [
                *run_services(session, reach, osc_ports, access, takes),
                last_run.keeping(session, at_once=True),
                running(reconnect(session)),
                panel_announced(session, 1, access.port),
            ]
            host(session, source, midi, services, waits=True)
            say(summary(session.state))
        except UserError as error:
            say(*(f"Error: {message}" for message in error.args))
            raise
        except Exception:
            traceback.print_exc()
            raise
