"""Which names mean the same preset, and which a preset may be saved under."""

import itertools
import re
import unicodedata
from collections.abc import Container

from ...engine.parameter import spelling
from ..errors import UserError

SUFFIX = ".toml"
_MAX_NAME_LENGTH = 60  # At four bytes a character, it still fits a file name.
_STEM_LENGTH = 50  # Leaves room in a name for "my" and a number.
# Refused everywhere, so that a folder of presets can be copied to any system.
_NOT_IN_FILE_NAMES = re.compile('[<>:"/\\\\|?*\x00-\x1f\x7f-\x9f\ud800-\udfff]')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com[0-9]|lpt[0-9])(\..*)?", re.IGNORECASE)


def name_key(name: str) -> str:
    """Letter case, spaces, hyphens and the way an accent is stored do not tell names apart."""
    text = name.encode(errors="replace").decode()  # A file's name need not be valid text.
    return spelling(unicodedata.normalize("NFKC", text).casefold())


def index_in(text: str) -> int | None:
    return int(text) if re.fullmatch(r"-?[0-9]{1,9}", text.strip()) else None


def is_path(text: str) -> bool:
    return text.lower().endswith(SUFFIX) or "/" in text or "\\" in text


def free_name(base: str, taken_keys: Container[str]) -> str:
    """Such as "my voice 2". It can be saved under, whatever `base` holds."""
    plain = " ".join(_NOT_IN_FILE_NAMES.sub(" ", base).split())
    stem = f"my {re.sub(r'^my | [0-9]+$', '', plain)[:_STEM_LENGTH]}".strip()
    names = itertools.chain([stem], (f"{stem} {count}" for count in itertools.count(2)))
    return next(name for name in names if name_key(name) not in taken_keys and not is_path(name))


def check_new_name(name: str) -> None:
    if not name or len(name) > _MAX_NAME_LENGTH:
        fault = f"it must have 1 to {_MAX_NAME_LENGTH} characters"
    elif found := _NOT_IN_FILE_NAMES.search(name):
        fault = f"a file's name cannot hold {found[0]!r}"
    elif name.startswith(".") or is_path(name):
        fault = f'it must not begin with a dot or end in "{SUFFIX}"'
    elif index_in(name) is not None:
        fault = "a number would be taken for an index"
    elif _WINDOWS_DEVICE.fullmatch(name):
        fault = "Windows keeps that name for a device"
    else:
        return
    raise UserError(f'A preset cannot be called "{name:.60}": {fault}. Choose another name.')
