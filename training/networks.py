"""The engine's two recurrent networks in PyTorch, and their loss."""

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from pitchwire.engine.notes import network
from pitchwire.engine.notes.features import NoteFeatures
from pitchwire.engine.notes.tonality import Expectation
from pitchwire.engine.offline import backward_pass

from . import weights_file

State = tuple[Tensor, Tensor]
_AGES, _OCTAVES = len(network.AGES_S), len(network.OCTAVES)
_WAVES = torch.tensor(np.stack([network.COSINES, -network.SINES])).float()
_UNSEEN = 40  # A sequence's last frames have too little future for the backward pass.


def _favour_expected(posterior: Tensor, features: Tensor) -> Tensor:
    """As the engine's network does."""
    expectation = features[..., NoteFeatures.columns("expectation")]
    note_phase, own_phase, histogram = (
        expectation[..., Expectation.columns(name)]
        for name in ("note_phase", "own_phase", "histogram")
    )
    concert, own, familiar = posterior[..., network.Posterior.columns("prior_weights")].split(
        1, dim=2
    )
    favour = (concert * note_phase + own * own_phase) @ _WAVES + familiar * histogram
    return posterior + functional.pad(favour, (0, posterior.shape[2] - favour.shape[2]))


class Networks(nn.Module):  # type: ignore[misc]
    def __init__(self, features: Tensor) -> None:
        """`features` is a sample, from which the inputs are standardised."""
        super().__init__()
        self.register_buffer("mean", features.mean(0))
        self.register_buffer("spread", features.std(0).clamp(min=0.25))
        self.first = nn.Linear(NoteFeatures.width, network.WIDTH)
        self.lstm = nn.LSTM(network.WIDTH, network.CELLS)
        self.head = nn.Linear(backward_pass.HIDDEN, network.HEAD)
        self.posterior = nn.Linear(network.HEAD, network.Posterior.width)
        self.back_first = nn.Linear(backward_pass.HIDDEN, backward_pass.WIDTH)
        self.back_lstm = nn.LSTM(backward_pass.WIDTH, backward_pass.CELLS)
        self.back_head = nn.Linear(backward_pass.HIDDEN + backward_pass.CELLS, backward_pass.HEAD)
        self.smoothed = nn.Linear(backward_pass.HEAD, backward_pass.SmoothedPosterior.width)
        for layer in (self.lstm, self.back_lstm):
            # Start with memories that last from two frames to sixty.
            keep = torch.log(torch.empty(layer.hidden_size).uniform_(1, 60) ** 0.7)
            layer.bias_ih_l0.data[: 2 * layer.hidden_size] = torch.cat([-keep, keep])

    def load(self, entries: weights_file.Entries) -> None:
        """Take over weights that were shipped."""
        for name, layer in self._layers().items():
            weights_file.load(entries, name, layer)
        weights_file.standardise(self.first, self.mean, self.spread)

    def forward(
        self, features: Tensor, state: State | None = None, back_state: State | None = None
    ) -> tuple[Tensor, Tensor, State, State]:
        """From features by frame, lane and kind, to both posteriors and both LSTMs' last states."""
        first = self.first((features - self.mean) / self.spread).relu()
        remembered, state = self.lstm(first, state)
        hidden = torch.cat([first, remembered.to(first.dtype)], dim=2)
        stride = backward_pass.STRIDE
        reversed_rows = self.back_first(hidden[stride - 1 :: stride]).relu().flip(0)
        future, back_state = self.back_lstm(reversed_rows, back_state)
        both = torch.cat([hidden, future.to(first.dtype).flip(0).repeat_interleave(stride, 0)], 2)
        posterior = _favour_expected(self.posterior(self.head(hidden).relu()).float(), features)
        return posterior, self.smoothed(self.back_head(both).relu()), state, back_state

    def _layers(self) -> dict[str, nn.Module]:
        return {
            "network.first": self.first,
            "network.lstm": self.lstm,
            "network.head": self.head,
            "network.posterior": self.posterior,
            "backward.first": self.back_first,
            "backward.lstm": self.back_lstm,
            "backward.head": self.back_head,
            "backward.smoothed": self.smoothed,
        }

    def entries(self) -> weights_file.Entries:
        entries: weights_file.Entries = {}
        for name, layer in self._layers().items():
            entries |= weights_file.stored(name, layer)
        first = weights_file.standardised("network.first", self.first, self.mean, self.spread)
        return entries | first


def _offset_loss(scores: Tensor, offsets: Tensor) -> Tensor:
    """Cross entropy, with an answer that falls between two offsets shared between them."""
    below, share = offsets.long()[..., None], offsets.frac()
    both = torch.cat([below, (below + 1).clamp(max=network.SILENT)], dim=2)
    logs = scores.log_softmax(2).gather(2, both)
    return -((1 - share) * logs[..., 0] + share * logs[..., 1])


def _cross_entropy(scores: Tensor, answer: Tensor) -> Tensor:
    return -scores.log_softmax(2).gather(2, answer.long()[..., None])[..., 0]


def _pitch_loss(
    offsets: Tensor, octave: Tensor, right_offsets: Tensor, right_octave: Tensor
) -> Tensor:
    is_near = right_offsets < network.ELSEWHERE
    return _offset_loss(offsets, right_offsets) + is_near * _cross_entropy(octave, right_octave)


def losses(posterior: Tensor, smoothed: Tensor, target: dict[str, Tensor]) -> Tensor:
    """Each part of the loss, already weighted."""
    offsets, if_near, if_apart, rise, _, octave = posterior.split(
        [network.OUTCOMES, _AGES, _AGES, 1, 3, _OCTAVES], dim=2
    )
    true_offsets, onset, true_octave = smoothed.split([network.OUTCOMES, 1, _OCTAVES], dim=2)
    ages = torch.where(target["is_near"][..., None] > 0, if_near, if_apart)
    age_loss = _cross_entropy(ages, target["age"]) * (target["offsets"] < network.SILENT)
    rise_loss = functional.smooth_l1_loss(rise[..., 0], target["rise"], reduction="none", beta=0.2)
    true_loss = _pitch_loss(
        true_offsets, true_octave, target["true_offsets"], target["true_octave"]
    )
    onset_loss = functional.binary_cross_entropy_with_logits(
        onset[..., 0], target["onset"], reduction="none"
    )
    has_future = (torch.arange(len(smoothed)) < len(smoothed) - _UNSEEN)[:, None]
    parts = (
        target["weight"] * _pitch_loss(offsets, octave, target["offsets"], target["octave"]),
        0.7 * target["weight"] * age_loss,
        2 * target["rise_weight"] * rise_loss,
        0.46 * has_future * target["true_weight"] * true_loss,
        4.6 * has_future * onset_loss,
    )
    return torch.stack([(target["is_sure"] * part).mean() for part in parts])
