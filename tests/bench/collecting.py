"""A zipped folder that is collected and sent, against a SIP of the same files."""

import json
import random
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from . import packages
from .bench import Bench, remove
from .ingests import SMALL_BYTES, small_package
from .measure import Measure, Row, alternate, compared
from .server import Client, Refused, serve
from .zips import Zip

COLLECT = "/collect-external/v1"
TERMS = {
    "ArchivalAgreement": "DEFAULT_INGEST_CONTRACT",
    "OriginatingAgencyIdentifier": "DEFAULT_AGENCY",
}


def write_folder(path: Path, count: int) -> None:
    """The files of `packages.write_objects`, in the same tree."""
    rng = random.Random(count)
    distinct = min(count, packages.DISTINCT_OBJECTS)
    pool = [packages.document(SMALL_BYTES, rng) for _ in range(distinct)]
    with path.open("wb") as out:
        container = Zip(out)
        for n in range(count):
            container.add(f"fonds/{n // 10_000}/{n // 100}/{n}.pdf", pool[n % distinct])
        container.finish()


def collect_and_send(bench: Bench, folder: Path, count: int) -> Measure:
    data = bench.new_archive()
    with serve(bench.binary, data) as server:
        client = Client(server)

        def call(line: str, body: Any = None) -> Any:
            answer = client.send(line, None if body is None else json.dumps(body).encode())[1]
            return json.loads(answer)["$results"][0] if answer else None

        def status_after(*waiting: str) -> str:
            while (status := call(f"GET {transaction}")["Status"]) in waiting:
                time.sleep(0.1)
            return str(status)

        start = time.monotonic()
        project = call(f"POST {COLLECT}/projects", TERMS)["#id"]
        made = call(f"POST {COLLECT}/projects/{project}/transactions", {})["#id"]
        transaction = f"{COLLECT}/transactions/{made}"
        with folder.open("rb") as zipped:
            headers = {"Content-Length": str(folder.stat().st_size)}
            client.connection.blocksize = 1 << 20
            client.send(f"POST {transaction}/upload", zipped, headers)
        call(f"POST {transaction}/close")
        status_after("READY")
        call(f"POST {transaction}/send")
        status = status_after("SENDING", "SENT")
        measure = Measure(time.monotonic() - start, server.megabytes())
        found = client.search({"$query": [{"$exists": "#object"}]})["$hits"]["total"]
        if (status, found) != ("ACK_OK", count):
            raise Refused(f"the transaction is {status}, with {found} of {count} files")
    remove(data)
    return measure


def collect(bench: Bench) -> Iterator[Row]:
    count, package = bench.scaled(100_000), small_package(bench)
    folder = bench.cached(f"folder-{count}.zip", lambda path: write_folder(path, count))
    measures = alternate(
        bench.runs,
        lambda: collect_and_send(bench, folder, count),
        lambda: bench.ingest(package, keep=False),
    )
    yield compared(f"Collecting and sending {count:,} files, against an ingest", measures, 2, 500)
