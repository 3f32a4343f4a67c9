"""The token that other devices must give. It is kept, so that a phone finds its way back."""

import os
import re
import secrets
import tomllib
from contextlib import suppress

from ...errors import UserError
from ...folders import config_folder

_NAME = "panel-token.toml"
_VERSION = 1
_TOKEN = re.compile(r"[\w-]{22,64}", re.ASCII)


def stored_token() -> str | None:
    path = config_folder() / _NAME
    with suppress(OSError, ValueError):
        stored = tomllib.loads(path.read_text("utf-8"))
        version, token = stored.get("version"), stored.get("token")
        if isinstance(version, int) and version > _VERSION:
            raise UserError(f'"{path}" is from a newer pitchwire. Upgrade, or delete the file.')
        if isinstance(token, str) and _TOKEN.fullmatch(token):
            return token
    return None


def kept_token() -> str:
    """A file that is missing or damaged gives way to a new token."""
    if stored := stored_token():
        return stored
    path, token = config_folder() / _NAME, secrets.token_urlsafe(16)
    with suppress(OSError):  # Then it lasts for this run alone.
        path.parent.mkdir(parents=True, exist_ok=True)
        path.unlink(missing_ok=True)
        with open(path, "x", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(f'version = {_VERSION}\ntoken = "{token}"\n')
    return token
