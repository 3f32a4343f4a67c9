"""Turns fitted layers into the entries of engine/weights.npz."""

from pathlib import Path

import numpy as np
import torch

from pitchwire.engine.dense import STEPS_PER_WEIGHT

from .clip import Wave

Entries = dict[str, Wave]


def _entry(name: str, weight: torch.Tensor, bias: torch.Tensor) -> Entries:
    return {f"{name}.weight": weight.detach().numpy().T, f"{name}.bias": bias.detach().numpy()}


def dense(name: str, layer: torch.nn.Linear) -> Entries:
    return _entry(name, layer.weight, layer.bias)


def standardised(
    name: str, layer: torch.nn.Linear, mean: torch.Tensor, spread: torch.Tensor
) -> Entries:
    """A layer that was fitted to (input - mean) / spread, made to take the input as it is."""
    weight = torch.round(layer.weight / spread * STEPS_PER_WEIGHT) / STEPS_PER_WEIGHT
    return _entry(name, weight, layer.bias - weight @ mean)


def memory(name: str, layer: torch.nn.LSTM) -> Entries:
    weight = torch.cat([layer.weight_ih_l0, layer.weight_hh_l0], dim=1)
    return _entry(name, weight, layer.bias_ih_l0 + layer.bias_hh_l0)


def update(path: Path, entries: Entries) -> None:
    """Replace these entries of the file, and keep its others."""
    kept = dict(np.load(path)) if path.exists() else {}
    for name, values in entries.items():
        kept[name] = np.round(values * STEPS_PER_WEIGHT).astype(np.int16)
    np.savez_compressed(path, **kept)
