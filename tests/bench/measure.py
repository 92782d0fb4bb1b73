"""Times commands, and formats the rows of the table."""

import contextlib
import os
import re
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

HEADER = (
    "| Workload | Chartrier | Baseline | Ratio | Peak memory | Target | Met |\n"
    "| --- | --- | --- | --- | --- | --- | --- |"
)

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Measure:
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Row:
    workload: str
    product: str
    baseline: str = ""
    ratio: float | None = None
    megabytes: float | None = None
    target: str = ""
    met: bool = False

    def render(self, check_target: bool) -> str:
        """The targets only hold at full scale."""
        ratio = "" if self.ratio is None else f"{self.ratio:.2f}×"
        memory = "" if self.megabytes is None else f"{self.megabytes:,.0f} MB"
        met = ("yes" if self.met else "**no**") if check_target and self.target else ""
        cells = [self.workload, self.product, self.baseline, ratio, memory, self.target, met]
        return f"| {' | '.join(cells)} |"


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.1f} ms" if seconds < 1 else f"{seconds:.2f} s"


def percentiles(seconds: Sequence[float]) -> tuple[float, str]:
    """The p95, and the text that gives it with the median."""
    p95 = sorted(seconds)[len(seconds) * 95 // 100]
    return p95, f"p95 {duration(p95)}, median {duration(statistics.median(seconds))}"


def compared(
    workload: str,
    measures: Sequence[Measure],
    most_ratio: float,
    most_megabytes: int | None = None,
) -> Row:
    """`measures` are the product's, then the baseline's."""
    product, baseline = measures
    ratio = product.seconds / baseline.seconds
    target, met = f"at most {most_ratio:g}×", ratio <= most_ratio
    if most_megabytes is not None:
        target += f", under {most_megabytes:,} MB"
        met = met and product.megabytes < most_megabytes
    times = duration(product.seconds), duration(baseline.seconds)
    return Row(workload, *times, ratio, product.megabytes, target, met)


class OwnMemory(threading.Thread):
    """Samples the peak of a process's memory less its mapped files, which the kernel can evict."""

    def __init__(self, process_id: int) -> None:
        super().__init__(daemon=True)
        self.status, self.megabytes = Path(f"/proc/{process_id}/status"), 0.0
        self.start()

    def run(self) -> None:
        with contextlib.suppress(OSError):
            while found := re.findall(r"RssAnon:\s*(\d+)", self.status.read_text()):
                self.megabytes = max(self.megabytes, int(found[0]) * 1024 / 1e6)
                time.sleep(0.05)


def run(command: Command, counts_mapped_files: bool = True) -> Measure:
    """A command that fails ends the benchmark. Its peak memory is never below this process's."""
    os.sync()
    with tempfile.TemporaryFile() as printed:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=printed, stderr=printed)
        own = None if counts_mapped_files else OwnMemory(process.pid)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            printed.seek(max(0, printed.seek(0, os.SEEK_END) - 3000))
            last = printed.read().decode(errors="replace")
            raise SystemExit(f"{' '.join(map(str, command))} exited {process.returncode}:\n{last}")
    return Measure(seconds, own.megabytes if own else usage.ru_maxrss * 1024 / 1e6)


def shell(script: str, *arguments: str | Path) -> Measure:
    return run(["bash", "-o", "pipefail", "-c", script, "bash", *arguments])


def alternate(runs: int, *contenders: Callable[[], Measure]) -> list[Measure]:
    """Alternates the commands, to spread any load evenly. Gives median times and peak memory."""
    rounds = [[contender() for contender in contenders] for _ in range(runs)]
    return [
        Measure(statistics.median(m.seconds for m in own), max(m.megabytes for m in own))
        for own in zip(*rounds, strict=True)
    ]
