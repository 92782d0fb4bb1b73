"""Ingests by the command line, each into a new archive."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from . import packages
from .bench import Bench, program, remove
from .measure import Measure, Row, alternate, compared, shell

SMALL_BYTES = 4096
GROWTH = 4
# Four times the size takes 4 times as long if the cost is linear, and 16 times if it is quadratic.
MOST_GROWTH_OF_TIME = 8


def large_package(bench: Bench) -> Path:
    return bench.objects(bench.scaled(200), 10_000_000)


def small_package(bench: Bench) -> Path:
    return bench.objects(bench.scaled(100_000), SMALL_BYTES)


def million_package(bench: Bench) -> Path:
    return bench.objects(bench.scaled(1_000_000), SMALL_BYTES)


def unpack(bench: Bench, package: Path) -> Measure:
    folder = remove(bench.scratch / "unpacked")
    script = 'unzip -q "$1" -d "$2" && find "$2" -type f -exec sha512sum {} + && sync -f "$2"'
    measure = shell(script, package, folder)
    remove(folder)
    return measure


def against_unpacking(bench: Bench, package: Path, keep: bool) -> list[Measure]:
    program("unzip")
    return alternate(
        bench.runs, lambda: bench.ingest(package, keep), lambda: unpack(bench, package)
    )


def large(bench: Bench) -> Iterator[Row]:
    measures = against_unpacking(bench, large_package(bench), keep=True)
    yield compared(f"{bench.scaled(200):,} objects of 10 MB", measures, 0.3, 200)


def small(bench: Bench) -> Iterator[Row]:
    measures = against_unpacking(bench, small_package(bench), keep=True)
    yield compared(f"{bench.scaled(100_000):,} objects of 4 KiB, a unit each", measures, 1, 500)


def million(bench: Bench) -> Iterator[Row]:
    whole, tenth = million_package(bench), small_package(bench)
    measures = [bench.ingest(whole, keep=True), bench.ingest(tenth, keep=True)]
    name = f"{bench.scaled(1_000_000):,} objects in one SIP, against a tenth of them; one run"
    yield compared(name, measures, 12, 2000)


def huge(bench: Bench) -> Iterator[Row]:
    size = bench.scaled(5_000_000_000)
    measures = against_unpacking(bench, bench.objects(1, size), keep=False)
    yield compared(f"One object of {size / 1e9:g} GB", measures, 0.6, 200)


def growth(bench: Bench, name: str, size: int, write: Callable[[Path, int], None]) -> Row:
    def package(count: int) -> Path:
        return bench.cached(f"{write.__name__}-{count}.zip", lambda path: write(path, count))

    sizes = size, max(1, size // GROWTH)
    measures = alternate(bench.runs, *(partial(bench.ingest, package(count)) for count in sizes))
    return compared(f"{name.format(size)}, against {sizes[1]:,}", measures, MOST_GROWTH_OF_TIME)


def deep(bench: Bench) -> Iterator[Row]:
    depth = min(1000, bench.scaled(1000))
    yield growth(bench, "Ten chains of {:,} levels", depth, packages.write_chains)


def children(bench: Bench) -> Iterator[Row]:
    yield growth(bench, "A unit with {:,} children", bench.scaled(100_000), packages.write_children)


def parents(bench: Bench) -> Iterator[Row]:
    yield growth(
        bench, "100 units with {:,} parents each", bench.scaled(2000), packages.write_parents
    )
