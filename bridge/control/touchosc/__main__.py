"""`python -m pitchwire.bridge.control.touchosc` makes the shipped layout afresh."""

from . import LAYOUT_FILE
from .layout import layout

layout().save(LAYOUT_FILE, validate=True)
