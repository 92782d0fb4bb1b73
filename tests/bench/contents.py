"""The extraction of text against pdftotext, and searches with passages among many documents."""

import itertools
import random
import shutil
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from urllib.parse import urlencode

from . import packages, recall
from .bench import Bench, program, remove
from .measure import Measure, Row, alternate, compared, percentiles, shell
from .server import Client, Refused, serve
from .serving import REQUESTS_PER_RUN, signed_in, timed

# About 17 kB, or six pages.
WORDS_PER_DOCUMENT = 1500


def copy_pdfs(real: Path, folder: Path, count: int) -> None:
    folder.mkdir()
    pdfs = [file for file in sorted(real.glob("*.pdf")) if file.read_bytes().startswith(b"%PDF")]
    for number, pdf in zip(range(count), itertools.cycle(pdfs)):
        shutil.copyfile(pdf, folder / f"{number}.pdf")


def extraction(bench: Bench) -> Iterator[Row]:
    count, tool = bench.scaled(1000), program("pdftotext")
    real = bench.cached("real-files", recall.real_files)
    pdfs = bench.cached(f"{count}-pdfs", lambda path: copy_pdfs(real, path, count))
    unread = bench.cached(f"archive-{pdfs.name}", lambda it: bench.chartrier(it, "ingest", pdfs))

    def product() -> Measure:
        data = shutil.copytree(unread, remove(bench.scratch / "archive"))
        return bench.chartrier(data, "extract")

    def baseline() -> Measure:
        texts = remove(bench.scratch / "texts")
        texts.mkdir()
        script = 'ls "$1" | xargs -P "$2" -I{} "$3" -q "$1/{}" "$4/{}.txt"'
        return shell(script, pdfs, str(bench.cores), tool, texts)

    workload = f"Extraction and indexing of {count:,} PDFs, against pdftotext on every core"
    yield compared(workload, alternate(bench.runs, product, baseline), 1)


def write_archive(bench: Bench, data: Path, count: int) -> None:
    rng, folder = random.Random(count), remove(bench.scratch / "documents")
    for number in range(count):
        file = folder / str(number // packages.UNITS_PER_FOLDER) / f"{number}.txt"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(packages.words(rng, WORDS_PER_DOCUMENT))
    bench.chartrier(data, "ingest", folder)
    bench.chartrier(data, "extract")
    remove(folder)


def open_results(visitor: Client, words: str) -> None:
    _, page = visitor.send(f"GET /search?{urlencode({'q': words, 'contents': 'yes'})}")
    if b"<mark>" not in page:
        raise Refused(f"the results for {words} have no passage")


def passages(bench: Bench) -> Iterator[Row]:
    count = bench.scaled(100_000)
    data = bench.cached(f"archive-{count}-documents", lambda it: write_archive(bench, it, count))
    with serve(bench.binary, data) as server:
        visitor, rng = signed_in(server), random.Random(1)
        open_results(visitor, packages.WORDS[0])
        # Words are drawn as often as the documents use them, and are each in at least one.
        first = packages.words(random.Random(count), WORDS_PER_DOCUMENT).split()
        for name, length in (("one word", 1), ("two words", 2)):
            searches = (
                " ".join(rng.sample(first, length)) for _ in range(REQUESTS_PER_RUN * bench.runs)
            )
            p95, figures = percentiles(
                [timed(partial(open_results, visitor, it)) for it in searches]
            )
            workload = f"Page of results with passages, {name}, at {count:,} documents"
            yield Row(
                workload, figures, "", None, server.megabytes(), "p95 under 50 ms", p95 < 0.050
            )
