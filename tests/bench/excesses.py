"""Inputs that each exceed one stated limit."""

import io
import json
import tarfile
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import packages
from .zips import Deflated, Zip

Maker = Callable[[Path], object]
MIB = 1 << 20
RULES = "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement\n"
GRAMMAR = '<grammar xmlns="http://relaxng.org/ns/structure/1.0"><start>{}</start>{}</grammar>'
ANY = {"$exists": "#id"}


@dataclass(frozen=True)
class Excess:
    name: str
    # The words of the command, before the file.
    command: str
    make: Maker
    # What the refusal must say, thousands separators aside.
    says: str
    suffix: str = ""


def text(make: Callable[[], str]) -> Maker:
    return lambda path: path.write_text(make())


def entries(names: Callable[[], Iterable[str]]) -> Maker:
    def write(path: Path) -> None:
        with path.open("wb", buffering=MIB) as out:
            package, empty = Zip(out), Deflated([])
            for name in names():
                package.add(name, empty)
            package.finish()

    return write


def units(make: Callable[[], Iterable[str]]) -> Maker:
    return lambda path: packages.write(path, [], make())


def unit(name: object, content: str = "", after: str = "") -> str:
    return f'<ArchiveUnit id="u{name}"><Content><Title>t</Title>{content}</Content>{after}'


def described(make: Callable[[], str]) -> Maker:
    return units(lambda: [unit(0, make()), packages.END])


def link(name: str, child: object) -> str:
    return f'<ArchiveUnit id="{name}"><ArchiveUnitRefId>u{child}</ArchiveUnitRefId></ArchiveUnit>'


def linked_chain(length: int, leaves: int) -> Iterable[str]:
    for level in range(length - 1):
        yield unit(level, after=link(f"l{level}", level + 1)) + packages.END
    yield unit(length - 1)
    yield from (unit(f"-{leaf}") + packages.END for leaf in range(leaves))
    yield packages.END


def bomb(path: Path) -> None:
    zeros = Deflated([bytes(MIB)])
    zeros.size = 1 << 40
    with path.open("wb") as out:
        package = Zip(out)
        package.add("manifest.xml", zeros)
        package.finish()


def long_tar_header(path: Path) -> None:
    member = tarfile.TarInfo("manifest.xml")
    member.pax_headers = {"comment": "x" * 2 * MIB}
    with tarfile.open(path, "w", format=tarfile.PAX_FORMAT) as tar:
        tar.addfile(member, io.BytesIO())


def swollen_workbook(path: Path) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as workbook:
        workbook.writestr("xl/workbook.xml", "<workbook/>")
        workbook.writestr("xl/sharedStrings.xml", bytes(300 * MIB))


def rules(count: int, name: str = "R", value: str = "v") -> Maker:
    return text(
        lambda: RULES + "".join(f"{name}{n},AccessRule,{value},,1,YEAR\n" for n in range(count))
    )


def nested(depth: int, wrap: Callable[[Any], Any], inner: Any) -> Any:
    for _ in range(depth):
        inner = wrap(inner)
    return inner


def query(name: str, says: str, make: Callable[[], dict[str, Any]]) -> Excess:
    whole = text(lambda: json.dumps({"$query": [ANY], "$projection": {}} | make()))
    return Excess(name, "search --query", whole, says)


def condition(name: str, says: str, make: Callable[[], object]) -> Excess:
    return query(name, says, lambda: {"$query": [make()]})


def profile(name: str, says: str, suffix: str, make: Callable[[], str]) -> Excess:
    return Excess(name, "profile sample", text(make), says, suffix)


def doubling_grammar() -> str:
    rule = '<define name="d{0}"><group><ref name="d{1}"/><ref name="d{1}"/></group></define>'
    last = '<define name="d40"><element name="a"><text/></element></define>'
    return GRAMMAR.format(
        '<ref name="d0"/>', "".join(rule.format(n, n + 1) for n in range(40)) + last
    )


def facet(number: int, size: int) -> dict[str, Any]:
    return {"$name": f"f{number}", "$terms": {"$field": "Tag", "$size": size, "$order": "ASC"}}


