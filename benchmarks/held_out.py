"""Scores a set of weights on the held-out real playing, in about a minute: one round of a fit."""

import argparse
from pathlib import Path

from pitchwire.engine import Converter, Transcriber
from training.corpus import recordings

from . import ours
from .scoring import file_figures, live_figures, markdown, tabulate


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("weights", type=Path, help="such as WORK/weights.npz")
    parser.add_argument("--unseen", action="store_true", help="add what is kept for the last round")
    given = parser.parse_args()
    ours.use_weights(given.weights)
    found = [each for each in recordings(given.corpus) if each.is_held_out]
    for group in ("singers", "players"):
        chosen = [e for e in found if e.group == group and (given.unseen or not e.is_unseen)]
        live = tabulate(chosen, [ours.convert(Converter, each) for each in chosen], live_figures)
        files = tabulate(chosen, [ours.convert(Transcriber, each) for each in chosen], file_figures)
        print(markdown(group.capitalize(), {name: live[name] | files[name] for name in live}))


if __name__ == "__main__":
    main()
