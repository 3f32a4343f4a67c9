"""Draws the engine's stages on the demo's phrase, for docs/how-it-works.md."""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from pitchwire.bridge.live.audio_in.demo_phrase import RATE_HZ, play_phrase
from pitchwire.engine import Converter, Settings, Transcriber
from pitchwire.engine.music import note_name

from .ours import hear

_SHOWN_S = (0.8, 2.9)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", type=Path, nargs="?", default=Path("docs/images/stages.png"))
    sound = play_phrase()
    sound += np.random.default_rng(0).normal(0, 0.003, len(sound))
    live, frames = hear(Converter, sound, RATE_HZ, Settings())
    corrected = hear(Transcriber, sound, RATE_HZ, Settings())[0]
    times_s = frames["sample"] / RATE_HZ

    figure = Figure(figsize=(9, 6), layout="constrained")
    level, candidates, notes = figure.subplots(3, sharex=True, height_ratios=(1, 2, 2))
    level.plot(times_s, frames["level_db"], color="#0b7285", label="Level")
    level.plot(times_s, frames["floor_db"], "--", color="#868e96", label="Noise floor")
    level.set(ylabel="dBFS", ylim=(-65, -5), xlim=_SHOWN_S)
    exists = frames["candidate_pitches"] > 0
    when_s = np.broadcast_to(times_s[:, None], exists.shape)[exists]
    candidates.plot(
        when_s, frames["candidate_pitches"][exists], ".", ms=2, color="#adb5bd", label="Candidates"
    )
    pitch = np.where(frames["voiced"], frames["pitch"], np.nan)
    candidates.plot(times_s, pitch, color="#0b7285", label="The chosen pitch")
    candidates.set_yticks(range(36, 85, 12), [note_name(note) for note in range(36, 85, 12)])
    candidates.set(ylim=(34, 86))
    notes.plot(times_s, pitch, color="#0b7285", linewidth=1)
    notes.hlines(live[:, 2] + 0.25, live[:, 0], live[:, 1], "#e8590c", lw=4, label="Sent live")
    notes.hlines(corrected[:, 2] - 0.25, *corrected[:, :2].T, "#5f3dc4", lw=4, label="Corrected")
    notes.set_yticks((62, 65, 67, 69, 72), [note_name(note) for note in (62, 65, 67, 69, 72)])
    notes.set(xlabel="Seconds", ylim=(61, 73))
    for axes in (level, candidates, notes):
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, markerscale=4)
    figure.savefig(parser.parse_args().picture, dpi=100)


if __name__ == "__main__":
    main()
