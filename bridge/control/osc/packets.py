"""Between datagrams and messages, within fixed limits."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from pythonosc.osc_message import OscMessage, ParseError
from pythonosc.osc_message_builder import OscMessageBuilder
from pythonosc.parsing import osc_types

from ...errors import UserError

MAX_PACKET_BYTES = 8192  # Room for a bundle that sets every parameter twice.
MAX_NESTING = 8  # Controllers send one or two levels, and each costs a recursion.
MAX_TEXT_LENGTH = 300  # Characters, so that a reply fits in one Ethernet frame.

_BUNDLE = b"#bundle\0"
_BUNDLE_HEAD_BYTES = 16
_IMPULSE = b",I"
_READABLE_TAGS = frozenset(b"ihfdsTF")

Arguments: TypeAlias = Sequence[object]
Values: TypeAlias = tuple[str | int | float, ...]


class Message(NamedTuple):
    address: str
    arguments: Arguments


def unpack(packet: bytes) -> list[Message]:
    """All of its messages as written, whatever their dates, or a UserError."""
    if len(packet) > MAX_PACKET_BYTES:
        raise UserError(f"It is larger than {MAX_PACKET_BYTES:,} bytes.")
    try:
        return list(_messages_in(packet, 0))
    except (ParseError, osc_types.ParseError, ValueError) as error:
        raise UserError("It is not OSC.") from error


@lru_cache(512)  # Most of what is sent is a repeat. Each address keeps to its types.
def pack(address: str, values: Values) -> bytes:
    builder = OscMessageBuilder(address)
    for value in values:
        if isinstance(value, str):  # A file's name need not be valid text.
            value = value[:MAX_TEXT_LENGTH].encode(errors="replace").decode().replace("\0", "?")
        builder.add_arg(value)
    return builder.build().dgram


def _messages_in(element: bytes, depth: int) -> Iterator[Message]:
    """python-osc's own reader of bundles never returns from an element of size -4."""
    if element.startswith(b"/"):
        yield _message(element)
        return
    if not element.startswith(_BUNDLE) or len(element) < _BUNDLE_HEAD_BYTES:
        raise ValueError("Neither a message nor a bundle.")
    if depth == MAX_NESTING:
        raise UserError(f"Its bundles are nested more than {MAX_NESTING} deep.")
    start = _BUNDLE_HEAD_BYTES
    while start < len(element):
        size, start = osc_types.get_int(element, start)
        if not 0 < size <= len(element) - start:
            raise ValueError("An element does not fit its bundle.")
        yield from _messages_in(element[start : start + size], depth + 1)
        start += size


def _message(element: bytes) -> Message:
    address = element[: element.index(0)]
    start = len(address) // 4 * 4 + 4
    tags = element[start : element.index(0, start)] if element[start:] else b","
    if tags == _IMPULSE:
        return Message(address.decode(), [])
    # python-osc skips a type that it does not know, which would turn the message into a trigger.
    if not _READABLE_TAGS.issuperset(tags.removeprefix(b",")):
        return Message(address.decode(), [None])
    if len(element) % 4 or (tags == b",f" and len(element) < start + 8):  # It pads a cut float.
        raise ValueError("The message is cut short.")
    return Message(address.decode(), OscMessage(element).params)
