"""`python -m docs.generate [commands] [osc] [presets] [touchosc]`. With no name, it writes all."""

import sys

from . import touchosc
from .pages import PAGES

names = [*(path.stem for path in PAGES), "touchosc"]
wanted = sys.argv[1:] or names
if unknown := set(wanted) - set(names):
    sys.exit(f"Nothing is called {unknown.pop()}. Choose from {', '.join(names)}.")
for path, current_text in PAGES.items():
    if path.stem in wanted:
        path.write_text(current_text(), "utf-8")
if "touchosc" in wanted:
    touchosc.write_picture()
