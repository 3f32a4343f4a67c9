"""The whole layout: its pages, the line under them, and its script."""

import uuid

from py2tosc import Document
from py2tosc.enums import AlignH

from ..osc import feedback
from ..osc.dispatcher import ROOT, SYNC
from . import widgets as ui
from .pages import key_page, play_page, stage_page
from .tweak import tweak_page
from .widgets import HEIGHT, INNER, MARGIN, WIDTH, Box

_TAB, _STATUS, _CLOCK = 48, 32, 320

# TouchOSC makes no handshake, so a pitchwire that starts later would not know of the tablet.
_SCRIPT = f"""\
local due = 0
local wants_all = 1

function update()
  if getMillis() >= due then
    sendOSC('{ROOT}{SYNC}', wants_all)
    due = getMillis() + 2000
    wants_all = 0
  end
end
"""


def layout() -> Document:
    makers = {"Play": play_page, "Stage": stage_page, "Key": key_page, "Tweak": tweak_page}
    pages = {title: list(make()) for title, make in makers.items()}
    status = Box(MARGIN, HEIGHT - _STATUS, INNER - _CLOCK, _STATUS)
    clock = status._replace(x=status.x + status.w, w=_CLOCK)
    waiting = 'Waiting for "pitchwire run --lan". Check the OSC connection under the chain icon.'
    children = [
        ui.pager("pages", Box(0, 0, WIDTH, HEIGHT - _STATUS), _TAB, pages),
        ui.label(waiting, status, 15, feedback.STATUS, ui.DIM, AlignH.LEFT),
        ui.label("", clock, 20, feedback.CLOCK, align=AlignH.RIGHT),
    ]
    whole = Box(0, 0, WIDTH, HEIGHT)
    root = ui.control(
        "GROUP", "pitchwire", whole, color=ui.BACK, interactive=False, children=children
    )
    root.set("script", _SCRIPT)
    for number, each in enumerate(root.walk()):  # So that the file changes only with the layout.
        each.id = str(uuid.uuid5(uuid.NAMESPACE_OID, f"pitchwire {number}"))
    return Document(root=root)