CONTAINERS = [
    ("Entries", entries(lambda: (f"c/{n}" for n in range(5_000_001))), "5000000"),
    ("Length of a name", entries(lambda: ["a" * 5000]), "4096"),
    ("Levels of a name", entries(lambda: ["a/" * 200 + "a"]), "128"),
    ("Expansion", bomb, "unpack"),
    ("Tar header", long_tar_header, "header"),
]
MANIFESTS = [
    ("Units", units(lambda: (unit(n) + packages.END for n in range(2_000_001))), "2000000"),
    ("Units inside units", units(lambda: map(unit, range(100_000))), "1000"),
    ("Levels, by links", units(lambda: linked_chain(100_000, 0)), "1000"),
    ("Ancestors", units(lambda: linked_chain(900, 60_000)), "50000000"),
    ("Nested elements", described(lambda: "<a>" * 100_000), "32"),
    ("One text", described(lambda: f"<Tag>{'x' * 200 * MIB}</Tag>"), "64"),
    ("One description", described(lambda: "<Tag>x</Tag>" * 2_000_000), "128"),
    (
        "Attributes",
        described(lambda: "<a " + " ".join(f'a{n}=""' for n in range(99_999)) + "/>"),
        "128",
    ),
    ("An element's name", described(lambda: f"<{'a' * MIB}/>"), "1000"),
]
REFERENTIALS = [
    ("A referential's file", rules(60, value="v" * MIB), str(48 * MIB)),
    ("Records", rules(200_001), "200000"),
    ("An identifier", rules(1, name="R" * 300), "256"),
    ("A record's text", rules(1, value="v" * 40_000), "32000"),
    ("A workbook, unpacked", swollen_workbook, "256"),
]
SEDA_1 = '<ArchiveTransfer xmlns="fr:gouv:culture:archivesdefrance:seda:v1.0">{}</ArchiveTransfer>'
OLD_MESSAGES = [
    ("A SEDA 1 message", text(lambda: SEDA_1.format("<a/>" * 2_000_000)), "256"),
    ("Nesting in SEDA 1", text(lambda: SEDA_1.format("<a>" * 100_000)), "200"),
]
EXCESSES = [
    *(Excess(name, "ingest", make, says) for name, make, says in CONTAINERS + MANIFESTS),
    *(Excess(name, "import rules", make, says) for name, make, says in REFERENTIALS),
    *(Excess(name, "ingest", make, says, ".xml") for name, make, says in OLD_MESSAGES),
    Excess("A spreadsheet", "pack -o unused.zip --metadata", text(lambda: "x" * 513 * MIB), "512"),
    profile("A profile", "4 MiB", ".rng", lambda: GRAMMAR.format(" " * 5 * MIB, "")),
    profile(
        "Nesting of a profile",
        "256",
        ".rng",
        lambda: GRAMMAR.format("<group>" * 50_000 + "</group>" * 50_000, ""),
    ),
    profile("A profile, expanded", "1000000", ".rng", doubling_grammar),
    condition("Nesting of a query", "32", lambda: nested(40, lambda one: {"$and": [one]}, ANY)),
    condition("Conditions", "2000", lambda: {"$or": [{"$eq": {"Size": n}} for n in range(50_000)]}),
    condition(
        "Values of `$in`", "100000", lambda: {"$in": {"Tag": list(map(str, range(100_001)))}}
    ),
    condition("A value", "100000", lambda: {"$eq": {"Tag": "x" * MIB}}),
    condition("A pattern", "1000", lambda: {"$regex": {"Tag": "x" * 2000}}),
    condition(
        "A pattern, compiled", "pattern", lambda: {"$regex": {"Tag": "((a{999}){999}){999}"}}
    ),
    condition("A search", "1000", lambda: {"$find": "x" * 50_000}),
    query("Queries in a list", "20", lambda: {"$query": [ANY] * 21}),
    query("`$limit`", "100000", lambda: {"$filter": {"$limit": 100_001}}),
    query("`$offset`", "1000000", lambda: {"$filter": {"$offset": 1_000_001}}),
    query("Facets", "50", lambda: {"$facets": [facet(n, 1) for n in range(51)]}),
    query("A facet's size", "10000", lambda: {"$facets": [facet(0, 10_001)]}),
]
