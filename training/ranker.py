"""Fits the perceptron that picks the played pitch among a frame's candidates."""

import numpy as np
import torch

from pitchwire.engine.kernel import new
from pitchwire.engine.pitch.candidates import MOST
from pitchwire.engine.pitch.ranking import CUE_COUNT, RANKER_WEIGHTS, WIDTH

from . import weights_file
from .clip import Wave
from .features import TIMES_S, playing_at, survey
from .sources import SHARES, Material

_FIRST_SEED = 10**6  # Clear of the seeds of the clips that the network is fitted to.
_BATCH, _EPOCHS = 1024, 6


def _examples(material: Material, seed: int) -> tuple[Wave, Wave, Wave]:
    """Some frames' cues, which candidates exist, and which are right. The last stands for none."""
    heard = survey(material, new(RANKER_WEIGHTS), seed, SHARES)
    note, sounding, age_s = playing_at(heard.clip.notes, TIMES_S)
    # A note's start is where the speed is won. Its decay into a rest has no right answer.
    share = np.where(sounding, np.where(age_s < 0.1, 0.9, 0.2), 0.12)
    share[~sounding & (note[:, 1] + 0.1 > TIMES_S)] = 0
    chosen = np.random.default_rng(seed).random(len(share)) < share
    reports = heard.reports[chosen]
    exists = np.arange(MOST + 1) < reports["candidates"][:, None]
    apart = np.abs(reports["candidate_pitches"] - note[chosen, 2:])
    tolerance = np.where(apart.min(axis=1) < 0.7, 0.7, 2.0 if heard.clip.source == "voice" else 0.7)
    right = np.zeros_like(exists)
    right[:, :MOST] = exists[:, :MOST] & (apart < tolerance[:, None]) & sounding[chosen, None]
    exists[:, MOST], right[:, MOST] = True, ~right.any(axis=1)
    return reports["cues"].astype(np.float16), exists, right


def fit_ranker(material: Material, clips: int, start: weights_file.Entries) -> weights_file.Entries:
    parts = zip(*(_examples(material, _FIRST_SEED + clip) for clip in range(clips)), strict=True)
    cues, exists, right = (torch.from_numpy(np.concatenate(part)) for part in parts)
    sample = cues[::20][exists[::20, :MOST]].float()
    mean, spread = sample.mean(0), sample.std(0).clamp(min=0.25)
    first, second = torch.nn.Linear(CUE_COUNT, WIDTH), torch.nn.Linear(WIDTH, WIDTH)
    score = torch.nn.Linear(WIDTH, 1)
    model = torch.nn.Sequential(first, torch.nn.ReLU(), second, torch.nn.ReLU(), score)
    layers = {"ranker.first": first, "ranker.second": second, "ranker.score": score}
    for name, layer in layers.items() if start else ():
        weights_file.load(start, name, layer)
    if start:
        weights_file.standardise(first, mean, spread)
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.01)
    steps = len(cues) // _BATCH
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 6e-3, total_steps=_EPOCHS * steps)
    for epoch in range(_EPOCHS):
        total = 0.0
        for batch in torch.randperm(len(cues))[: steps * _BATCH].view(steps, _BATCH):
            present = exists[batch, :MOST]
            scores = torch.zeros(_BATCH, MOST + 1).masked_fill(~exists[batch], -1e4)
            scores[:, :MOST][present] = model((cues[batch][present].float() - mean) / spread)[:, 0]
            right_scores = scores.masked_fill(~right[batch], -1e4)
            loss = (scores.logsumexp(1) - right_scores.logsumexp(1)).mean()
            optimiser.zero_grad()
            loss.backward()
            optimiser.step()
            schedule.step()
            total += loss.item() / steps
        print(f"ranker, epoch {epoch + 1} on {len(cues)} frames: loss {total:.4f}", flush=True)
    return {
        **weights_file.standardised("ranker.first", first, mean, spread),
        **weights_file.stored("ranker.second", second),
        **weights_file.stored("ranker.score", score),
    }
