"""A desktop entry, as freedesktop.org specifies it."""

import re
import sys
from pathlib import Path

import platformdirs

from ...atomic import atomic_file
from .command import DESCRIPTION, ICONS, NAME, posix_command

WHERE = "among your applications"


def location() -> Path:
    return platformdirs.user_data_path() / "applications" / f"{NAME}.desktop"


def create(path: Path) -> None:
    entry = {
        "Type": "Application",
        "Name": NAME,
        "Comment": DESCRIPTION,
        "Icon": str(ICONS / f"{NAME}.png"),
        "Exec": " ".join(map(_quoted, posix_command())),
        "TryExec": sys.executable,  # The entry is hidden once that has been deleted.
        "Terminal": "false",
        "Categories": "AudioVideo;Audio;Midi;",
    }
    lines = ["[Desktop Entry]", *(f"{key}={_escaped(value)}" for key, value in entry.items()), ""]
    with atomic_file(path, overwrite=True) as file:
        file.write("\n".join(lines).encode(errors="surrogateescape"))


def remove(path: Path) -> None:
    path.unlink()


def _quoted(argument: str) -> str:
    if re.fullmatch(r"[\w./-]+", argument):
        return argument
    return '"' + re.sub(r'(["`$\\])', r"\\\1", argument).replace("%", "%%") + '"'


def _escaped(value: str) -> str:
    return value.translate(str.maketrans({"\\": r"\\", "\n": r"\n", "\r": r"\r", "\t": r"\t"}))
