"""Where the panel listens, and whom it lets in."""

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
        self._names = {"localhost"}
        if reach.is_lan:
            name = socket.gethostname().lower()
            self._names |= {name, f"{name.partition('.')[0]}.local"}
        self.socket = _listen(reach.bind, port)
        # Nothing after a # goes out with the request for a page.
        rest = f":{self.socket.getsockname()[1]}/" + (f"#{self._token}" if self._token else "")
        self.url = f"http://{LOOPBACK}{rest}"
        self.lan_url = f"http://{reach.lan_hosts[0]}{rest}" if reach.lan_hosts else None

    def has_visitor(self, patience_s: float = 0.0) -> bool:
        return bool(select.select([self.socket], [], [], patience_s)[0])

    def knows_host(self, header: str) -> bool:
        """Any other name may be a web site's own, which it has pointed at this computer."""
        try:
            name = urlsplit(f"//{header}").hostname or ""
            return (
                name in self._names or ipaddress.ip_address(name).is_loopback or self.reach.is_lan
            )
        except ValueError:
            return False

    def accepts_token(self, token: str) -> bool:
        offered = token.encode(errors="replace")
        return not self._token or secrets.compare_digest(offered, self._token.encode())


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
