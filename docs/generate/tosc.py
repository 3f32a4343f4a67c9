"""Reads a .tosc as plain XML, with none of the code that wrote it."""

import zlib
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias
from xml.etree.ElementTree import Element, fromstring

from pitchwire.bridge.control.touchosc import LAYOUT_FILE

Box: TypeAlias = tuple[float, float, float, float]

_CONVERSIONS: dict[str, type] = {"FLOAT": float, "INTEGER": int, "STRING": str}


class Control(NamedTuple):
    kind: str
    properties: dict[str, Any]
    box: Box  # On the screen.
    pages: tuple[str, ...]  # The tabs that lead to it.
    node: Element

    def default(self, key: str) -> str:
        return self.node.findtext(f"values/value[key='{key}']/default", "")


class Binding(NamedTuple):
    control: Control
    osc: Element

    @property
    def address(self) -> str:
        path = "".join(part.findtext("value", "") for part in self.osc.findall("path/*"))
        assert path.startswith("/pitchwire/")
        return path.removeprefix("/pitchwire")

    def does(self, flag: str) -> bool:
        return self.osc.findtext("enabled") == self.osc.findtext(flag) == "1"

    def argument(self, field: str) -> str:
        (partial,) = self.osc.findall("arguments/*")
        return partial.findtext(field, "")

    def sent(self, before: float, after: float) -> list[object]:
        """The arguments of each message that TouchOSC sends when x moves."""
        condition = self.osc.findtext("triggers/trigger[var='x']/condition", "")
        if not {"ANY": after != before, "RISE": after > before, "FALL": after < before}[condition]:
            return []
        low, high = float(self.argument("scaleMin")), float(self.argument("scaleMax"))
        is_constant = self.argument("type") == "CONSTANT"
        value = self.argument("value") if is_constant else low + after * (high - low)
        return [_CONVERSIONS[self.argument("conversion")](value)]

    def shown(self, arguments: Sequence[str | float]) -> str | float:
        """The text, or the x, that a message gives the control."""
        (value,) = arguments
        assert isinstance(value, str) == (self.argument("value") == "text")
        low, high = float(self.argument("scaleMin")), float(self.argument("scaleMax"))
        return value if isinstance(value, str) else (value - low) / (high - low)


def controls(
    node: Element | None = None, origin: tuple[float, float] = (0, 0), pages: tuple[str, ...] = ()
) -> Iterator[Control]:
    """That one and all within it, or else all of the shipped layout's."""
    if node is None:
        (node,) = fromstring(zlib.decompress(LAYOUT_FILE.read_bytes())).findall("node")
    properties = {each.findtext("key", ""): _value(each) for each in node.findall("properties/*")}
    x, y, w, h = properties["frame"]
    box = (origin[0] + x, origin[1] + y, w, h)
    pages += (properties["tabLabel"],) if "tabLabel" in properties else ()
    yield Control(node.attrib["type"], properties, box, pages, node)
    for child in node.findall("children/node"):
        yield from controls(child, box[:2], pages)


def bindings() -> list[Binding]:
    return [Binding(each, osc) for each in controls() for osc in each.node.findall("messages/osc")]


def _value(element: Element) -> Any:
    kind, text = element.attrib["type"], element.findtext("value", "")
    if kind in "rc":
        return tuple(float(part.text or "") for part in element.findall("value/*"))
    return text if kind == "s" else float(text)
