"""The page's own files, which are served as they are written."""

import asyncio
import re
from pathlib import Path

from aiohttp import web

_STATIC = Path(__file__).with_name("static")
# Not `mimetypes`, which on Windows may call a script plain text.
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_INCLUDE = re.compile(r"<!-- include (\S+) -->")  # Each view keeps its markup in its own folder.


def static_files() -> dict[str, Path]:
    """By address. A file is also found by its name alone, as before there were folders."""
    paths = sorted(path for path in _STATIC.rglob("*") if path.suffix in _TYPES)
    by_name = {f"/{path.name}": path for path in paths}
    by_path = {f"/{path.relative_to(_STATIC).as_posix()}": path for path in paths}
    return by_name | by_path | {"/": _STATIC / "index.html"}


async def static_response(path: Path) -> web.Response:
    text = await asyncio.to_thread(_read, path)
    return web.Response(text=text, content_type=_TYPES[path.suffix])


def _read(path: Path) -> str:
    return _INCLUDE.sub(lambda found: _read(_STATIC / found[1]), path.read_text("utf-8"))
