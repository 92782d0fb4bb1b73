"""Each input over a limit must be refused by name, under a cap on time and memory."""

import os
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from .bench import Bench, remove
from .excesses import EXCESSES, Excess
from .measure import Row, duration

MOST_SECONDS = 30
MOST_MEGABYTES = 1000
REFUSED = 1


def resident_megabytes(process_id: int) -> float:
    pages = int(Path(f"/proc/{process_id}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6


def attempt(bench: Bench, excess: Excess, file: Path) -> Row:
    """The caps are watched from outside, as the allocator reserves far more than it uses."""
    data = remove(bench.scratch / "refusing")
    command = [str(bench.binary), "--lang=en", f"--data={data}", *excess.command.split(), str(file)]
    with tempfile.TemporaryFile() as printed:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=printed, stderr=printed, cwd=bench.scratch)
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            is_late = time.perf_counter() - start > MOST_SECONDS
            if is_late or resident_megabytes(process.pid) > MOST_MEGABYTES:
                os.kill(process.pid, 9)
            time.sleep(0.005)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(ended[1])
        printed.seek(0)
        said = printed.read().decode(errors="replace").replace(str(bench.scratch), "")
    errors = " ".join(re.findall("(?:error|help): .*", said)).replace(",", "")
    met = process.returncode == REFUSED and bool(re.search(rf"\b{excess.says}", errors))
    figures = duration(seconds) + ("" if met else f", exit {process.returncode}: {errors[-300:]}")
    target = f"refused in {MOST_SECONDS} s and {MOST_MEGABYTES:,} MB"
    megabytes = ended[2].ru_maxrss * 1024 / 1e6
    return Row(f"Over the limit: {excess.name}", figures, "", None, megabytes, target, met)


def refusals(bench: Bench) -> Iterator[Row]:
    for excess in EXCESSES:
        name = "excess-" + re.sub(r"\W+", "-", excess.name) + excess.suffix
        yield attempt(bench, excess, bench.cached(name, excess.make))
