"""The engine's two recurrent networks in PyTorch, and their loss."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from pitchwire.engine.notes import network
from pitchwire.engine.phrase import hindsight

from . import weights_file

State = tuple[Tensor, Tensor]
_AGES = len(network.AGES_S)
_UNSEEN = 40  # The last frames of a stretch have too little future for hindsight to learn from.


class Networks(nn.Module):  # type: ignore[misc]
    def __init__(self, evidence: Tensor) -> None:
        """`evidence` is a sample, from which the inputs are standardised."""
        super().__init__()
        self.register_buffer("mean", evidence.mean(0))
        self.register_buffer("spread", evidence.std(0).clamp(min=0.25))
        self.first = nn.Linear(network.EVIDENCE_COUNT, network.WIDTH)
        self.memory = nn.LSTM(network.WIDTH, network.CELLS)
        self.head = nn.Linear(hindsight.TRACE, network.HEAD)
        self.verdict = nn.Linear(network.HEAD, network.VERDICT["row"].shape[0])
        self.back_first = nn.Linear(hindsight.TRACE, hindsight.WIDTH)
        self.back_memory = nn.LSTM(hindsight.WIDTH, hindsight.CELLS)
        self.back_head = nn.Linear(hindsight.TRACE + hindsight.CELLS, hindsight.HEAD)
        self.review = nn.Linear(hindsight.HEAD, hindsight.REVIEW["row"].shape[0])
        for layer in (self.memory, self.back_memory):
            # Start with memories that last from two frames to sixty.
            keep = torch.log(torch.empty(layer.hidden_size).uniform_(1, 60) ** 0.7)
            layer.bias_ih_l0.data[: 2 * layer.hidden_size] = torch.cat([-keep, keep])

    def forward(self, evidence: Tensor, state: State) -> tuple[Tensor, Tensor, State]:
        """From evidence by frame, lane and kind, to verdicts, reviews and the next state."""
        first = self.first((evidence - self.mean) / self.spread).relu()
        remembered, state = self.memory(first, state)
        trace = torch.cat([first, remembered.to(first.dtype)], dim=2)
        stride = hindsight.STRIDE
        future = self.back_memory(self.back_first(trace[stride - 1 :: stride]).relu().flip(0))[0]
        both = torch.cat([trace, future.to(first.dtype).flip(0).repeat_interleave(stride, 0)], 2)
        verdict = self.verdict(self.head(trace).relu())
        return verdict, self.review(self.back_head(both).relu()), state

    def entries(self) -> weights_file.Entries:
        return {
            **weights_file.standardised("network.first", self.first, self.mean, self.spread),
            **weights_file.memory("network.memory", self.memory),
            **weights_file.dense("network.head", self.head),
            **weights_file.dense("network.verdict", self.verdict),
            **weights_file.dense("hindsight.first", self.back_first),
            **weights_file.memory("hindsight.memory", self.back_memory),
            **weights_file.dense("hindsight.head", self.back_head),
            **weights_file.dense("hindsight.review", self.review),
        }


def _place_loss(scores: Tensor, place: Tensor) -> Tensor:
    """Cross entropy, with an answer that falls between two offsets shared between them."""
    below, share = place.long()[..., None], place.frac()
    both = torch.cat([below, (below + 1).clamp(max=network.SILENT)], dim=2)
    logs = scores.log_softmax(2).gather(2, both)
    return -((1 - share) * logs[..., 0] + share * logs[..., 1])


def losses(verdict: Tensor, review: Tensor, answer: dict[str, Tensor]) -> Tensor:
    """Each part of the loss, already weighted."""
    place, if_near, if_apart, rise = verdict.split([network.PLACES, _AGES, _AGES, 1], dim=2)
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
        0.5 * true_place_loss[:-_UNSEEN],
        4 * onset_loss[:-_UNSEEN],
    )
    return torch.stack([part.mean() for part in parts])
