"""The three steps of a fit. Each reads and writes the folder WORK."""

import argparse
from pathlib import Path

import numpy as np
import torch

from pitchwire.engine.weights import unpack

from . import weights_file
from .fit import fit_networks, new_networks
from .lessons import read_lessons, write_lessons
from .material import load_material
from .ranker import fit_ranker


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    parser.add_argument("work", type=Path, metavar="WORK")
    steps = parser.add_subparsers(dest="step", required=True)
    for name in ("ranker", "lessons"):
        step = steps.add_parser(name)
        step.add_argument("data", type=Path, help="holds corpus/ and notes/")
        step.add_argument("--fonts", type=Path, nargs="+", required=True, help="SoundFonts")
        step.add_argument("--clips", type=int, required=True, help="of 12 s each")
        step.add_argument("--first-seed", type=int, default=0)
        step.add_argument("--boomy", type=float, default=0, help="the share of boomy basses")
        step.add_argument("--everything", action="store_true", help="hold out only `chamber`")
    step = steps.add_parser("networks", help="goes on from WORK/networks.pt if that exists")
    step.add_argument("--steps", type=int, required=True)
    step.add_argument("--rate", type=float, default=5e-3)
    step.add_argument("--bangs", type=float, default=0, help="the share heard after a loud noise")
    return parser.parse_args()


def _fit(work: Path, steps: int, rate: float, bangs: float) -> None:
    lessons, saved = read_lessons(work / "lessons.bin"), work / "networks.pt"
    networks = new_networks(lessons)
    if saved.exists():
        networks.load_state_dict(torch.load(saved))
    for progress in fit_networks(networks, lessons, steps, rate, bangs):
        torch.save(networks.state_dict(), saved)
        weights_file.update(work / "weights.npz", networks.entries())
        print(progress, flush=True)


def main() -> None:
    given = _arguments()
    torch.manual_seed(0)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    given.work.mkdir(parents=True, exist_ok=True)
    if given.step == "networks":
        _fit(given.work, given.steps, given.rate, given.bangs)
        return
    material = load_material(given.data, given.fonts, given.work, given.everything)
    material.boomy = given.boomy
    weights = given.work / "weights.npz"
    if given.step == "ranker":
        weights_file.update(weights, fit_ranker(material, given.clips))
    else:
        seeds = range(given.first_seed, given.first_seed + given.clips)
        write_lessons(
            material, unpack(np.load(weights))["ranker"], seeds, given.work / "lessons.bin"
        )


main()
