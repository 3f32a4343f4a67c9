"""The recordings in an MP3 file, found by walking from frame to frame."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import BinaryIO, NamedTuple

from .section import Section, read_at, search
from .tags import ID3V2, after_tags

_SYNC = re.compile(rb"\xff(?=[\xe2-\xff])")
_SYNC_OR_TAG = re.compile(_SYNC.pattern + b"|" + ID3V2.pattern)
_SURE_FRAMES = 3  # Fewer in a row may be chance.
_HEAD_BYTES = 48  # Of a frame: its header, its side information and the start of a length tag.
_LENGTH_TAG = re.compile(rb"\0(?:Xing|Info)\0\0\0(.)(....)|\0VBRI", re.DOTALL)
_MPEG_1, _MONO = 3, 3
_RATES_HZ = {3: (44_100, 48_000, 32_000), 2: (22_050, 24_000, 16_000), 0: (11_025, 12_000, 8000)}
_LOW_KBPS = (8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160)
_KBPS = {  # By whether it is MPEG-1, and by layer.
    (True, 2): (32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384),
    (True, 3): (32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320),
    (False, 2): _LOW_KBPS,
    (False, 3): _LOW_KBPS,
}


class _Kind(NamedTuple):
    """What all frames of one recording share."""

    rate_hz: int
    samples: int
    is_mono: bool


class _Frame(NamedTuple):
    kind: _Kind
    size: int


@dataclass
class _Run:
    kind: _Kind
    start: int
    end: int
    stated_frames: int  # 0 if it does not say.
    follows_damage: bool
    frames: int = 0

    def section(self) -> Section:
        counted = None if self.stated_frames else self.frames * self.kind.samples
        return Section(self.start, self.end, (), counted, self.follows_damage)


def first_frame(file: BinaryIO, start: int, reach: int) -> int | None:
    syncs = search(file, _SYNC, start, start + reach)
    return next((offset for offset in syncs if _begins_frames(file, offset)), None)


def mp3_sections(file: BinaryIO, start: int, size: int) -> Iterator[Section]:
    for run in _runs(file, start, size):
        if run.frames >= _SURE_FRAMES or run.stated_frames:
            yield run.section()


def _runs(file: BinaryIO, offset: int, size: int) -> Iterator[_Run]:
    """A run ends at a tag, at another kind of frame, at junk, or at its stated length."""
    run: _Run | None = None
    last_frame, is_after_junk = offset, False
    while offset < size:
        head = read_at(file, offset, _HEAD_BYTES)
        frame = _frame(head[:4])
        tag = frame and _LENGTH_TAG.search(head)
        is_full = run and 0 < run.stated_frames == run.frames
        if run and (not frame or tag or frame.kind != run.kind or is_full):
            ended, run = run, None
            if not frame:
                offset, is_after_junk = _next_frame(file, last_frame, offset, size)
                is_after_junk &= not is_full
            ended.end = min(ended.end, offset)
            yield ended
        elif not frame:
            offset, _ = _next_frame(file, offset, offset, size)
        else:
            last_frame, offset = offset, offset + frame.size
            stated = int.from_bytes(tag[2]) if tag and tag[1] and tag[1][0] & 1 else 0
            if not run:
                start = offset if tag and not stated else last_frame
                run = _Run(frame.kind, start, offset, stated, is_after_junk and not tag)
            run.end, run.frames, is_after_junk = min(offset, size), run.frames + (not tag), False
    if run:
        yield run


def _next_frame(file: BinaryIO, last_frame: int, offset: int, size: int) -> tuple[int, bool]:
    """Where to go on, and whether junk lay between. The last frame may have been cut short."""
    if (after := after_tags(file, offset)) > offset:
        return after, False
    for found in search(file, _SYNC_OR_TAG, last_frame + 1, size):
        if (after := after_tags(file, found)) > found:
            return after, False
        if _begins_frames(file, found):
            return found, True
    return size, False


def _begins_frames(file: BinaryIO, offset: int) -> bool:
    kinds = set()
    for _ in range(_SURE_FRAMES):
        if not (frame := _frame(read_at(file, offset, 4))):
            return False
        kinds.add(frame.kind)
        offset += frame.size
    return len(kinds) == 1


@lru_cache(1024)
def _frame(header: bytes) -> _Frame | None:
    if len(header) < 4 or not _SYNC.match(header):
        return None
    version, layer = header[1] >> 3 & 3, 4 - (header[1] >> 1 & 3)
    bit_rate, rate, padding = header[2] >> 4, header[2] >> 2 & 3, header[2] >> 1 & 1
    kbps = _KBPS.get((version == _MPEG_1, layer), ())
    if version not in _RATES_HZ or rate == 3 or not 1 <= bit_rate <= len(kbps):
        return None
    samples = 576 if layer == 3 and version != _MPEG_1 else 1152
    kind = _Kind(_RATES_HZ[version][rate], samples, header[3] >> 6 == _MONO)
    return _Frame(kind, samples * 125 * kbps[bit_rate - 1] // kind.rate_hz + padding)
