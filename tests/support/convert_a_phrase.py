"""For .ci/lowest: use an install that has none of the tools of the tests."""

import importlib
import pkgutil
import subprocess
import sys
from pathlib import Path

import mido

from pitchwire import bridge
from pitchwire.bridge.kernel_cache import prepare_kernel_cache
from tests.support import sounds

MELODY = [57, 60, 64]


def main(folder):
    prepare_kernel_cache()
    for module in pkgutil.walk_packages(bridge.__path__, f"{bridge.__name__}."):
        # The TouchOSC layout is built by developers, with a tool of the tests.
        # The Start menu's shortcut needs pywin32, and tests/windows makes one.
        is_elsewhere = module.name.endswith(("__main__", "launchers.windows"))
        if not is_elsewhere and ".touchosc." not in module.name:
            importlib.import_module(module.name)
    command = Path(sys.executable).with_name("pitchwire")
    subprocess.run([command, "run", "--help"], check=True, stdout=subprocess.DEVNULL)
    file = sounds.write(folder / "phrase.wav", sounds.phrase(MELODY))
    subprocess.run([command, "convert", file], check=True)
    notes = [each.note for each in mido.MidiFile(folder / "phrase.mid") if each.type == "note_on"]
    assert notes == MELODY, notes


if __name__ == "__main__":
    main(Path(sys.argv[1]))
