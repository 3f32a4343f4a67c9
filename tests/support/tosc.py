"""Reads a .tosc as plain XML, with none of the code that wrote it."""

import zlib
from typing import NamedTuple
from xml.etree import ElementTree

from pitchwire.bridge.control.touchosc import LAYOUT_FILE


class Control(NamedTuple):
    kind: str
    properties: dict
    box: tuple  # On the screen.
    pages: tuple  # The tabs that lead to it.
    node: ElementTree.Element

    def default(self, key):
        return self.node.findtext(f"values/value[key='{key}']/default")


class Binding(NamedTuple):
    control: Control
    osc: ElementTree.Element

    @property
    def address(self):
        path = "".join(part.findtext("value") for part in self.osc.find("path"))
        assert path.startswith("/pitchwire/")
        return path.removeprefix("/pitchwire")

    def does(self, flag):
        return self.osc.findtext("enabled") == self.osc.findtext(flag) == "1"

    def argument(self, field):
        (partial,) = self.osc.find("arguments")
        return partial.findtext(field)

    def sent(self, before, after):
        """The arguments of each message that TouchOSC sends when x moves."""
        condition = self.osc.findtext("triggers/trigger[var='x']/condition")
        if not {"ANY": after != before, "RISE": after > before, "FALL": after < before}[condition]:
            return []
        low, high = float(self.argument("scaleMin")), float(self.argument("scaleMax"))
        is_constant = self.argument("type") == "CONSTANT"
        value = self.argument("value") if is_constant else low + after * (high - low)
        return [{"FLOAT": float, "INTEGER": int}[self.argument("conversion")](value)]

    def shown(self, arguments):
        """The text, or the x, that a message gives the control."""
        (value,) = arguments
        if self.argument("value") == "text":
            assert isinstance(value, str)
            return value
        low, high = float(self.argument("scaleMin")), float(self.argument("scaleMax"))
        return (value - low) / (high - low)


def read_xml(path=LAYOUT_FILE):
    return ElementTree.fromstring(zlib.decompress(path.read_bytes()))


def controls(node=None, origin=(0, 0), pages=()):
    node = read_xml().find("node") if node is None else node
    properties = {each.findtext("key"): _value(each) for each in node.find("properties")}
    x, y, w, h = properties["frame"]
    box = (origin[0] + x, origin[1] + y, w, h)
    pages += (properties["tabLabel"],) if "tabLabel" in properties else ()
    yield Control(node.get("type"), properties, box, pages, node)
    for child in node.findall("children/node"):
        yield from controls(child, box[:2], pages)


def bindings():
    return [Binding(each, osc) for each in controls() for osc in each.node.findall("messages/osc")]


def _value(element):
    value, kind = element.find("value"), element.get("type")
    if kind in "rc":
        return tuple(float(part.text) for part in value)
    return value.text if kind == "s" else float(value.text)
