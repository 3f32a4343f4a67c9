"""What the parts of the session share: one state, and the news of its changes."""

from typing import Any

from ..state import Change, Notice, State
from ..topic import Topic


class SessionPart:
    state: State

    def __init__(self) -> None:
        self.changes: Topic[Change] = Topic()

    def say(self, text: str) -> None:
        self._change(status=Notice(text))

    def warn(self, text: str) -> None:
        """Say that something has failed, or was left undone."""
        self._change(status=Notice(text, is_problem=True))

    def _change(self, origin: object = None, **values: Any) -> None:
        before, self.state = self.state, self.state.changed(values)
        self.changes.publish(Change(before, self.state, origin))
