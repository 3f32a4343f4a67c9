"""OSCQuery: the address space and its values, as JSON over HTTP. It changes nothing."""

import asyncio
import logging
import re
import socket
from collections.abc import Callable
from typing import Any, TypeAlias

from aiohttp import web

from ....engine.parameter import Parameter
from ....engine.settings import PARAMETERS
from ..lan import Reach
from .dispatcher import COMMANDS, FADER, PARAM, ROOT
from .feedback import METERS, NEWS, View

Node: TypeAlias = dict[str, Any]

_READ, _WRITE = 1, 2
_TAGS = {str: "s", int: "i", float: "f"}
_EXTENSIONS = ("ACCESS", "VALUE", "RANGE", "DESCRIPTION", "CLIPMODE")
_ATTRIBUTES = {"FULL_PATH", "CONTENTS", "TYPE", *_EXTENSIONS}
# A web page can point a name of its own at this computer, but none of these.
_OWN_HOST = re.compile(r"([\d.]+|localhost|[\w-]+\.local\.?)(:\d+)?", re.IGNORECASE)
_UNHEARD = logging.Logger(__name__, logging.CRITICAL)  # A malformed request prints no traceback.


def address_tree(view: View, path: str = "/") -> Node:
    """From that path down, or nothing if there is no such address."""
    nodes: dict[str, Node] = {"/": {"FULL_PATH": "/", "ACCESS": 0}}

    def node_at(path: str) -> Node:
        if path not in nodes:
            above, _, name = path.rpartition("/")
            contents = node_at(above or "/").setdefault("CONTENTS", {})
            nodes[path] = contents[name] = {"FULL_PATH": path, "ACCESS": 0}
        return nodes[path]

    def at(address: str) -> Node:
        return node_at(ROOT + address)

    for address, values in view.items():
        tags = "".join(_TAGS[type(value)] for value in values)
        at(address).update(TYPE=tags, VALUE=list(values), ACCESS=_READ)
    for address, feed in NEWS.items():
        at(address)["DESCRIPTION"] = feed.help
    for address, (_, text) in METERS.items():
        at(address)["DESCRIPTION"] = text
    for address, command in COMMANDS.items():
        node = at(address)
        node.update(TYPE=command.tags or "I", DESCRIPTION=command.help)
        node.setdefault("VALUE", [""] if command.tags else [None])
        node["ACCESS"] |= _WRITE
    for name, parameter in PARAMETERS.items():
        both = {"ACCESS": _READ | _WRITE, "CLIPMODE": ["both"]}
        text = f"{parameter.help} It takes {parameter.allowed}."
        at(PARAM + name).update(both, DESCRIPTION=text, RANGE=[_range(parameter)])
        at(FADER + name).update(both, DESCRIPTION=parameter.help, RANGE=[{"MIN": 0, "MAX": 1}])
    asked = nodes.get("/" + "/".join(filter(None, path.split("/"))), {})
    for node in nodes.values():
        if node is not asked and node["ACCESS"] and "CONTENTS" in node:
            _part_method_from_container(node)
    return asked


def _part_method_from_container(node: Node) -> None:
    """Leave the container in its place, and list the method within it, at the same address.

    "preset" is both, and python-oscquery refuses any tree that holds such a node.
    """
    method = {key: value for key, value in node.items() if key != "CONTENTS"}
    node["CONTENTS"][node["FULL_PATH"].rpartition("/")[2]] = method
    node["ACCESS"] = 0
    del node["VALUE"]


def _range(parameter: Parameter) -> Node:
    if parameter.choices:
        return {"VALS": list(parameter.choices)}
    return {"MIN": parameter.low, "MAX": parameter.high}


async def serve_queries(
    listening: socket.socket, view: Callable[[], View], reach: Reach, osc_port: int
) -> None:
    """Until it is cancelled."""

    async def answer(request: web.BaseRequest) -> web.Response:
        if not (request.remote and reach.allows(request.remote)):
            return web.Response(status=403, text="--allow does not name this device.")
        if not _OWN_HOST.fullmatch(request.host):
            return web.Response(status=403, text="Ask for this computer by its IP address.")
        if request.method != "GET":
            return web.Response(status=405, headers={"Allow": "GET"})
        return _response(request.path, request.query_string, view(), osc_port)

    runner = web.ServerRunner(web.Server(answer, logger=_UNHEARD), shutdown_timeout=0.1)
    await runner.setup()
    try:
        await web.SockSite(runner, listening).start()
        await asyncio.Event().wait()
    finally:
        await runner.cleanup()


def _response(path: str, attribute: str, view: View, osc_port: int) -> web.Response:
    if attribute == "HOST_INFO":
        host = {"NAME": "pitchwire", "OSC_PORT": osc_port, "OSC_TRANSPORT": "UDP"}
        return web.json_response({**host, "EXTENSIONS": dict.fromkeys(_EXTENSIONS, True)})
    node = address_tree(view, path)
    if not node:
        return web.Response(status=404, text="There is no such address.")
    if not attribute:
        return web.json_response(node)
    if attribute not in _ATTRIBUTES:
        return web.Response(status=400, text="There is no such attribute.")
    if attribute not in node or (attribute == "VALUE" and not node["ACCESS"] & _READ):
        return web.Response(status=204)
    return web.json_response({attribute: node[attribute]})
