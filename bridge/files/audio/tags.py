"""The tags that taggers put before and after a sound file, whatever its format."""

import re
from typing import BinaryIO

from .section import read_at

ID3V2 = re.compile(rb"ID3[\x02-\x04]\x00[\x00-\xff][\x00-\x7f]{4}")
_ID3V2_HEADER_BYTES, _ID3V1_BYTES, _APE_HEADER_BYTES = 10, 128, 32
_ID3V2_HAS_FOOTER, _APE_IS_HEADER = 0x10, 0x20


def after_tags(file: BinaryIO, offset: int) -> int:
    """The first offset from this one at which no tag begins."""
    while size := _tag_bytes(read_at(file, offset, _APE_HEADER_BYTES)):
        offset += size
    return offset


def _tag_bytes(head: bytes) -> int:
    if ID3V2.match(head):
        size = sum(byte << 7 * place for place, byte in enumerate(reversed(head[6:10])))
        return size + _ID3V2_HEADER_BYTES * (2 if head[5] & _ID3V2_HAS_FOOTER else 1)
    if head.startswith(b"APETAGEX") and len(head) == _APE_HEADER_BYTES:
        is_header = bool(head[23] & _APE_IS_HEADER)
        return _APE_HEADER_BYTES + is_header * int.from_bytes(head[12:16], "little")
    return _ID3V1_BYTES if head.startswith(b"TAG") else 0
