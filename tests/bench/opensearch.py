"""The search adapter of the AWS stack, on one real OpenSearch node."""

import json
import os
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from infra.emulator import search, servers

from .bench import REPOSITORY, Bench, program
from .measure import Row, percentiles

SHARDS = 4
REQUESTS_PER_RUN = 100
TARGET_SECONDS = 0.1
SERVER_JVM = ("-Xms2g", "-Xmx2g")
LABELS = {
    "Word": "word search",
    "Subtree": "subtree search",
    "FacetsOfWord": "facets of a word",
    "FacetsOfAll": "facets of all",
    "FacetsAfterCommit": "the first facets after a commit",
    "FreeFacetOfWord": "a facet on a field without a column",
}


def loader() -> list[str]:
    """`examples/load.rs` of the adapter, unless CHARTRIER_LOAD_BIN names a build of it."""
    if built := os.environ.get("CHARTRIER_LOAD_BIN"):
        return [built]
    example = ["--package", "chartrier-opensearch", "--example", "load"]
    return ["cargo", "run", "--quiet", "--release", *example, "--"]


def opensearch(bench: Bench) -> Iterator[Row]:
    for tool in search.TOOLS:
        program(tool)
    units = bench.scaled(1_000_000)
    # Below full scale, the JVM would spend the whole run optimising itself.
    jvm = SERVER_JVM if bench.scale >= 1 else search.LIGHT_JVM
    with tempfile.TemporaryDirectory(dir=bench.scratch) as state:
        try:
            [url] = search.start_cluster(Path(state), jvm=jvm)
            command = [*loader(), url, *map(str, [units, SHARDS, REQUESTS_PER_RUN * bench.runs])]
            printed = subprocess.check_output(command, cwd=REPOSITORY, text=True)
            stats = search.ask(f"{url}/bench-units/_stats/store,docs")["_all"]["primaries"]
        finally:
            servers.stop(Path(state))
    times = {line["name"]: line["seconds"] for line in map(json.loads, printed.splitlines())}
    rate = f"{units / times['Indexing'][0]:,.0f} a second"
    yield Row(f"OpenSearch: indexing {units:,} units", rate, met=True)
    size = f"{stats['store']['size_in_bytes'] / 1e6:,.0f} MB, {stats['docs']['count']:,} documents"
    yield Row("OpenSearch: size of the index", size, met=True)
    for name, label in LABELS.items():
        p95, figures = percentiles(times[name])
        target = f"p95 under {TARGET_SECONDS * 1000:.0f} ms"
        yield Row(f"OpenSearch: {label}", figures, target=target, met=p95 < TARGET_SECONDS)
