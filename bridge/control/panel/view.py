"""The session's state, as the JSON that a page shows."""

import dataclasses
from collections.abc import Sequence

from ....engine.settings import PARAMETERS
from ...live.state import State
from ...presets import Preset


def parameter_table() -> list[dict[str, object]]:
    return [dataclasses.asdict(parameter) for parameter in PARAMETERS.values()]


def presets_view(presets: Sequence[Preset], problems: Sequence[str]) -> dict[str, object]:
    rows = [
        {"name": each.name, "description": each.description, "is_built_in": each.is_built_in}
        for each in presets
    ]
    return {"presets": rows, "preset_problems": problems}


def settings_view(state: State) -> dict[str, object]:
    return {
        "preset": state.preset.name,
        "preset_values": state.preset.settings.as_dict(),
        "values": state.settings.as_dict(),
        "edits": list(state.edits),
    }


def state_view(state: State) -> dict[str, object]:
    """The parts that are cheap to make for every update."""
    return {
        "bypass": state.bypass,
        "recording": state.recording,
        "recorded_s": state.recorded_s,
        "takes_revision": state.takes and state.takes.revision,
        "note": state.note.number if state.note.velocity else None,
        "note_count": state.note_count,
    }
