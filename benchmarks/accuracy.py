"""Scores pitchwire beside its peers on a folder of labelled audio. Prints tables, draws charts."""

import contextlib
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from pitchwire.engine import Converter, Transcriber
from training.corpus import Recording

from . import charts, ours, stages, velocity
from .peers import FILE_PEERS, LIVE_PEERS, Peer
from .scoring import (
    Figures,
    Notes,
    Trial,
    attack_figures,
    delays,
    file_figures,
    live_figures,
    markdown,
    tabulate,
)

_RESPONSES = (0.0, 0.25, 0.5, 0.75, 1.0)
_GROUPS = ("singers", "players")
_NEW_PERFORMERS = ("singers", "more-urmp")  # The sets whose figures lead the README.
_SHIFT_S = 0.0013  # About a third of a frame.
_SAME_S = 0.02

Table = dict[str, Figures]
Measure = Callable[[Sequence[Trial]], Figures]


def _send(engine: type[Converter], chosen: list[Recording], **changes: object) -> list[Notes]:
    return [ours.convert(engine, recording, **changes) for recording in chosen]


def _by_group(chosen: list[Recording], sent: list[Notes], measure: Measure) -> dict[str, Table]:
    tables = {}
    for group in _GROUPS:
        if places := [place for place, each in enumerate(chosen) if each.group == group]:
            tables[group] = tabulate(
                [chosen[n] for n in places], [sent[n] for n in places], measure
            )
    return tables


def _peers(
    peers: dict[str, Peer], chosen: list[Recording], measure: Measure
) -> dict[str, dict[str, Table]]:
    tables = {}
    for name, peer in peers.items():
        if not peer.is_installed:
            print(f"{name} is left out: {peer.needs} is not installed.", file=sys.stderr)
            continue
        with contextlib.redirect_stdout(sys.stderr):
            tables[name] = _by_group(chosen, [peer.convert(each) for each in chosen], measure)
    return tables


def _live_means(chosen: list[Recording], **changes: object) -> Table:
    tables = _by_group(chosen, _send(Converter, chosen, **changes), live_figures)
    return {group: table["mean"] for group, table in tables.items()}


def _report_live(chosen: list[Recording], folder: Path) -> None:
    sent = _send(Converter, chosen)
    tables, peers = _by_group(chosen, sent, live_figures), _peers(LIVE_PEERS, chosen, live_figures)
    for group, table in tables.items():
        others = {
            f"{name}, {row}": each[group][row] | {"Spoiled per 100": np.nan}  # They end no notes.
            for row in ("mean", *_NEW_PERFORMERS)
            for name, each in peers.items()
            if row in table
        }
        print(markdown(f"Live, {group}", {**table, **others}))
    curves = {response: _live_means(chosen, response=response) for response in _RESPONSES}
    groups = list(curves[_RESPONSES[0]])
    rows = {f"{group}, {each:g}": curves[each][group] for group in groups for each in curves}
    print(markdown("response", rows))
    if "players" in groups:
        curve = {response: means["players"] for response, means in curves.items()}
        others = {name: each["players"]["mean"] for name, each in peers.items()}
        charts.draw_response(curve, others, folder / "response.png")
        pairs = zip(chosen, sent, strict=True)
        trials = [(each.notes(), notes) for each, notes in pairs if each.group == "players"]
        charts.draw_latency(delays(trials), folder / "latency.png")


def _report_files(chosen: list[Recording], _: Path) -> None:
    ours_by_group = _by_group(chosen, _send(Transcriber, chosen), file_figures)
    tables = {"pitchwire": ours_by_group, **_peers(FILE_PEERS, chosen, file_figures)}
    for group, table in ours_by_group.items():
        side_by_side = {
            row: {
                f"{key}, {name}": tables[name][group][row][key]
                for key in figures
                for name in tables
            }
            for row, figures in table.items()
        }
        print(markdown(f"Files, {group}", side_by_side))


def _report_presets(chosen: list[Recording], _: Path) -> None:
    default = ours.preset("default").as_dict()
    own, other = (
        tabulate(chosen, _send(Converter, chosen, **changes), live_figures, by="preset")
        for changes in ({}, default)
    )
    keys, tables = ("F60", "F150", "Median ms", "Wrong per 100"), {"": own, ", default": other}
    rows = {
        name: {key + suffix: table[name][key] for key in keys for suffix, table in tables.items()}
        for name in own
    }
    print(markdown("Preset", rows))


def _report_attacks(chosen: list[Recording], _: Path) -> None:
    if singers := [each for each in chosen if each.group == "singers"]:
        sent = _send(Converter, singers, midi_mode="mpe")
        print(markdown("Singers in mpe mode", tabulate(singers, sent, attack_figures)))
    same = count = 0
    for recording in chosen:
        (samples, rate_hz), settings = ours.read(recording.audio), ours.preset(recording.preset)
        padding = round(_SHIFT_S * rate_hz)
        first = ours.hear(Converter, samples, rate_hz, settings)[0]
        second = ours.hear(Converter, np.pad(samples, (padding, 0)), rate_hz, settings)[0]
        is_near = np.abs(second[:, 0] - _SHIFT_S - first[:, :1]) <= _SAME_S
        same += int(np.any(is_near & (second[:, 2] == first[:, 2:]), axis=1).sum())
        count += len(first)
    print(f"Note-ons that stay the same after 1.3 ms of silence: {same / max(1, count):.1%}\n")


def _report_velocity(chosen: list[Recording], _: Path) -> None:
    table = {
        name: {"Spread, dB": velocity.spread_db(engine, chosen)}
        for name, engine in (("live", Converter), ("files", Transcriber))
    }
    print(markdown("Velocity", table))


def _report_stages(chosen: list[Recording], _: Path) -> None:
    def mean() -> Figures:
        return tabulate(chosen, _send(Converter, chosen), live_figures)["mean"]

    means, table = stages.mean_features(chosen), {"Nothing": mean()}
    for stage in stages.STAGES:
        with stages.switched_off(stage, means):
            table[stage] = mean()
    print(markdown("Switched off", table))


_REPORTS = {
    "live": _report_live,
    "files": _report_files,
    "presets": _report_presets,
    "attacks": _report_attacks,
    "velocity": _report_velocity,
    "stages": _report_stages,
}


def main() -> None:
    parser = ours.corpus_arguments(__doc__)
    parser.add_argument("--charts", type=Path, default=Path(), help="the folder for the charts")
    parser.add_argument("--only", nargs="+", choices=_REPORTS, default=list(_REPORTS))
    given = parser.parse_args()
    chosen = ours.chosen_recordings(given)
    given.charts.mkdir(parents=True, exist_ok=True)
    print(f"{len(chosen)} recordings, {sum(len(each.notes()) for each in chosen)} notes\n")
    for name in given.only:
        _REPORTS[name](chosen, given.charts)


if __name__ == "__main__":
    main()
