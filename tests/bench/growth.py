"""One archive of 100,000 ingests and 5 million units, against one of a tenth of each."""

import random
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from . import packages
from .bench import Bench, remove
from .measure import Measure, Row, compared, duration, percentiles, run
from .server import Client, serve
from .serving import deposit, signed_in, timed

INGESTS, UNITS, UNITS_IN_A_PACKAGE = 100_000, 5_000_000, 100_000
SENDERS = 8
# While the archive is filled, quicker polling would take a third of the processor.
POLL_SECONDS = 0.04
# Extraction of text would add operations of its own, and run beside what is measured.
SETTINGS = "[contents]\nextract = false\n"
REQUESTS_PER_RUN = 20
STARTS = 5
MOST_RATIO, SLOWEST_PAGE = 2, 0.1
# Linear, with room for noise.
MOST_RATIO_OF_WHOLE_PASSES = 12
PAGES = ["/", "/search", "/search?q=babababac", "/tree", "/ingests", "/operations", "/register"]
PAGES += ["/register/accessions", "/eliminations", "/preservation", "/proof"]
ROUTES = ["/admin-external/v1/accessionregisters", "/chartrier/v1/proof"]

Timings = dict[str, list[float]]


def add_ingests(bench: Bench, data: Path, count: int) -> None:
    """Each brings a unit and its file."""
    package = bench.objects(1, 4096).read_bytes()
    with serve(bench.binary, data, SETTINGS) as server, ThreadPoolExecutor(SENDERS) as senders:

        def send(share: int) -> None:
            client = Client(server)
            for _ in range(share):
                deposit(client, package, POLL_SECONDS)

        list(senders.map(send, [count // SENDERS] * SENDERS))


def add_units(bench: Bench, data: Path, count: int) -> None:
    size = min(UNITS_IN_A_PACKAGE, count)
    package = bench.cached(f"children-{size}.zip", lambda path: packages.write_children(path, size))
    for _ in range(round(count / size)):
        bench.chartrier(data, "ingest", package)


def archive(bench: Bench, ingests: int, units: int) -> Path:
    def make(data: Path) -> None:
        add_ingests(bench, data, ingests)
        add_units(bench, data, units - ingests)

    return bench.cached(f"grown-{ingests}", make)


def start_up(bench: Bench, data: Path) -> tuple[float, float]:
    """The time until the first answer, then that of the first home page."""
    start = time.perf_counter()
    with serve(bench.binary, data, SETTINGS) as server:
        Client(server).send("GET /chartrier/v1/session")
        return time.perf_counter() - start, timed(partial(signed_in(server).send, "GET /"))


def requests(bench: Bench, data: Path) -> Timings:
    starts, first_pages = zip(*(start_up(bench, data) for _ in range(STARTS)), strict=True)
    timings = {"Start-up": list(starts), "The first home page of a process": list(first_pages)}
    rare_words = iter(random.Random(1).sample(packages.WORDS[-10_000:], 10_000))
    common_words = iter(packages.WORDS[1:])
    with serve(bench.binary, data, SETTINGS) as server:
        client, visitor = Client(server), signed_in(server)

        def search(words: Iterator[str]) -> None:
            visitor.send(f"GET /search?q={next(words)}")

        unit = client.search({"$query": [{"$exists": "#object"}]})["$results"][0]["#id"]
        actions: dict[str, Callable[[], object]] = {
            **{f"The page `{path}`": partial(visitor.send, f"GET {path}") for path in PAGES},
            # These are never asked twice, so no kept answer serves them.
            "The page of a search for a rare word": partial(search, rare_words),
            "The page of a search for a common word": partial(search, common_words),
            "The page of a unit": partial(visitor.send, f"GET /units/{unit}"),
            **{f"`GET {path}`": partial(client.send, f"GET {path}") for path in ROUTES},
            "A small ingest": partial(deposit, client, bench.objects(1, 4096).read_bytes()),
        }
        for name, action in actions.items():
            action()
            timings[name] = [timed(action) for _ in range(REQUESTS_PER_RUN * bench.runs)]
    return timings


def whole_passes(bench: Bench, data: Path) -> dict[str, Measure]:
    """The seal is made in the backup, which leaves the archive as it was for the next call."""
    copy = remove(bench.scratch / "backup")

    def measure(folder: Path, *arguments: str | Path) -> Measure:
        result = run([bench.binary, "--data", folder, *arguments], counts_mapped_files=False)
        print(f"{arguments[0]} of {data.name}: {result}", file=sys.stderr)
        return result

    measures = {"backup": measure(data, "backup", copy)}
    measures |= {name: measure(copy, name) for name in ("rebuild", "seal", "verify")}
    remove(copy)
    return measures


def growth(bench: Bench) -> Iterator[Row]:
    ingests, units = bench.scaled(INGESTS), bench.scaled(UNITS)
    archives = archive(bench, ingests, units), archive(bench, ingests // 10, units // 10)
    yield Row(f"At {ingests:,} ingests and {units:,} units, against a tenth", "")
    whole, tenth = (requests(bench, data) for data in archives)
    for name, times in whole.items():
        (p95, figures), baseline = percentiles(times), statistics.median(tenth[name])
        ratio = statistics.median(times) / baseline
        is_page = name.startswith("The page")
        target = f"{MOST_RATIO}×" + (", p95 under 100 ms" if is_page else "")
        met = ratio <= MOST_RATIO and (not is_page or p95 < SLOWEST_PAGE)
        yield Row(name, figures, duration(baseline), ratio, None, target, met)
    larger, smaller = (whole_passes(bench, data) for data in archives)
    for name, measure in larger.items():
        yield compared(f"`{name}`; one run", [measure, smaller[name]], MOST_RATIO_OF_WHOLE_PASSES)
