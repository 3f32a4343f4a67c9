"""The engine's two recurrent networks in PyTorch, and their loss."""

from typing import Any

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from pitchwire.engine.notes import network
from pitchwire.engine.notes.features import EVIDENCE
from pitchwire.engine.notes.tonality import EXPECTATION
from pitchwire.engine.offline import backward_pass

from . import weights_file

State = tuple[Tensor, Tensor]
_AGES = len(network.AGES_S)
_WAVES = torch.tensor(np.stack([network.COSINES, -network.SINES])).float()
_UNSEEN = 40  # The last frames of a stretch have too little future for hindsight to learn from.


def _columns(kind: np.dtype[Any], name: str) -> slice:
    assert kind.fields
    field, start = kind.fields[name][:2]
    return slice(start // 4, (start + field.itemsize) // 4)


def _favour_expected(verdict: Tensor, evidence: Tensor) -> Tensor:
    """As the engine's network does."""
    expectation = evidence[..., _columns(EVIDENCE, "expectation")]
    key_phase, own_phase, played = (
        expectation[..., _columns(EXPECTATION, name)] for name in ("key_phase", "own_phase", "used")
    )
    keys, own, used = verdict[..., _columns(network.VERDICT, "trust")].split(1, dim=2)
    favour = (keys * key_phase + own * own_phase) @ _WAVES + used * played
    return verdict + functional.pad(favour, (0, verdict.shape[2] - favour.shape[2]))


class Networks(nn.Module):  # type: ignore[misc]
    def __init__(self, evidence: Tensor) -> None:
        """`evidence` is a sample, from which the inputs are standardised."""
        super().__init__()
        self.register_buffer("mean", evidence.mean(0))
        self.register_buffer("spread", evidence.std(0).clamp(min=0.25))
        self.first = nn.Linear(network.EVIDENCE_COUNT, network.WIDTH)
        self.memory = nn.LSTM(network.WIDTH, network.CELLS)
        self.head = nn.Linear(backward_pass.TRACE, network.HEAD)
        self.verdict = nn.Linear(network.HEAD, network.VERDICT["row"].shape[0])
        self.back_first = nn.Linear(backward_pass.TRACE, backward_pass.WIDTH)
        self.back_memory = nn.LSTM(backward_pass.WIDTH, backward_pass.CELLS)
        self.back_head = nn.Linear(backward_pass.TRACE + backward_pass.CELLS, backward_pass.HEAD)
        self.review = nn.Linear(backward_pass.HEAD, backward_pass.REVIEW["row"].shape[0])
        for layer in (self.memory, self.back_memory):
            # Start with memories that last from two frames to sixty.
            keep = torch.log(torch.empty(layer.hidden_size).uniform_(1, 60) ** 0.7)
            layer.bias_ih_l0.data[: 2 * layer.hidden_size] = torch.cat([-keep, keep])

    def load(self, entries: weights_file.Entries) -> None:
        """Take over weights that were shipped."""
        for name, layer in self._layers().items():
            weights_file.load(entries, name, layer)
        weights_file.standardise(self.first, self.mean, self.spread)

    def forward(self, evidence: Tensor, state: State) -> tuple[Tensor, Tensor, State]:
        """From evidence by frame, lane and kind, to verdicts, reviews and the next state."""
        first = self.first((evidence - self.mean) / self.spread).relu()
        remembered, state = self.memory(first, state)
        trace = torch.cat([first, remembered.to(first.dtype)], dim=2)
        stride = backward_pass.STRIDE
        future = self.back_memory(self.back_first(trace[stride - 1 :: stride]).relu().flip(0))[0]
        both = torch.cat([trace, future.to(first.dtype).flip(0).repeat_interleave(stride, 0)], 2)
        verdict = _favour_expected(self.verdict(self.head(trace).relu()).float(), evidence)
        return verdict, self.review(self.back_head(both).relu()), state

    def _layers(self) -> dict[str, nn.Module]:
        return {
            "network.first": self.first,
            "network.memory": self.memory,
            "network.head": self.head,
            "network.verdict": self.verdict,
            "hindsight.first": self.back_first,
            "hindsight.memory": self.back_memory,
            "hindsight.head": self.back_head,
            "hindsight.review": self.review,
        }

    def entries(self) -> weights_file.Entries:
        entries: weights_file.Entries = {}
        for name, layer in self._layers().items():
            entries |= weights_file.stored(name, layer)
        first = weights_file.standardised("network.first", self.first, self.mean, self.spread)
        return entries | first


def _place_loss(scores: Tensor, place: Tensor) -> Tensor:
    """Cross entropy, with an answer that falls between two offsets shared between them."""
    below, share = place.long()[..., None], place.frac()
    both = torch.cat([below, (below + 1).clamp(max=network.SILENT)], dim=2)
    logs = scores.log_softmax(2).gather(2, both)
    return -((1 - share) * logs[..., 0] + share * logs[..., 1])


def losses(verdict: Tensor, review: Tensor, answer: dict[str, Tensor]) -> Tensor:
    """Each part of the loss, already weighted."""
    place, if_near, if_apart, rise, _ = verdict.split([network.PLACES, _AGES, _AGES, 1, 3], dim=2)
    ages = torch.where(answer["is_near"][..., None] > 0, if_near, if_apart).log_softmax(2)
    age_loss = -ages.gather(2, answer["age"].long()[..., None])[..., 0]
    rise_loss = functional.smooth_l1_loss(rise[..., 0], answer["rise"], reduction="none", beta=0.2)
    true_place_loss = _place_loss(review[..., :-1], answer["true_place"])
    onset_loss = functional.binary_cross_entropy_with_logits(
        review[..., -1], answer["onset"], reduction="none"
    )
    parts = (
        answer["weight"] * _place_loss(place, answer["place"]),
        answer["weight"] * age_loss * (answer["place"] < network.SILENT) * 0.7,
        answer["rise_weight"] * rise_loss,
        0.4 * (answer["true_weight"] * true_place_loss)[:-_UNSEEN],
        4 * onset_loss[:-_UNSEEN],
    )
    return torch.stack([part.mean() for part in parts])
