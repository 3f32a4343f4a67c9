"""Where the panel listens, and whom it lets in."""

import asyncio
import errno
import ipaddress
import secrets
import select
import socket
from urllib.parse import urlsplit

from ...errors import UserError, reason
from ..lan import LOCAL, LOOPBACK, Reach
from .lan_token import kept_token

_PORTS_TRIED = 20  # After these, the system chooses one.
_LAST_PORT = 65_535
_TAKEN = (errno.EADDRINUSE, errno.EACCES, 10013)  # Windows reserves ports, and says so as 10013.


class AccessControl:
    """A listening socket. Browsers can queue at it before there is a server behind it."""

    def __init__(self, port: int, reach: Reach = LOCAL) -> None:
        self.reach = reach
        self._token = kept_token() if reach.is_lan else None
        self.must_listen_again = asyncio.Event()
        self.socket = _listen(reach.bind, port)
        self.port: int = self.socket.getsockname()[1]

    @property
    def token(self) -> str | None:
        """What a request must give. None while only this computer is let in."""
        return self._token if self.reach.is_lan else None

    @property
    def url(self) -> str:
        return panel_url(LOOPBACK, self.port, self.token)

    @property
    def lan_url(self) -> str | None:
        hosts = self.reach.lan_hosts
        return panel_url(hosts[0], self.port, self.token) if hosts else None

    def prepare_for_lan(self) -> None:
        """Call this before others are let in. It raises UserError if there can be no token."""
        self._token = self._token or kept_token()

    def change(self, reach: Reach) -> None:
        """It holds at once. The server then closes the socket, and calls `listen_again`."""
        if reach.is_lan:
            self.prepare_for_lan()
        if reach.is_lan != self.reach.is_lan:
            self.must_listen_again.set()
        self.reach = reach

    def listen_again(self) -> None:
        """On the same port, which open pages know. After a UserError, on loopback alone."""
        self.must_listen_again.clear()
        try:
            self.socket = socket.create_server((self.reach.bind, self.port))
        except OSError as error:
            self.socket = _listen(LOOPBACK, self.port)
            self.port = self.socket.getsockname()[1]
            raise UserError(
                f"No tablet can be let in, since port {self.port} did not open ({reason(error)}). "
                "Close the program that holds it."
            ) from error

    def has_visitor(self, patience_s: float = 0.0) -> bool:
        return bool(select.select([self.socket], [], [], patience_s)[0])

    def knows_host(self, header: str) -> bool:
        """Any other name may be a web site's own, which it has pointed at this computer."""
        try:
            name = urlsplit(f"//{header}").hostname or ""
            own = socket.gethostname().lower()
            is_own = self.reach.is_lan and name in (own, f"{own.partition('.')[0]}.local")
            if is_own or name == "localhost":
                return True
            return ipaddress.ip_address(name).is_loopback or self.reach.is_lan
        except ValueError:
            return False

    def accepts_token(self, token: str) -> bool:
        offered = token.encode(errors="replace")
        return not self.token or secrets.compare_digest(offered, self.token.encode())


def panel_url(host: str, port: int, token: str | None) -> str:
    """Nothing after a # goes out with the request for a page."""
    return f"http://{host}:{port}/" + (f"#{token}" if token else "")


def _listen(host: str, first_port: int) -> socket.socket:
    """A second pitchwire takes the next port that is free."""
    for port in [*range(first_port, _LAST_PORT + 1)[:_PORTS_TRIED], 0]:
        try:
            return socket.create_server((host, port))
        except OSError as error:
            if error.errno not in _TAKEN:
                raise UserError(
                    f"The panel cannot listen on port {port}: {reason(error)}. "
                    "Choose another with --panel-port, or give --no-panel."
                ) from error
    raise UserError("No port is free for the panel. --no-panel plays without it.")
