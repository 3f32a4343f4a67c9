"""Scores pitchwire beside its peers on a folder of labelled audio. Prints tables, draws charts."""

import contextlib
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from pitchwire.engine import Converter, Transcriber

from . import charts, ours, stages
from .corpus import Recording
from .peers import FILE_PEERS, LIVE_PEERS, Peer
from .scoring import Figures, Trial, delays, file_figures, live_figures, markdown, tabulate

_RESPONSES = (0.0, 0.25, 0.5, 0.75, 1.0)


def _peer_tables(
    peers: dict[str, Peer], chosen: list[Recording], measure: Callable[[Sequence[Trial]], Figures]
) -> dict[str, dict[str, Figures]]:
    tables = {}
    for name, peer in peers.items():
        if not peer.is_installed:
            print(f"{name} is left out: {peer.needs} is not installed.", file=sys.stderr)
            continue
        with contextlib.redirect_stdout(sys.stderr):
            tables[name] = tabulate(chosen, [peer.convert(each) for each in chosen], measure)
    return tables


def _live_mean(chosen: list[Recording], **changes: float) -> Figures:
    sent = [ours.convert(Converter, recording, **changes) for recording in chosen]
    return tabulate(chosen, sent, live_figures)["mean"]


def _report_live(chosen: list[Recording], folder: Path) -> None:
    sent = [ours.convert(Converter, recording) for recording in chosen]
    table = tabulate(chosen, sent, live_figures)
    peers = {
        name: each["mean"] for name, each in _peer_tables(LIVE_PEERS, chosen, live_figures).items()
    }
    print(markdown("Live", {"pitchwire": table["mean"], **peers}))
    print(markdown("Live, by set", table))
    print(markdown("Live, by preset", tabulate(chosen, sent, live_figures, by="preset")))
    curve = {response: _live_mean(chosen, response=response) for response in _RESPONSES}
    print(markdown("response", {f"{response:g}": row for response, row in curve.items()}))
    charts.draw_response(curve, peers, folder / "response.png")
    trials = [(each.notes(), notes) for each, notes in zip(chosen, sent, strict=True)]
    charts.draw_latency(delays(trials), folder / "latency.png")


def _report_files(chosen: list[Recording]) -> None:
    sent = [ours.convert(Transcriber, recording) for recording in chosen]
    tables = {"pitchwire": tabulate(chosen, sent, file_figures)}
    tables |= _peer_tables(FILE_PEERS, chosen, file_figures)
    side_by_side = {
        row: {f"{key}, {name}": tables[name][row][key] for key in figures for name in tables}
        for row, figures in tables["pitchwire"].items()
    }
    print(markdown("Files, by set", side_by_side))
    print(markdown("Files, by preset", tabulate(chosen, sent, file_figures, by="preset")))


def _report_stages(chosen: list[Recording]) -> None:
    means, table = stages.mean_evidence(chosen), {"Nothing": _live_mean(chosen)}
    for stage in stages.STAGES:
        with stages.switched_off(stage, means):
            table[stage] = _live_mean(chosen)
    print(markdown("Switched off", table))


def main() -> None:
    parser = ours.corpus_arguments(__doc__)
    parser.add_argument("--charts", type=Path, default=Path(), help="the folder for the charts")
    given = parser.parse_args()
    chosen = ours.chosen_recordings(given)
    given.charts.mkdir(parents=True, exist_ok=True)
    print(f"{len(chosen)} recordings, {sum(len(each.notes()) for each in chosen)} notes\n")
    _report_live(chosen, given.charts)
    _report_files(chosen)
    _report_stages(chosen)


if __name__ == "__main__":
    main()
