"""Searches under a contract that filters by rule, among a million units that each have a rule."""

import datetime
import json
import random
import statistics
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from . import packages
from .bench import Bench
from .measure import Row, duration
from .server import Client, Refused, serve
from .serving import REQUESTS_PER_RUN, timed

RULES = (
    "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement\n"
    "ACC-25,AccessRule,Deliberations,,25,YEAR\nACC-50,AccessRule,Private life,,50,YEAR\n"
)
CONTRACT = {
    "Identifier": "PUBLIC",
    "Name": "Public",
    "Status": "ACTIVE",
    "EveryOriginatingAgency": True,
    "RuleCategoryToFilter": ["AccessRule"],
}
MOST_RATIO = 2


def write_package(path: Path, count: int) -> None:
    """Each unit has a rule that starts on any day since 1950."""

    def rules(level: str, rng: random.Random) -> str:
        day = datetime.date(1950, 1, 1) + datetime.timedelta(rng.randrange(75 * 365))
        rule = "ACC-25" if level == "File" else "ACC-50"
        return f"<AccessRule><Rule>{rule}</Rule><StartDate>{day}</StartDate></AccessRule>"

    packages.write_files(path, count, rules)


def archive(bench: Bench) -> Path:
    count = bench.scaled(1_000_000)
    package = bench.cached(f"{count}-with-rules.zip", lambda path: write_package(path, count))
    rules = bench.cached("access-rules.csv", lambda path: path.write_text(RULES))
    contract = bench.cached("public.json", lambda path: path.write_text(json.dumps([CONTRACT])))

    def make(data: Path) -> None:
        bench.chartrier(data, "import", "rules", rules)
        bench.chartrier(data, "import", "accesscontracts", contract)
        bench.chartrier(data, "ingest", package)

    return bench.cached(f"archive-{package.stem}", make)


def filtered(bench: Bench) -> Iterator[Row]:
    with serve(bench.binary, archive(bench)) as server:
        public, archivist, rng = Client(server), Client(server), random.Random(1)
        public.headers["X-Access-Contract-Id"] = "PUBLIC"
        clients = (public, archivist)
        everything: dict[str, Any] = {"$exists": "#id"}
        opened, total = (c.search({"$query": [everything]})["$hits"]["total"] for c in clients)
        if not 0 < opened < total:
            raise Refused(f"the filter opens {opened} units in {total}")
        queries: dict[str, Callable[[], dict[str, Any]]] = {
            "word search": lambda: {"$match": {"Title": packages.words(rng, 1)}},
            "search for all": lambda: everything,
        }
        for name, query in queries.items():
            bodies = ({"$query": [query()]} for _ in range(REQUESTS_PER_RUN * bench.runs))
            rounds = [[timed(partial(c.search, body)) for c in clients] for body in bodies]
            with_filter, without = map(statistics.median, zip(*rounds, strict=True))
            ratio = with_filter / without
            yield Row(
                f"Rule-filtered {name}, {opened:,} units open in {total:,}",
                f"median {duration(with_filter)}",
                f"unfiltered {duration(without)}",
                ratio,
                server.megabytes(),
                f"at most {MOST_RATIO}×",
                ratio <= MOST_RATIO,
            )
