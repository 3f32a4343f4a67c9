"""Fits the two recurrent networks together, on chunks of many examples at once."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.optim.swa_utils import AveragedModel, get_ema_multi_avg_fn

from pitchwire.bridge.atomic import atomic_file
from pitchwire.engine.notes.network import CELLS
from pitchwire.engine.offline import backward_pass
from pitchwire.engine.structs import Records

from . import weights_file
from .clip import Random, Wave
from .dataset import read_dataset, targets
from .features import FRAMES
from .networks import Networks, losses

_SEQUENCE, _BATCH, _LANES = 300, 32, 256
_WARMING_STEPS, _SAVE_EVERY = 100, 200
_GOES_ON = 0.8
_AVERAGING = 0.995  # The weights that are kept are a running mean of the last few hundred steps.


@dataclass
class _Lane:
    """An example that is being played through, so that the memory carries over long notes."""

    features: Wave
    targets: dict[str, Wave]
    frame: int = 0


def _examples(random: Random, work: Path) -> Iterator[Records]:
    """Round and round. One that is written meanwhile, by another process, comes next."""
    queue: deque[Records] = deque()
    known: dict[Path, int] = {}
    while True:
        fresh = []
        for path in sorted(work.glob("dataset-*.bin")):
            examples = read_dataset(path)
            fresh += [examples[index] for index in range(known.get(path, 0), len(examples))]
            known[path] = len(examples)
        queue.extendleft(fresh[index] for index in random.permutation(len(fresh)))
        if not queue:
            raise SystemExit(f"{work} holds no dataset. Write one with the step `dataset`.")
        drawn = [queue.popleft() for _ in range(min(len(queue), _LANES))]
        queue.extend(drawn[index] for index in random.permutation(len(drawn)))
        yield from drawn


def _sequences(rows: list[Wave], lanes: list[_Lane]) -> Tensor:
    parts = [row[lane.frame :][:_SEQUENCE] for row, lane in zip(rows, lanes, strict=True)]
    return torch.from_numpy(np.stack(parts, axis=1)).float()


def _has_bfloat16() -> bool:
    """Without instructions for it, bfloat16 is many times slower than plain floats."""
    return bool(torch.cpu._is_avx512_bf16_supported() or torch.cpu._is_amx_tile_supported())


class Fit:
    """Goes on from the checkpoint in `work`, or else from the weights there, if it has any."""

    def __init__(self, work: Path) -> None:
        self._work, self._checkpoint, self.step = work, work / "checkpoint.pt", 0
        supply = _examples(np.random.default_rng(0), work)
        sample = np.concatenate([next(supply)["features"][::10] for _ in range(_LANES)])
        self._networks = Networks(torch.from_numpy(sample).float())
        start = weights_file.read(work / "weights.npz")
        if "network.first.weight" in start:
            self._networks.load(start)
        self._average = AveragedModel(self._networks, multi_avg_fn=get_ema_multi_avg_fn(_AVERAGING))
        self._optimiser = torch.optim.AdamW(
            self._networks.parameters(), betas=(0.9, 0.98), weight_decay=0.03
        )
        self._back_state = torch.zeros(2, 1, _BATCH, backward_pass.CELLS)
        self._parts = (self._networks, self._average, self._optimiser)
        if self._checkpoint.exists():
            self.step, *states = torch.load(self._checkpoint)
            for part, state in zip(self._parts, states, strict=True):
                part.load_state_dict(state)

    def _save(self) -> None:
        with atomic_file(self._checkpoint, overwrite=True) as file:
            torch.save([self.step, *(part.state_dict() for part in self._parts)], file)
        weights_file.update(self._work / "weights.npz", self._average.module.entries())

    def _learn(self, lanes: list[_Lane], states: Tensor, rate: float) -> tuple[Tensor, Tensor]:
        """One step. Returns the parts of the loss, and the lanes' next states."""
        features = _sequences([lane.features for lane in lanes], lanes)
        target = {
            name: _sequences([lane.targets[name] for lane in lanes], lanes)
            for name in lanes[0].targets
        }
        with torch.autocast("cpu", torch.bfloat16, enabled=_has_bfloat16()):
            posterior, smoothed, state, back_state = self._networks(
                features, (states[0], states[1]), tuple(self._back_state)
            )
        # The engine runs the backward LSTM for far longer than one sequence. So most lanes go on
        # from where it last stopped, though that was in other music.
        goes_on = torch.rand(_BATCH, 1) < _GOES_ON
        self._back_state = torch.stack(back_state).detach().float() * goes_on
        parts = losses(posterior.float(), smoothed.float(), target)
        self._optimiser.zero_grad()
        parts.sum().backward()
        torch.nn.utils.clip_grad_norm_(self._networks.parameters(), 1.0, error_if_nonfinite=True)
        self._optimiser.param_groups[0]["lr"] = rate
        self._optimiser.step()
        self._average.update_parameters(self._networks)
        return parts.detach(), torch.stack(state).detach().float()

    def run(self, last_step: int, rate: float, cooling_steps: int) -> Iterator[str]:
        """Yields a line of progress whenever it has saved. The rate falls to 0 as it cools."""
        random = np.random.default_rng(self.step)
        supply = (_Lane(each["features"], targets(each)) for each in _examples(random, self._work))
        pool = [next(supply) for _ in range(_LANES)]
        for lane in pool:
            lane.frame = _SEQUENCE * int(random.integers(FRAMES // _SEQUENCE))
        states, recent = torch.zeros(2, 1, _LANES, CELLS), []
        while self.step < last_step:
            cooled = (last_step - self.step) / max(1, cooling_steps)
            self.step += 1
            chosen = random.choice(_LANES, _BATCH, replace=False)
            parts, states[:, :, chosen] = self._learn(
                [pool[index] for index in chosen],
                states[:, :, chosen],
                rate * min(1, self.step / _WARMING_STEPS, cooled),
            )
            for index in chosen:
                pool[index].frame += _SEQUENCE
                if pool[index].frame >= FRAMES:
                    pool[index] = next(supply)
                    # Half of the examples follow on another, as after hours of playing.
                    states[:, :, index] *= float(random.random() < 0.5)
            recent.append(parts)
            if self.step % _SAVE_EVERY == 0 or self.step == last_step:
                self._save()
                mean, recent = torch.stack(recent).mean(0), []
                yield f"step {self.step}: losses {mean.numpy().round(4)}, in all {mean.sum():.4f}"
