"""The commands that check, identify, verify and import, against the usual tools."""

import random
import subprocess
import tarfile
import venv
import zipfile
from collections.abc import Iterator
from pathlib import Path

from . import ingests, packages
from .bench import REPOSITORY, Bench, material, program, signature_files
from .measure import Measure, Row, alternate, compared, duration, run, shell

SIEGFRIED = "pygfried==2.2.0"
IMPORTED_SCHEMAS = {
    "http://www.w3.org/2001/xml.xsd": "xml.xsd",
    "http://www.w3.org/1999/xlink.xsd": "xlink.xsd",
}


def check(bench: Bench) -> Iterator[Row]:
    xmllint, schema = program("xmllint"), material("seda/official/2.2/seda-2.2-main.xsd")
    package = ingests.small_package(bench)

    def extract(folder: Path) -> None:
        with zipfile.ZipFile(package) as opened:
            opened.extract("manifest.xml", folder)

    folder = bench.cached(f"manifest-{package.stem}", extract)
    manifest, catalog = folder / "manifest.xml", folder / "catalog.xml"
    stand_ins = REPOSITORY / "shared/standards/seda/tests/reference"
    entries = "".join(
        f'<uri name="{address}" uri="{(stand_ins / name).as_uri()}"/>'
        for address, name in IMPORTED_SCHEMAS.items()
    )
    catalog.write_text(
        f'<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entries}</catalog>'
    )
    baseline = ["env", f"XML_CATALOG_FILES={catalog.as_uri()}", xmllint, "--nonet", "--noout"]
    measures = alternate(
        bench.runs,
        lambda: run([bench.binary, "check", manifest]),
        lambda: run([*baseline, "--stream", "--schema", schema, manifest]),
    )
    yield compared(f"`check` of {bench.scaled(100_000):,} units, against xmllint", measures, 1)


def write_mixed_files(folder: Path, count: int, skeletons: Path) -> None:
    """In equal parts: skeletons of PRONOM's formats, documents of 1 KB to 1 MB, and texts."""
    rng = random.Random(count)
    with tarfile.open(skeletons) as tar:
        opened = ((Path(member.name).suffix, tar.extractfile(member)) for member in tar)
        samples = [(suffix, file.read()) for suffix, file in opened if file]
    folder.mkdir()
    for number in range(count):
        if number % 3 == 0:
            suffix, content = samples[number // 3 % len(samples)]
        elif number % 3 == 1:
            body = rng.randbytes(int(10 ** rng.uniform(3, 6)))
            suffix, content = ".pdf", b"%PDF-1.4\n" + body + b"\n%%EOF\n"
        else:
            suffix, content = ".txt", packages.words(rng, rng.randrange(20, 2000)).encode()
        (folder / f"{number}{suffix}").write_bytes(content)


def siegfried_python(bench: Bench) -> Path:
    python = bench.tools / "bench/bin/python"
    if not python.exists():
        venv.create(python.parents[1], with_pip=True)
    install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", SIEGFRIED]
    subprocess.run([python, *install], check=True)
    return python


def identify(bench: Bench) -> Iterator[Row]:
    (signatures, containers), count = signature_files(), bench.scaled(10_000)
    skeletons, python = material("pronom/skeletons.tar.gz"), siegfried_python(bench)
    folder = bench.cached(f"mixed-{count}", lambda path: write_mixed_files(path, count, skeletons))
    options = [f"--signatures={signatures}", f"--containers={containers}"]
    script = f"import pygfried, sys; pygfried.identify_dir(sys.argv[1], workers={bench.cores})"
    measures = alternate(
        bench.runs,
        lambda: run([bench.binary, "identify", *options, folder]),
        lambda: run([python, "-c", script, folder]),
    )
    yield compared(f"`identify` of {count:,} mixed files, against Siegfried", measures, 0.2)


def verify(bench: Bench) -> Iterator[Row]:
    def measures(package: Path, files_at_once: int) -> list[Measure]:
        data = bench.archive_of(package)
        hash_all = f"xargs -0 -P {bench.cores} -n {files_at_once} sha512sum"
        script = f'find "$1" -type f -print0 | {hash_all}'
        return alternate(
            bench.runs,
            lambda: bench.chartrier(data, "verify"),
            lambda: shell(script, data / "store"),
        )

    name = "`verify` of {:,} objects of {}, against sha512sum"
    large, small = ingests.large_package(bench), ingests.small_package(bench)
    yield compared(name.format(bench.scaled(200), "10 MB"), measures(large, 5), 1.2)
    yield compared(name.format(bench.scaled(100_000), "4 KiB"), measures(small, 1000), 1.2)


def rules(bench: Bench) -> Iterator[Row]:
    count = bench.scaled(50_000)

    def write(path: Path) -> None:
        rng = random.Random(count)
        rows = (
            f"ACC-{n:06},AccessRule,{packages.words(rng, 4)},{packages.words(rng, 12)},"
            f"{n % 120},YEAR\n"
            for n in range(count)
        )
        header = "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement\n"
        path.write_text(header + "".join(rows))

    file = bench.cached(f"rules-{count}.csv", write)
    [product] = alternate(
        bench.runs, lambda: bench.chartrier(bench.new_archive(), "import", "rules", file)
    )
    name, met = f"Import of {count:,} rules", product.seconds < 2
    yield Row(name, duration(product.seconds), "", None, product.megabytes, "under 2 s", met)
