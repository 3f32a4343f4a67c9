"""Writing a file so that it appears whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from .errors import UserError, reason


class AlreadyThereError(UserError):
    """The file exists, and nobody asked for it to be replaced."""

    def __init__(self, path: Path) -> None:
        super().__init__(f'"{path}" already exists. Add --force to replace it.')


@contextmanager
def atomic_file(path: Path, *, overwrite: bool) -> Iterator[BinaryIO]:
    """Open a hidden draft that takes the name `path` once the block ends without an error.

    Missing folders are made. A failure to write is raised as a UserError.
    """
    target = Path(os.path.realpath(path))  # Write through a link, and leave it a link.
    draft = target.with_name(f".pitchwire-{os.urandom(6).hex()}.part")
    try:
        if path.exists() and not path.is_file():
            raise UserError(f'"{path}" is a folder, a pipe or a device. Name a file to write.')
        if not overwrite and target.exists():
            raise AlreadyThereError(path)
        if not target.parent.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if not overwrite and not _claim(target, draft):
            raise AlreadyThereError(path)
        draft.replace(target)
    except OSError as error:
        raise UserError(
            f'Cannot write "{path}": {reason(error)}. '
            "Check the name, and that its folder is writable and has room."
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _claim(target: Path, draft: Path) -> bool:
    """Take the name, unless another program took it while the draft was being written."""
    try:
        target.hardlink_to(draft)
    except OSError:  # Either it is taken, or the disk has no hard links, as FAT has none.
        return not target.exists()
    return True
