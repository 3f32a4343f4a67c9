"""The words in which a calibration gives advice. They can be named without loading the engine."""

from typing import NamedTuple


class Wording(NamedTuple):
    """How a player does each of these, where they are calibrating."""

    set_a4: str  # With a place for `hz`,
    set_key: str  # and for `key` and `scale`.
    choose_input: str
