"""The three steps of a fit. Each reads and writes the folder WORK, and may be stopped and rerun."""

import argparse
import shutil
from pathlib import Path

import numpy as np
import torch

from pitchwire.engine.weights import unpack

from . import weights_file
from .dataset import write_dataset
from .fit import Fit
from .ranker import fit_ranker
from .sources import SHARES, load_sources


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    parser.add_argument("work", type=Path, metavar="WORK")
    start = parser.add_mutually_exclusive_group()
    start.add_argument(
        "--start", type=Path, default=weights_file.SHIPPED, help="a new WORK's weights"
    )
    start.add_argument("--afresh", action="store_true", help="start a new WORK from random ones")
    steps = parser.add_subparsers(dest="step", required=True)
    for name in ("ranker", "dataset"):
        step = steps.add_parser(name)
        step.add_argument("data", type=Path, help="holds corpus/, notes/ and the other material")
        step.add_argument("--fonts", type=Path, nargs="+", required=True, help="SoundFonts")
        step.add_argument("--clips", type=int, required=True, help="of 18 s each")
    step.add_argument("--first-seed", type=int, default=0)
    step.add_argument("--kinds", nargs="+", choices=SHARES, default=SHARES, help="only these")
    step = steps.add_parser("networks")
    step.add_argument("--steps", type=int, required=True, help="in all, with those already taken")
    step.add_argument("--rate", type=float, default=2.5e-3)
    step.add_argument("--cooling", type=int, default=0, help="the last steps, at a falling rate")
    return parser.parse_args()


def main() -> None:
    given = _arguments()
    torch.manual_seed(0)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    given.work.mkdir(parents=True, exist_ok=True)
    weights = given.work / "weights.npz"
    if not weights.exists():
        weights_file.update(weights, {}) if given.afresh else shutil.copy(given.start, weights)
    if given.step == "networks":
        for progress in Fit(given.work).run(given.steps, given.rate, given.cooling):
            print(progress, flush=True)
        return
    sources = load_sources(given.data, given.fonts, given.work)
    if given.step == "ranker":
        weights_file.update(weights, fit_ranker(sources, given.clips, weights_file.read(weights)))
    else:
        seeds = range(given.first_seed, given.first_seed + given.clips)
        shares = {kind: SHARES[kind] for kind in given.kinds}
        path = given.work / f"dataset-{given.first_seed}.bin"
        write_dataset(sources, unpack(np.load(weights))["ranker"], seeds, shares, path)


main()
