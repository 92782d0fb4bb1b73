"""Runs the workloads and prints their figures as a Markdown table."""

import argparse
import os
import platform
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path

from . import (
    collecting,
    contents,
    filtering,
    growth,
    ingests,
    limits,
    opensearch,
    preserving,
    recall,
    selections,
    serving,
    tools,
)
from .bench import Bench, Unavailable
from .measure import HEADER, Row

WORKLOADS: dict[str, Callable[[Bench], Iterator[Row]]] = {
    "large": ingests.large,
    "small": ingests.small,
    "million": ingests.million,
    "growth": growth.growth,
    "selections": selections.selections,
    "collect": collecting.collect,
    "search": serving.search,
    "opensearch": opensearch.opensearch,
    "filtered": filtering.filtered,
    "passages": contents.passages,
    "extract": contents.extraction,
    "preserve": preserving.conversion,
    "recall": recall.recall,
    "reply": serving.reply,
    "check": tools.check,
    "identify": tools.identify,
    "verify": tools.verify,
    "deep": ingests.deep,
    "children": ingests.children,
    "parents": ingests.parents,
    "huge": ingests.huge,
    "rules": tools.rules,
    "limits": limits.refusals,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/run bench", description=__doc__)
    parser.add_argument("workloads", nargs="*", metavar="WORKLOAD", help=", ".join(WORKLOADS))
    parser.add_argument("--scale", type=float, default=1, help="multiplies every size (1)")
    parser.add_argument("--runs", type=int, default=3, help="runs of each command (3)")
    parser.add_argument("--scratch", type=Path, help="keeps packages and archives between calls")
    parser.add_argument("--clean", action="store_true", help="removes what this scale has kept")
    arguments = parser.parse_args()
    if unknown := set(arguments.workloads) - set(WORKLOADS):
        parser.error(f"no such workload: {', '.join(sorted(unknown))}")
    if arguments.scale <= 0 or arguments.runs < 1:
        parser.error("--scale and --runs must be above zero")
    if "CHARTRIER_BIN" not in os.environ:
        parser.error("CHARTRIER_BIN must name the binary to measure")
    bench = Bench(arguments.scale, arguments.runs, arguments.scratch)
    if arguments.clean:
        shutil.rmtree(bench.scratch)
        return
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    print(f"{bench.cores} cores ({platform.machine()}), {memory:.0f} GiB.", end=" ")
    print(f"Scale {bench.scale:g}; medians of {bench.runs} runs.\n\n{HEADER}", flush=True)
    for name in arguments.workloads or WORKLOADS:
        try:
            for row in WORKLOADS[name](bench):
                print(row.render(check_target=bench.scale == 1), flush=True)
        except Unavailable as reason:
            print(Row(name, f"skipped: {reason}").render(check_target=False), flush=True)


main()
