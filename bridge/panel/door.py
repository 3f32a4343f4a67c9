"""Where the panel listens, and whom it lets in."""

import errno
import ipaddress
import secrets
import select
import socket
from dataclasses import dataclass
from urllib.parse import urlsplit

from ..errors import UserError, reason

DEFAULT_PORT = 8090
LOOPBACK = "127.0.0.1"
_PORTS_TRIED = 20
_LAST_PORT = 65_535


@dataclass(frozen=True)
class Lan:
    """What it takes to serve other devices."""

    token: str
    host: str  # This computer's address, as they see it.
    bind: str = "0.0.0.0"


class Door:
    """A listening socket. Browsers can queue at it before there is a server behind it."""

    def __init__(self, port: int = DEFAULT_PORT, lan: Lan | None = None) -> None:
        self.socket = _listen(lan.bind if lan else LOOPBACK, port)
        self._lan = lan
        self._names = {"localhost"}
        if lan:
            name = socket.gethostname().lower()
            self._names |= {name, f"{name.partition('.')[0]}.local"}
        # A fragment is sent to no server, and so stays out of logs.
        rest = f":{self.socket.getsockname()[1]}/" + (f"#{lan.token}" if lan else "")
        self.url = f"http://{LOOPBACK}{rest}"
        self.lan_url = f"http://{lan.host}{rest}" if lan else None

    def has_visitor(self, patience_s: float = 0.0) -> bool:
        return bool(select.select([self.socket], [], [], patience_s)[0])

    def knows_host(self, header: str) -> bool:
        """Any other name may be a web site's own, which it has pointed at this computer."""
        try:
            name = urlsplit(f"//{header}").hostname or ""
            return name in self._names or ipaddress.ip_address(name).is_loopback or bool(self._lan)
        except ValueError:
            return False

    def accepts_token(self, token: str) -> bool:
        offered = token.encode(errors="replace")
        return not self._lan or secrets.compare_digest(offered, self._lan.token.encode())


def _listen(host: str, first_port: int) -> socket.socket:
    """A second pitchwire takes the next port that is free."""
    for port in [*range(first_port, _LAST_PORT + 1)[:_PORTS_TRIED], 0]:
        try:
            return socket.create_server((host, port))
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise UserError(
                    f"The panel cannot listen on port {port}: {reason(error)}. "
                    "Choose another with --panel-port, or give --no-panel."
                ) from error
    raise UserError("No port is free for the panel. --no-panel plays without it.")
