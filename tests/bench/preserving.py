"""Converting images through a griffin, against the same program run by xargs."""

import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

from .bench import Bench, program, remove
from .measure import Measure, Row, alternate, compared, shell

# What the scenario `access-copy` passes.
ARGUMENTS = "-auto-orient -background white -alpha remove -resize '2000x2000>' -quality 85"
DISTINCT_IMAGES = 10


def write_images(folder: Path, count: int) -> None:
    folder.mkdir()
    for number in range(count):
        image = folder / f"{number}.jpg"
        if number < DISTINCT_IMAGES:
            drawing = ["-seed", str(number), "-size", "1600x1200", "plasma:"]
            subprocess.run(["convert", *drawing, image], check=True)
        else:
            shutil.copyfile(folder / f"{number % DISTINCT_IMAGES}.jpg", image)


def conversion(bench: Bench) -> Iterator[Row]:
    count = bench.scaled(500)
    program("convert")
    images = bench.cached(f"{count}-images", lambda path: write_images(path, count))
    held = bench.cached(f"archive-{images.name}", lambda it: bench.chartrier(it, "ingest", images))

    def product() -> Measure:
        data = shutil.copytree(held, remove(bench.scratch / "archive"))
        measure = bench.chartrier(data, "preserve", "--scenario", "access-copy")
        stored = sum(path.is_file() for path in (data / "store/tenants/0/objects").rglob("*"))
        if stored != 2 * count:
            raise SystemExit(f"{stored - count} of {count} images were converted")
        return measure

    def baseline() -> Measure:
        copies = remove(bench.scratch / "copies")
        copies.mkdir()
        # A griffin has one thread too, and this PATH.
        script = 'export OMP_THREAD_LIMIT=1 PATH=/usr/bin:/bin:/usr/local/bin; ls "$1" | '
        script += f'xargs -P "$2" -I{{}} convert "$1/{{}}" {ARGUMENTS} "$3/{{}}"'
        return shell(script, images, str(bench.cores), copies)

    workload = f"Access copies of {count:,} images, against ImageMagick on every core"
    yield compared(workload, alternate(bench.runs, product, baseline), 1.2)
