"""Requests to a server that holds a million units."""

import random
import statistics
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any
from urllib.parse import urlencode

from . import ingests, packages
from .bench import Bench
from .measure import Row, duration, percentiles
from .server import Client, Refused, Server, serve

REQUESTS_PER_RUN = 100
PACKAGES_PER_RUN = 10
SENDERS = 32
POLL_SECONDS = 0.002
FACETS = [
    {"$name": field, "$terms": {"$field": field, "$size": 10, "$order": "DESC"}}
    for field in ("Tag", "DescriptionLevel")
]


def timed(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def search(bench: Bench) -> Iterator[Row]:
    data = bench.archive_of(ingests.million_package(bench))
    with serve(bench.binary, data) as server:
        client, rng = Client(server), random.Random(1)

        def ids(level: str) -> list[str]:
            query = {"$query": [{"$eq": {"DescriptionLevel": level}}], "$filter": {"$limit": 1000}}
            return [unit["#id"] for unit in client.search(query)["$results"]]

        def words() -> dict[str, Any]:
            return {"$match": {"Title": packages.words(rng, 1)}}

        series, items = ids("Series"), ids("Item")
        everything = {"$exists": "#id"}
        total = client.search({"$query": [everything]})["$hits"]["total"]
        visitor = signed_in(server)
        requests: dict[str, Callable[[], object]] = {
            "Word search": lambda: client.search({"$query": [words()]}),
            "Subtree search": lambda: client.search(
                {"$roots": [rng.choice(series)], "$query": [words() | {"$depth": 20}]}
            ),
            "Facets of a word": lambda: client.search({"$query": [words()], "$facets": FACETS}),
            "Facets of all": lambda: client.search({"$query": [everything], "$facets": FACETS}),
            "A unit's page": lambda: open_page(visitor, rng.choice(items)),
        }
        for name, request in requests.items():
            request()
            times = [timed(request) for _ in range(REQUESTS_PER_RUN * bench.runs)]
            p95, figures = percentiles(times)
            workload, memory = f"{name}, at {total:,} units", server.megabytes()
            yield Row(workload, figures, "", None, memory, "p95 under 20 ms", p95 < 0.020)


def signed_in(server: Server) -> Client:
    visitor = Client(server)
    visitor.headers = {"Origin": f"http://127.0.0.1:{server.port}"}
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    answer, _ = visitor.send("POST /sign-in", urlencode({"token": server.token}).encode(), form)
    cookies = answer.headers.get_all("Set-Cookie", [])
    visitor.headers["Cookie"] = "; ".join(cookie.split(";")[0] for cookie in cookies)
    return visitor


def open_page(visitor: Client, unit: str) -> None:
    answer, page = visitor.send(f"GET /units/{unit}")
    if answer.status != 200 or unit.encode() not in page:
        raise Refused(f"the page of {unit} answered {answer.status}")


def deposit(client: Client, package: bytes, poll_seconds: float = POLL_SECONDS) -> None:
    """From the first byte sent to the last byte of the reply."""
    headers = {
        "Content-Type": "application/octet-stream",
        "X-Context-Id": "DEFAULT_WORKFLOW",
        "X-Action": "RESUME",
    }
    answer, _ = client.send("POST /ingest-external/v1/ingests", package, headers)
    operation, start = answer.headers["X-Request-Id"], time.perf_counter()
    while client.send(f"HEAD /admin-external/v1/operations/{operation}")[0].status == 202:
        time.sleep(max(poll_seconds, (time.perf_counter() - start) / 20))
    _, content = client.send(f"GET /ingest-external/v1/ingests/{operation}/archivetransferreply")
    if b"<ReplyCode>OK<" not in content:
        raise Refused(f"the ingest {operation} did not end as OK")


def reply(bench: Bench) -> Iterator[Row]:
    package = bench.objects(5, ingests.SMALL_BYTES).read_bytes()
    data = bench.archive_of(ingests.million_package(bench))
    with serve(bench.binary, data) as server:
        client = Client(server)
        # The first ingest of a process compiles the signatures.
        deposit(client, package)
        count = PACKAGES_PER_RUN * bench.runs
        median = statistics.median(timed(lambda: deposit(client, package)) for _ in range(count))
        name = f"A SIP of 5 small objects, into {bench.scaled(1_000_000):,} units"
        yield Row(
            name, duration(median), "", None, server.megabytes(), "under 100 ms", median < 0.1
        )

        count, start = SENDERS * bench.runs, time.perf_counter()
        with ThreadPoolExecutor(SENDERS) as senders:
            sent = [senders.submit(deposit, Client(server), package) for _ in range(count)]
        rate = count / (time.perf_counter() - start)
        errors = [error for outcome in sent if (error := outcome.exception())]
        figures = f"{rate:.1f} SIPs a second, {len(errors)} errors in {count}"
        figures += f" (the first: {errors[0]})" if errors else ""
        name = f"The same, from {SENDERS} senders at once"
        yield Row(name, figures, "", None, server.megabytes(), "no error", not errors)
