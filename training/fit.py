"""Fits the two recurrent networks together, on stretches of many lessons at once."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor

from pitchwire.engine.kernel import Records
from pitchwire.engine.notes.network import CELLS

from .clip import Random, Wave
from .lessons import after_a_bang, answers
from .networks import Networks, losses
from .survey import FRAMES

_STRETCH, _BATCH, _LANES = 300, 32, 256
_REPORT_EVERY = 500


@dataclass
class _Lane:
    """A lesson that is being played through, so that the memory carries over long notes."""

    evidence: Wave
    answers: dict[str, Wave]
    frame: int = 0


def _lanes(random: Random, lessons: Records, bangs: float) -> Iterator[_Lane]:
    while True:
        for index in random.permutation(len(lessons)):
            lesson, has_bang = lessons[index], bangs > 0 and random.random() < bangs
            evidence = after_a_bang(random, lesson) if has_bang else lesson["evidence"]
            yield _Lane(evidence, answers(lesson))


def _stretches(rows: list[Wave], lanes: list[_Lane]) -> Tensor:
    parts = [row[lane.frame :][:_STRETCH] for row, lane in zip(rows, lanes, strict=True)]
    return torch.from_numpy(np.stack(parts, axis=1)).float()


def new_networks(lessons: Records) -> Networks:
    sample = np.array(lessons["evidence"][:300, ::10])
    return Networks(torch.from_numpy(sample).float().flatten(0, 1))


def fit_networks(
    networks: Networks, lessons: Records, steps: int, rate: float, bangs: float
) -> Iterator[str]:
    """Yields a line of progress now and then, when the networks are worth saving."""
    random = np.random.default_rng(steps)
    supply = _lanes(random, lessons, bangs)
    pool = [next(supply) for _ in range(_LANES)]
    for lane in pool:
        lane.frame = _STRETCH * int(random.integers(FRAMES // _STRETCH))
    states = torch.zeros(2, 1, _LANES, CELLS)
    optimiser = torch.optim.AdamW(networks.parameters(), betas=(0.9, 0.98), weight_decay=0.03)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, rate, steps, pct_start=0.04, anneal_strategy="linear", cycle_momentum=False
    )
    total = torch.zeros(5)
    for step in range(1, steps + 1):
        chosen = random.choice(_LANES, _BATCH, replace=False)
        lanes = [pool[index] for index in chosen]
        evidence = _stretches([lane.evidence for lane in lanes], lanes)
        answer = {
            name: _stretches([lane.answers[name] for lane in lanes], lanes)
            for name in lanes[0].answers
        }
        with torch.autocast("cpu", torch.bfloat16):
            verdict, review, state = networks(evidence, tuple(states[:, :, chosen]))
        parts = losses(verdict.float(), review.float(), answer)
        optimiser.zero_grad()
        parts.sum().backward()
        torch.nn.utils.clip_grad_norm_(networks.parameters(), 1.0)
        optimiser.step()
        schedule.step()

        states[:, :, chosen] = torch.stack(state).detach().float()
        for index in chosen:
            pool[index].frame += _STRETCH
            if pool[index].frame >= FRAMES:
                pool[index] = next(supply)
                # Half of the lessons follow on another, as after hours of playing.
                states[:, :, index] *= float(random.random() < 0.5)
        total += parts.detach() / _REPORT_EVERY
        if step % _REPORT_EVERY == 0 or step == steps:
            yield f"step {step}: losses {total.numpy().round(4)}, in all {total.sum():.4f}"
            total.zero_()
