"""The TouchOSC layout. Only its generator, in the modules below, needs py2tosc."""

from pathlib import Path

from .... import presets

LAYOUT_FILE = Path(presets.__file__).with_name("pitchwire.tosc")
