"""The inputs on Windows that are quicker, and may shut other programs out.

Each is known by the start of its name, and is only ever chosen by a name that starts so.
"""

import itertools
import re
import sys
from collections.abc import Iterable
from contextlib import suppress

ASIO, EXCLUSIVE = "ASIO: ", "Exclusive: "

_PREFIX = re.compile(r"\s*(asio|exclusive)\s*:\s*", re.IGNORECASE)


def split_prefix(name: str) -> tuple[str, str]:
    """`ASIO`, `EXCLUSIVE` or nothing, however it was typed, and the rest of the name."""
    if not (found := _PREFIX.match(name)):
        return "", name
    return ASIO if found[1].casefold() == "asio" else EXCLUSIVE, name[found.end() :]


def with_prefix(prefix: str, names: Iterable[str]) -> list[str]:
    """The rest of each name that has this prefix."""
    return [rest for start, rest in map(split_prefix, names) if start == prefix]


def asio_drivers() -> list[str]:
    """From the registry. PortAudio would start each one, which can take a card from the DAW."""
    names: list[str] = []
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, r"SOFTWARE\ASIO") as asio:
            for number in itertools.count():  # Until the error that ends the list.
                names.append(winreg.EnumKey(asio, number))
                with suppress(OSError), winreg.OpenKey(asio, names[-1]) as driver:
                    names[-1] = str(winreg.QueryValueEx(driver, "Description")[0])
    return names
