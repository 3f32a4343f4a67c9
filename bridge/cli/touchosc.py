"""`pitchwire touchosc`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from ..atomic import atomic_file
from ..control.touchosc import LAYOUT_FILE
from ..errors import UserError
from .options import ForceOption
from .terminal import say

_STEPS = """
1. Copy it to the tablet, and open it in TouchOSC (not TouchOSC Mk1).
2. Put the tablet and this computer on one network, and start: pitchwire run --lan
3. In TouchOSC, tap the chain icon, then OSC, and tick Connection 1. Choose UDP, and type:
     Host          {host}
     Send Port     8000
     Receive Port  9000
4. Tap Done, then the play arrow. The current preset lights up.

If nothing lights up, let UDP port 8000 through this computer's firewall."""


def touchosc(
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="FILE", help="Where to write: a file or a folder."),
    ] = Path(LAYOUT_FILE.name),
    force: ForceOption = False,
) -> None:
    """Write the TouchOSC layout, and show how to set it up.

    \b
    Examples:
      pitchwire touchosc
      pitchwire touchosc -o ~/Desktop
    """
    from ..control.lan import lan_hosts

    layout = LAYOUT_FILE.read_bytes()
    is_folder = os.path.isdir(output)  # noqa: PTH112 (Path's own raises on a long name.)
    path = output / LAYOUT_FILE.name if is_folder else output
    if path.suffix.lower() != ".tosc":
        raise UserError(f'TouchOSC would not open "{path}". Name a .tosc file, or a folder.')
    if not _holds(path, layout):
        with atomic_file(path, overwrite=force) as file:
            file.write(layout)
    say(f'The layout is in "{path}".')
    host = " or ".join(lan_hosts()) or "the address that run prints"
    for line in _STEPS.format(host=host).splitlines():
        say(line)


def _holds(path: Path, layout: bytes) -> bool:
    """Someone who only wants the steps again needs no --force."""
    try:
        return path.stat().st_size == len(layout) and path.read_bytes() == layout
    except OSError:
        return False
