"""The private names through which tests/promises reaches the product, and where each is now.

Those tests stay as they were released, so their imports are served from here.
"""

import importlib
import sys
from types import ModuleType

_MOVED = {
    "exports.formats": {"FORMAT_NAMES": "files.exports.formats.FORMAT_NAMES"},
    "live.memory.memory": {"Memory": "live.last_run.resume.LastRun"},
    "midi.control_map": {
        "ACTIONS": "control.midi.control_map.ACTION_NAMES",
        "ControlMap": "control.midi.control_map.ControlMap",
        "read_control_map": "control.midi.control_map.read_control_map",
    },
    "osc.audience": {"Audience": "control.osc.subscribers.Subscribers"},
    "osc.query": {"address_tree": "control.osc.query.address_tree"},
    "takes.stretch": {"to_pcm": "takes.chunk.to_pcm"},
}


def serve_old_imports():
    for old, names in _MOVED.items():
        module = sys.modules[f"pitchwire.bridge.{old}"] = ModuleType(old)
        for name, path in names.items():
            home, _, new_name = f"pitchwire.bridge.{path}".rpartition(".")
            setattr(module, name, getattr(importlib.import_module(home), new_name))
