"""Stores what PyTorch makes of one clip with the shipped weights, for a test of the engine."""

import argparse
from pathlib import Path

import numpy as np
import torch

from pitchwire.engine.notes import network

from . import weights_file
from .dataset import read_dataset
from .networks import Networks

_FRAMES = 1500
_STEPS = 32  # The features are rounded to so many a unit, to keep the file small.


def _chances(offsets: torch.Tensor, octave: torch.Tensor) -> torch.Tensor:
    """Of silence, and of each octave. The rest is rearranged once the octave is settled."""
    return torch.cat([offsets.softmax(1)[:, network.SILENT :], octave.softmax(1)], dim=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dataset", type=Path, help="such as WORK/dataset-0.bin")
    parser.add_argument("output", type=Path)
    given = parser.parse_args()
    example = next(each for each in read_dataset(given.dataset) if each["note_count"] > 40)
    steps = np.round(example["features"][:_FRAMES] * _STEPS).clip(-127, 127).astype(np.int8)
    features = torch.from_numpy(steps / np.float32(_STEPS))
    networks = Networks(features)
    networks.load(weights_file.read(weights_file.SHIPPED))
    with torch.no_grad():
        live, smoothed = (each[:, 0] for each in networks(features[:, None])[:2])
    column, outcomes = network.Posterior.columns, network.OUTCOMES
    expected = {
        "live": _chances(live[:, :outcomes], live[:, column("octave")]),
        "offsets": live[:, : network.ELSEWHERE].softmax(1),
        "ages": live[:, column("age_if_near")].softmax(1),
        "rise": live[:, column("rise")],
        "smoothed": _chances(smoothed[:, :outcomes], smoothed[:, outcomes + 1 :]),
        "onset": smoothed[:, outcomes].sigmoid(),
    }
    rounded = {name: each.numpy().round(3).astype(np.float16) for name, each in expected.items()}
    np.savez_compressed(given.output, features=steps, steps=_STEPS, **rounded)


if __name__ == "__main__":
    main()
