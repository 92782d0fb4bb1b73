"""One archive of 100,000 ingests and 5 million units, against one of a tenth of each."""

import statistics
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from . import packages
from .bench import Bench, remove
from .measure import Measure, Row, compared, duration, percentiles
from .server import Client, serve
from .serving import deposit, signed_in, timed

INGESTS, UNITS, UNITS_IN_A_PACKAGE = 100_000, 5_000_000, 100_000
SENDERS = 8
REQUESTS_PER_RUN = 20
MOST_RATIO, SLOWEST_PAGE = 2, 0.1
# Linear, with room for noise.
MOST_RATIO_OF_WHOLE_PASSES = 12
PAGES = ["/", "/search", "/search?q=babababac", "/tree", "/ingests", "/operations", "/register"]
PAGES += ["/register/accessions", "/eliminations", "/preservation", "/proof"]
ROUTES = ["/admin-external/v1/accessionregisters", "/chartrier/v1/proof"]

Timings = dict[str, list[float]]


def archive(bench: Bench, ingests: int, units: int) -> Path:
    """Each ingest brings a unit and its file, and large packages bring the other units."""
    size = min(UNITS_IN_A_PACKAGE, units - ingests)
    large = bench.cached(f"children-{size}.zip", lambda path: packages.write_children(path, size))
    small = bench.objects(1, 4096).read_bytes()

    def make(data: Path) -> None:
        with serve(bench.binary, data) as server, ThreadPoolExecutor(SENDERS) as senders:

            def send(count: int) -> None:
                client = Client(server)
                for _ in range(count):
                    deposit(client, small)

            list(senders.map(send, [ingests // SENDERS] * SENDERS))
        for _ in range(round((units - ingests) / size)):
            bench.chartrier(data, "ingest", large)

    return bench.cached(f"grown-{ingests}", make)


def requests(bench: Bench, data: Path) -> Timings:
    start, timings = time.perf_counter(), Timings()
    with serve(bench.binary, data) as server:
        client = Client(server)
        client.send("GET /chartrier/v1/session")
        timings["Start-up"] = [time.perf_counter() - start]
        visitor = signed_in(server)
        unit = client.search({"$query": [{"$exists": "#object"}]})["$results"][0]["#id"]
        actions: dict[str, Callable[[], object]] = {
            **{f"The page `{path}`": partial(visitor.send, f"GET {path}") for path in PAGES},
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
    measures = {"backup": bench.chartrier(data, "backup", copy)}
    measures |= {name: bench.chartrier(copy, name) for name in ("rebuild", "seal", "verify")}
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
