"""The fitted weights. docs/fitting.md tells how they are made."""

import functools
from collections.abc import Mapping
from importlib import resources
from typing import Any

import numpy as np

from .kernel import Records, new, record
from .notes.network import NETWORK_WEIGHTS
from .phrase.hindsight import HINDSIGHT_WEIGHTS
from .pitch.ranking import RANKER_WEIGHTS

STEPS_PER_UNIT = 256  # They are stored as whole numbers of these steps, which compress well.

WEIGHTS = record(ranker=RANKER_WEIGHTS, network=NETWORK_WEIGHTS, hindsight=HINDSIGHT_WEIGHTS)


def unpack(entries: Mapping[str, Any]) -> Records:
    """From arrays with names such as `ranker.first.weight`."""
    weights = new(WEIGHTS)
    for name in entries:
        part, layer, field = name.split(".")
        weights[part][layer][field] = entries[name].reshape(weights[part][layer][field].shape)
        weights[part][layer][field] /= STEPS_PER_UNIT
    return weights


@functools.cache
def shipped_weights() -> Records:
    """Package data, read once like a module's code. The engine touches no other file."""
    with resources.files(__package__).joinpath("weights.npz").open("rb") as file:
        return unpack(np.load(file))
