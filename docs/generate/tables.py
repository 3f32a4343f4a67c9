"""Markdown tables that are kept up to date within a page of prose."""

import re
from collections.abc import Iterable, Iterator
from typing import TypeAlias

Table: TypeAlias = Iterator[tuple[object, ...]]  # The header, and then the rows.


def with_tables(page: str, tables: Iterable[Table]) -> str:
    """Each replaces the table that has its header."""
    for header, *rows in tables:
        title, *lines = (f"| {' | '.join(map(str, cells))} |\n" for cells in (header, *rows))
        old = re.search(rf"^{re.escape(title)}(\|.*\n)*", page, re.MULTILINE)
        if not old:
            raise LookupError(f"The page has no table that begins {title}")
        page = page.replace(old[0], "".join([title, "|---" * len(header) + "|\n", *lines]))
    return page
