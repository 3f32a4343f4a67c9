"""Fits the perceptron that picks the played pitch among a frame's candidates."""

import numpy as np
import torch

from pitchwire.engine.pitch.candidates import MOST
from pitchwire.engine.pitch.features import PitchFeatures
from pitchwire.engine.pitch.ranking import WIDTH, RankerWeights

from . import weights_file
from .chords import is_a_voice
from .clip import Wave
from .features import TIMES_S, analyse_clip, playing_at
from .sources import SHARES, Sources

_FIRST_SEED = 10**6  # Clear of the seeds of the clips that the network is fitted to.
_BATCH, _EPOCHS = 1024, 6


def _examples(sources: Sources, seed: int) -> tuple[Wave, Wave, Wave]:
    """Some frames' features, which candidates exist, and which are right. The last is none."""
    analysed = analyse_clip(sources, RankerWeights.zeros(1), seed, SHARES)
    clip = analysed.clip
    note, sounding, age_s = playing_at(clip.notes - (clip.lead_s, 0, 0), TIMES_S)
    # A note's start is where the speed is won. Its decay into a rest has no right answer.
    share = np.where(sounding, np.where(age_s < 0.1, 0.9, 0.2), 0.12)
    share[~sounding & (note[:, 1] + 0.1 > TIMES_S)] = 0
    chosen = np.random.default_rng(seed).random(len(share)) < share
    rows = analysed.rows[chosen]
    exists = np.arange(MOST + 1) < rows["candidates"][:, None]
    apart = np.abs(rows["candidate_pitches"] - note[chosen, 2:])
    is_loose = clip.source == "voice"
    tolerance = np.where((apart.min(axis=1) > 0.7) & is_loose, 2.0, 0.7)
    right = np.zeros_like(exists)
    right[:, :MOST] = exists[:, :MOST] & (apart < tolerance[:, None]) & sounding[chosen, None]
    # A chord's lowest voice is wanted. Where that is no candidate, any other will do.
    for frame in np.flatnonzero(sounding[chosen] & ~right.any(axis=1)) if clip.chords else ():
        is_upper = is_a_voice(rows["candidate_pitches"][frame], note[chosen][frame, 2], clip.chords)
        right[frame, :MOST] = exists[frame, :MOST] & is_upper
    exists[:, MOST], right[:, MOST] = True, ~right.any(axis=1)
    return rows["candidate_features"].astype(np.float16), exists, right


def fit_ranker(sources: Sources, clips: int, start: weights_file.Entries) -> weights_file.Entries:
    parts = zip(*(_examples(sources, _FIRST_SEED + clip) for clip in range(clips)), strict=True)
    features, exists, right = (torch.from_numpy(np.concatenate(part)) for part in parts)
    sample = features[::20][exists[::20, :MOST]].float()
    mean, spread = sample.mean(0), sample.std(0).clamp(min=0.25)
    first, second = torch.nn.Linear(PitchFeatures.width, WIDTH), torch.nn.Linear(WIDTH, WIDTH)
    score = torch.nn.Linear(WIDTH, 1)
    model = torch.nn.Sequential(first, torch.nn.ReLU(), second, torch.nn.ReLU(), score)
    layers = {"ranker.first": first, "ranker.second": second, "ranker.score": score}
    for name, layer in layers.items() if start else ():
        weights_file.load(start, name, layer)
    if start:
        weights_file.standardise(first, mean, spread)
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.01)
    steps = len(features) // _BATCH
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 6e-3, total_steps=_EPOCHS * steps)
    for epoch in range(_EPOCHS):
        total = 0.0
        for batch in torch.randperm(len(features))[: steps * _BATCH].view(steps, _BATCH):
            present = exists[batch, :MOST]
            scores = torch.zeros(_BATCH, MOST + 1).masked_fill(~exists[batch], -1e4)
            scores[:, :MOST][present] = model((features[batch][present].float() - mean) / spread)[
                :, 0
            ]
            right_scores = scores.masked_fill(~right[batch], -1e4)
            loss = (scores.logsumexp(1) - right_scores.logsumexp(1)).mean()
            optimiser.zero_grad()
            loss.backward()
            optimiser.step()
            schedule.step()
            total += loss.item() / steps
        print(f"ranker, epoch {epoch + 1} on {len(features)} frames: loss {total:.4f}", flush=True)
    return {
        **weights_file.standardised("ranker.first", first, mean, spread),
        **weights_file.stored("ranker.second", second),
        **weights_file.stored("ranker.score", score),
    }
