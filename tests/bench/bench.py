"""What the workloads share: the binary, the outside material, and a cache of what they generate."""

import multiprocessing
import os
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

from . import packages
from .measure import Measure, run

REPOSITORY = Path(__file__).resolve().parents[2]


class Unavailable(Exception):
    """A workload needs something that this machine lacks."""


def remove(path: Path) -> Path:
    if path.is_dir():
        shutil.rmtree(path)
    path.unlink(missing_ok=True)
    return path


def program(name: str) -> str:
    if shutil.which(name) is None:
        raise Unavailable(f"{name} is not installed")
    return name


def material(pattern: str) -> Path:
    """The latest of the reference files that match."""
    shared = Path(os.environ.get("CHARTRIER_SHARED", REPOSITORY.parent / "shared"))
    if found := sorted(shared.glob(f"reference/{pattern}")):
        return found[-1]
    raise Unavailable(f"reference/{pattern} is not in CHARTRIER_SHARED")


def signature_files() -> tuple[Path, Path]:
    return material("pronom/DROID_SignatureFile_*.xml"), material("pronom/container-signature-*")


class Bench:
    def __init__(self, scale: float, runs: int, scratch: Path | None) -> None:
        self.scale, self.runs = scale, runs
        self.cores = len(os.sched_getaffinity(0))
        self.binary = Path(os.environ["CHARTRIER_BIN"]).resolve()
        self.tools = Path(os.environ.get("CHARTRIER_TOOLS", Path.home() / ".cache/chartrier"))
        self.scratch = (scratch or self.tools / "bench-data").resolve() / f"scale-{scale:g}"
        self.scratch.mkdir(parents=True, exist_ok=True)
        # Quick to make, so always made by the binary that is measured.
        remove(self.scratch / "empty-archive")
        # A user's settings would send the commands to another archive, or turn the antivirus on.
        for name in ("CHARTRIER_URL", "CHARTRIER_CONFIG", "CHARTRIER_CLAMD"):
            os.environ.pop(name, None)

    def scaled(self, count: int) -> int:
        return max(1, round(count * self.scale))

    def cached(self, name: str, make: Callable[[Path], object]) -> Path:
        """Made by a child process, as each command inherits the peak memory of this one."""
        path = self.scratch / name
        if not path.exists():
            print(f"making {path}", file=sys.stderr)
            draft = remove(self.scratch / f"draft-{name}")
            maker = multiprocessing.get_context("fork").Process(target=make, args=(draft,))
            maker.start()
            maker.join()
            if maker.exitcode != 0:
                raise SystemExit(f"{path} could not be made")
            draft.rename(path)
        return path

    def objects(self, count: int, size: int) -> Path:
        name = f"{count}-of-{size}.zip"
        return self.cached(name, lambda path: packages.write_objects(path, count, size))

    def chartrier(self, data: Path, *arguments: str | Path) -> Measure:
        return run([self.binary, "--data", data, *arguments])

    def new_archive(self) -> Path:
        """Empty but for the full PRONOM files."""
        files = signature_files()

        def make(data: Path) -> None:
            for file in files:
                self.chartrier(data, "import", "formats", file, "--replace")

        data = remove(self.scratch / "archive")
        shutil.copytree(self.cached("empty-archive", make), data)
        return data

    def ingest(self, package: Path, keep: bool = False) -> Measure:
        data = self.new_archive()
        measure = self.chartrier(data, "ingest", package)
        if keep:
            data.rename(remove(self._kept(package)))
        remove(data)
        return measure

    def archive_of(self, package: Path) -> Path:
        """The archive that an ingest of this package has left."""
        if not self._kept(package).exists():
            print(f"ingesting {package}", file=sys.stderr)
            self.ingest(package, keep=True)
        return self._kept(package)

    def _kept(self, package: Path) -> Path:
        return self.scratch / f"archive-{package.stem}"
