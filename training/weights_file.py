"""Turns fitted layers into the entries of engine/weights.npz, and back."""

from importlib import resources
from pathlib import Path

import numpy as np
import torch

from pitchwire.bridge.atomic import atomic_file
from pitchwire.engine.nn.dense import STEPS_PER_WEIGHT

from .clip import Wave

Entries = dict[str, Wave]
SHIPPED = Path(str(resources.files("pitchwire.engine") / "weights.npz"))


def _entry(name: str, weight: torch.Tensor, bias: torch.Tensor) -> Entries:
    return {f"{name}.weight": weight.detach().numpy().T, f"{name}.bias": bias.detach().numpy()}


def stored(name: str, layer: torch.nn.Module) -> Entries:
    if isinstance(layer, torch.nn.LSTM):
        weight = torch.cat([layer.weight_ih_l0, layer.weight_hh_l0], dim=1)
        return _entry(name, weight, layer.bias_ih_l0 + layer.bias_hh_l0)
    return _entry(name, layer.weight, layer.bias)


def standardised(
    name: str, layer: torch.nn.Linear, mean: torch.Tensor, spread: torch.Tensor
) -> Entries:
    """A layer that was fitted to (input - mean) / spread, made to take the input as it is."""
    weight = torch.round(layer.weight / spread * STEPS_PER_WEIGHT) / STEPS_PER_WEIGHT
    return _entry(name, weight, layer.bias - weight @ mean)


def standardise(layer: torch.nn.Linear, mean: torch.Tensor, spread: torch.Tensor) -> None:
    """The reverse of `standardised`."""
    layer.bias.data += layer.weight.data @ mean
    layer.weight.data *= spread


def load(entries: Entries, name: str, layer: torch.nn.Module) -> None:
    weight, bias = (torch.from_numpy(entries[f"{name}.{part}"]) for part in ("weight", "bias"))
    if isinstance(layer, torch.nn.LSTM):
        layer.weight_ih_l0.data[:] = weight[: layer.input_size].T
        layer.weight_hh_l0.data[:] = weight[layer.input_size :].T
        layer.bias_ih_l0.data[:], layer.bias_hh_l0.data[:] = bias, 0
    else:
        layer.weight.data[:], layer.bias.data[:] = weight.T, bias


def read(path: Path) -> Entries:
    return {name: steps / np.float32(STEPS_PER_WEIGHT) for name, steps in np.load(path).items()}


def update(path: Path, entries: Entries) -> None:
    """Replace these entries of the file, and keep its others."""
    kept = dict(np.load(path)) if path.exists() else {}
    for name, values in entries.items():
        kept[name] = np.round(values * STEPS_PER_WEIGHT).astype(np.int16)
    with atomic_file(path, overwrite=True) as file:
        np.savez_compressed(file, **kept)
