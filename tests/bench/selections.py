"""A mass update and an elimination of a million units, against a tenth."""

import json
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from . import packages
from .bench import Bench, remove
from .measure import Measure, OwnMemory, Row, compared
from .server import Client, Refused, Server, serve

RULES = (
    "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement\n"
    "APP-1,AppraisalRule,Invoices,,1,YEAR\n"
)
EXPIRED = (
    "<AppraisalRule><Rule>APP-1</Rule><StartDate>2000-01-01</StartDate>"
    "<FinalAction>Destroy</FinalAction></AppraisalRule>"
)
EVERYTHING = {"$query": [{"$exists": "#id"}]}
REQUESTS: dict[str, tuple[str, dict[str, Any]]] = {
    "A mass update": ("units", EVERYTHING | {"$action": [{"$set": {"Tag": ["checked"]}}]}),
    "An elimination": ("elimination/action", {"date": "2020-01-01", "dslRequest": EVERYTHING}),
}
# Linear, with room for noise.
MOST_RATIO = 12


def write_package(path: Path, count: int) -> None:
    """The units of each file inherit a rule that has ended."""
    packages.write_files(path, count, lambda level, _: EXPIRED if level == "File" else "")


def perform(server: Server, route: str, body: dict[str, Any]) -> Measure:
    client, memory, start = Client(server), OwnMemory(server.process_id), time.perf_counter()
    headers = {"Content-Type": "application/json"}
    answer, _ = client.send(f"POST /access-external/v1/{route}", json.dumps(body).encode(), headers)
    status = f"HEAD /admin-external/v1/operations/{answer.headers['X-Request-Id']}"
    while (answer := client.send(status)[0]).status == 202:
        time.sleep(0.1)
    if answer.headers["X-Global-Execution-Status"] != "OK":
        raise Refused(f"{route} did not end as OK")
    return Measure(time.perf_counter() - start, memory.megabytes)


def measures(bench: Bench, count: int) -> list[Measure]:
    package = bench.cached(f"{count}-expired.zip", lambda path: write_package(path, count))
    rules = bench.cached("appraisal-rules.csv", lambda path: path.write_text(RULES))
    data, results = remove(bench.scratch / "archive"), []
    bench.chartrier(data, "import", "rules", rules)
    bench.chartrier(data, "ingest", package)
    for route, body in REQUESTS.values():
        with serve(bench.binary, data) as server:
            results.append(perform(server, route, body))
    remove(data)
    return results


def selections(bench: Bench) -> Iterator[Row]:
    count = bench.scaled(1_000_000)
    both = zip(REQUESTS, measures(bench, count), measures(bench, count // 10), strict=True)
    for name, whole, tenth in both:
        yield compared(f"{name} of {count:,} units; one run", [whole, tenth], MOST_RATIO)
