"""Choose a device or a port by part of its name."""

import difflib
import re
from collections.abc import Iterable

from ..errors import UserError

WHERE_TO_LOOK = 'The panel and "pitchwire devices" list them.'


def find_by_name(
    wanted: str, names: Iterable[str], kind: str, changing: re.Pattern[str] | None = None
) -> str:
    """The one name that is, or else holds, `wanted` in any letter case.

    Failing that, the one that differs only in its `changing` parts, which a replug renumbers.
    """
    known = list(dict.fromkeys(names))
    if wanted in known:
        return wanted
    part = wanted.strip().casefold()
    whole_matches = [name for name in known if name.casefold() == part]
    matches = whole_matches or [name for name in known if part in name.casefold()]
    if changing and not matches:
        matches = [name for name in known if changing.sub("", name) == changing.sub("", wanted)]
    if len(matches) == 1:
        return matches[0]
    if matches:
        listed = ", ".join(f'"{name}"' for name in matches)
        raise UserError(
            f'"{wanted}" matches more than one {kind}: {listed}. Give more of the name.'
        )
    name_with = {
        word: name for name in known for word in (name.casefold(), *name.casefold().split())
    }
    near = difflib.get_close_matches(part, name_with, 1)
    hint = f' Did you mean "{name_with[near[0]]}"?' if near else ""
    raise UserError(f'No {kind} matches "{wanted}".{hint} {WHERE_TO_LOOK}')
