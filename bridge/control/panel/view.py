"""The session's state, as the JSON that a page shows."""

import dataclasses

from ....engine.music import pitch_classes
from ....engine.settings import PARAMETERS
from ...live.session.presets import LOCKED
from ...live.state import State
from ..actions import SWITCHES

DAW_PREFERENCES = ("follow_transport", "metre", "clock_offset_ms")


def parameter_table() -> list[dict[str, object]]:
    return [dataclasses.asdict(parameter) for parameter in PARAMETERS.values()]


def presets_view(state: State) -> dict[str, object]:
    presets, problems = state.catalogue or ((), ())
    rows = [
        {"name": each.name, "description": each.description, "is_built_in": each.is_built_in}
        for each in presets
    ]
    return {"presets": rows, "preset_problems": problems}


def settings_view(state: State) -> dict[str, object]:
    """What the lock keeps is no edit: Revert leaves it."""
    settings, locked = state.settings, LOCKED if state.lock else ()
    return {
        "preset": state.preset.name,
        "preset_values": state.preset.settings.as_dict(),
        "values": settings.as_dict(),
        "edits": [name for name in state.edits if name not in locked],
        "locked": locked,
        "scale_notes": sorted(pitch_classes(settings.key, settings.scale)),
    }


def state_view(state: State) -> dict[str, object]:
    """The parts that are cheap to make for every update."""
    setlist = state.setlist
    return {
        "switches": {name: switch.is_on(state) for name, switch in SWITCHES.items()},
        "recorded_s": state.recorded_s,
        "takes_revision": state.takes and state.takes.revision,
        "note_count": state.note_count,
        "setlist": setlist._asdict() | {"next_name": setlist.next_name, "place": setlist.place},
        "song": state.song and state.song._asdict(),
        "daw": {name: getattr(state.preferences, name) for name in DAW_PREFERENCES},
    }
