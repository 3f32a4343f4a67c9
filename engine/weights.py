"""The fitted weights. docs/fitting.md tells how they are made."""

import functools
from collections.abc import Mapping
from importlib import resources
from typing import Any

import numpy as np

from .nn.dense import fill_layer
from .notes.network import NetworkWeights
from .offline.backward_pass import BackwardWeights
from .pitch.ranking import RankerWeights
from .structs import Records, Struct


class Weights(Struct):
    ranker: RankerWeights
    network: NetworkWeights
    backward: BackwardWeights


def unpack(entries: Mapping[str, Any]) -> Records:
    """From arrays with names such as `ranker.first.weight`."""
    weights = Weights.zeros(1)
    for name in {name.rpartition(".")[0] for name in entries}:
        part, layer = name.split(".")
        fill_layer(weights[part][layer][0], entries[f"{name}.weight"], entries[f"{name}.bias"])
    return weights


@functools.cache
def shipped_weights() -> Records:
    """Package data, read once like a module's code. The engine touches no other file."""
    with resources.files(__package__).joinpath("weights.npz").open("rb") as file:
        return unpack(np.load(file))
