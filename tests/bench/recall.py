"""The share of pdftotext's and LibreOffice's words that a search finds in real files."""

import collections
import hashlib
import json
import re
import subprocess
import unicodedata
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .bench import Bench, material, program, remove
from .measure import Row
from .server import Client, serve

# What LibreOffice turns each format into. It has no text export of slides, so those go by PDF.
EXPORTS = {
    ".odt": "txt:Text (encoded):UTF8",
    ".docx": "txt:Text (encoded):UTF8",
    ".ods": "csv:Text - txt - csv (StarCalc):9,34,76,1,,0,false,true,false,false,false,-1",
    ".xlsx": "csv:Text - txt - csv (StarCalc):9,34,76,1,,0,false,true,false,false,false,-1",
    ".odp": "pdf",
    ".pptx": "pdf",
}
# The packages have no Microsoft files, so LibreOffice also saves each OpenDocument file as one.
COUNTERPARTS = {".odt": "docx", ".ods": "xlsx", ".odp": "pptx"}
# No search finds these, as the index leaves them out.
STOP_WORDS = set(
    re.findall(
        r"\w+",
        """le la les un une des de du au aux et ou en dans par pour sur avec ce ces cet cette que
        qui ne se sa ses leur leurs il ils elle elles on je tu nous vous mais sont qu jusqu lorsqu
        puisqu quoiqu""",
    )
)
WORDS_PER_REQUEST = 100
LEAST_SHARE = 0.95


def real_files(folder: Path) -> None:
    """Each distinct PDF and office file in the packages of the conformance cases."""
    folder.mkdir()
    for package in material("../conformance").rglob("*.zip"):
        try:
            with zipfile.ZipFile(package) as opened:
                for name in opened.namelist():
                    if (suffix := Path(name).suffix.lower()) in {".pdf", *EXPORTS}:
                        content = opened.read(name)
                        digest = hashlib.sha256(content).hexdigest()[:12]
                        (folder / f"{digest}{suffix}").write_bytes(content)
        except (zipfile.BadZipFile, NotImplementedError, RuntimeError):
            continue  # Some cases are about a broken package.


def convert(files: list[Path], export: str, into: Path) -> None:
    profile = f"-env:UserInstallation={(into.parent / 'office-profile').as_uri()}"
    command = [program("soffice"), profile, "--headless", "--convert-to", export, "--outdir"]
    if files:
        subprocess.run([*command, str(into), *map(str, files)], capture_output=True, check=True)


def with_counterparts(folder: Path) -> None:
    real_files(folder)
    for suffix, counterpart in COUNTERPARTS.items():
        convert(sorted(folder.glob(f"*{suffix}")), counterpart, folder)


def reference_texts(files: Path, folder: Path) -> None:
    for suffix, export in EXPORTS.items():
        convert(sorted(files.glob(f"*{suffix}")), export, folder / suffix[1:])
    (folder / "pdf").mkdir(parents=True)
    for pdf in [*files.glob("*.pdf"), *folder.glob("*/*.pdf")]:
        into = folder / "pdf" if pdf.parent == files else pdf.parent
        # It fails on a file that only has the name of a PDF, which then has no words.
        command = [program("pdftotext"), "-q", str(pdf), str(into / f"{pdf.stem}.txt")]
        subprocess.run(command, check=False)


def words_of(file: Path, references: Path) -> list[str]:
    """Distinct runs of two letters or more, or of two digits or more."""
    exports = (references / file.suffix[1:]).glob(f"{file.stem}*")
    text = " ".join(it.read_text(errors="replace") for it in exports if it.suffix != ".pdf")
    words = re.findall(r"[^\W\d_]{2,}|\d{2,}", unicodedata.normalize("NFKC", text).lower())
    plain = {word: re.sub(r"\W", "", unicodedata.normalize("NFD", word)) for word in words}
    return sorted(word for word in plain if plain[word] not in STOP_WORDS)


def missed(client: Client, unit: dict[str, Any], words: list[str]) -> Iterator[str]:
    """Each word is a search of its own, sent as one bucket of a facet."""
    for start in range(0, len(words), WORDS_PER_REQUEST):
        filters = [
            {"$name": word, "$query": {"$find": {"text": word, "contents": True}}}
            for word in words[start : start + WORDS_PER_REQUEST]
        ]
        facet = {"$name": "words", "$filters": {"$query_filters": filters}}
        answer = client.search({"$query": [{"$eq": {"#id": unit["#id"]}}], "$facets": [facet]})
        yield from (it["value"] for it in answer["$facetResults"][0]["buckets"] if not it["count"])


def recall(bench: Bench) -> Iterator[Row]:
    program("soffice"), program("pdftotext")
    files = bench.cached("office-files", with_counterparts)
    references = bench.cached("reference-texts", lambda path: reference_texts(files, path))
    data = remove(bench.scratch / "archive")
    bench.chartrier(data, "ingest", files)
    bench.chartrier(data, "extract")
    counts: dict[str, collections.Counter[str]] = collections.defaultdict(collections.Counter)
    misses: dict[str, list[str]] = {}
    with serve(bench.binary, data) as server:
        client = Client(server)
        query = {"$query": [{"$exists": "#object"}], "$filter": {"$limit": 1000}}
        for unit in client.search(query)["$results"]:
            file = files / unit["Title"]
            if words := words_of(file, references):
                misses[file.name] = list(missed(client, unit, words))
                counts[file.suffix].update(files=1, words=len(words), missed=len(misses[file.name]))
    (bench.scratch / "missed-words.json").write_text(json.dumps(misses, ensure_ascii=False))
    for suffix, count in sorted(counts.items()):
        share = 1 - count["missed"] / count["words"]
        workload = f"Words found in {count['files']} {suffix[1:].upper()} files"
        baseline = f"{count['words']:,} words"
        yield Row(
            workload, f"{share:.1%}", baseline, None, None, "at least 95%", share >= LEAST_SHARE
        )
