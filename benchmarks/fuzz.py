"""Fuzz OSC, panel messages, presets, the state file and the take journal, under caps.

    python -m benchmarks.fuzz [TARGET]... [--seconds 30] [--seed 1000]

An input may be refused with a message. Any other error, too much CPU time or too much memory is a
finding, and is printed with its seed.
"""

import argparse
import itertools
import resource
import sys
import time
import traceback

import psutil

from tests.support.fuzz import CASE_CPU_S, TARGETS, fuzz  # type: ignore[import-not-found]

EXTRA_MEMORY_MB = 500


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("targets", nargs="*", help=f"of {', '.join(TARGETS)}; by default all")
    parser.add_argument("--seconds", type=float, default=30, help="of CPU time, for each target")
    parser.add_argument("--seed", type=int, default=1000)
    options = parser.parse_args()

    fuzz("journal", 0)  # It loads the engine, which is not to count against the cap.
    cap = psutil.Process().memory_info().vms + (EXTRA_MEMORY_MB << 20)
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    print(
        f"Caps: {CASE_CPU_S} s of CPU time an input, {EXTRA_MEMORY_MB} MB more than at the start."
    )
    findings = 0
    for target in options.targets or TARGETS:
        end_s, tried, found = time.process_time() + options.seconds, 0, 0
        for seed in itertools.count(options.seed):
            if time.process_time() > end_s:
                break
            try:
                tried += fuzz(target, seed)[0]
            except Exception as error:
                found += 1
                traceback.print_exception(error, limit=-2, chain=False)
        print(f"{target:8} {tried:9,} inputs, {found} findings", flush=True)
        findings += found
    sys.exit(bool(findings))


if __name__ == "__main__":
    main()
