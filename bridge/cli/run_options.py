"""The flags that `run` and `app` share."""

from typing import Annotated

import typer

from .options import LAST_PORT

OscPortOption = Annotated[
    int | None,
    typer.Option(
        "--osc-port",
        metavar="PORT",
        min=0,
        max=LAST_PORT,
        help="Where OSC is received: 8000, or 8001 for a second pitchwire. 0 takes a free one.",
    ),
]
OscReplyPortOption = Annotated[
    int | None,
    typer.Option(
        "--osc-reply-port",
        metavar="PORT",
        min=1,
        max=LAST_PORT,
        help="Where whoever sends OSC gets the state: 9000, or 9001 for a second pitchwire.",
    ),
]
