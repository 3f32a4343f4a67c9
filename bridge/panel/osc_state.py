"""Whether OSC listens, and where, from what its service says as it starts."""

import re

from ..live.state import Change

_LISTENING = re.compile(r"OSC listens on [\d.]+:(\d+), and replies to port (\d+)")
_OFF = "OSC control is off: "


class OscState:
    """Give it the session's changes from before OSC starts."""

    def __init__(self) -> None:
        self.view: dict[str, object] = {"osc": None, "osc_problem": ""}

    def follow(self, change: Change) -> None:
        if change.after.status is change.before.status:
            return
        text = change.after.status.text
        if ports := _LISTENING.match(text):
            self.view["osc"] = {"port": int(ports[1]), "reply_port": int(ports[2])}
        elif text.startswith(_OFF):
            self.view["osc_problem"] = text.removeprefix(_OFF)
