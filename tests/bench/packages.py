"""Generates SEDA packages. They are the same at each call."""

import itertools
import random
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from .zips import SKEW, Deflated, Zip

SYLLABLES = ["ba", "cor", "di", "fal", "gu", "jon", "lo", "mar", "nu", "pel", "qui", "ro"]
# A word is drawn in inverse proportion to its rank, as in real text.
WORDS = ["".join(parts) + "c" for parts in itertools.product(SYLLABLES, repeat=4)]
WEIGHTS = list(itertools.accumulate(1 / rank for rank in range(1, len(WORDS) + 1)))
UNITS_PER_FOLDER = 100
# Objects repeat after this many, or after this many bytes. The archive keeps each copy.
DISTINCT_OBJECTS = 1000
DISTINCT_BYTES = 40_000_000
PIECE_BYTES = 1 << 20

OPENING = """<?xml version="1.0" encoding="UTF-8"?>
<ArchiveTransfer xmlns="fr:gouv:culture:archivesdefrance:seda:v2.2">
<Date>2026-01-01T00:00:00</Date><MessageIdentifier>bench</MessageIdentifier>
<ArchivalAgreement>DEFAULT_INGEST_CONTRACT</ArchivalAgreement><CodeListVersions/>
<DataObjectPackage>
"""
CLOSING = """</DescriptiveMetadata><ManagementMetadata>
<OriginatingAgencyIdentifier>DEFAULT_AGENCY</OriginatingAgencyIdentifier></ManagementMetadata>
</DataObjectPackage><ArchivalAgency><Identifier>archives</Identifier></ArchivalAgency>
<TransferringAgency><Identifier>bench</Identifier></TransferringAgency></ArchiveTransfer>
"""
END = "</ArchiveUnit>\n"


def words(rng: random.Random, count: int) -> str:
    return " ".join(rng.choices(WORDS, cum_weights=WEIGHTS, k=count))


def start(name: str, level: str, rng: random.Random) -> str:
    """A unit, left open for its children or its object."""
    return (
        f'<ArchiveUnit id="{name}"><Content><DescriptionLevel>{level}</DescriptionLevel>'
        f"<Title>{words(rng, 4)}</Title><Description>{words(rng, 10)}</Description>"
        f"<Tag>tag-{rng.randrange(50)}</Tag>"
        f"<TransactedDate>{rng.randrange(1950, 2026)}-03-04</TransactedDate></Content>"
    )


def document(size: int, rng: random.Random) -> Deflated:
    """Like a PDF, and barely compressible."""
    head, tail = b"%PDF-1.4\n", b"\n%%EOF\n"
    repeats, rest = divmod(max(0, size - len(head) - len(tail)), PIECE_BYTES)
    piece = rng.randbytes(PIECE_BYTES if repeats else 0).translate(SKEW)
    first = head + rng.randbytes(rest).translate(SKEW)
    return Deflated([first, *[piece] * repeats, tail] if repeats else [first + tail])


def write(path: Path, objects: list[Deflated], units: Iterable[str]) -> None:
    groups = (
        f'<DataObjectGroup id="g{n}"><BinaryDataObject id="o{n}">'
        f"<DataObjectVersion>BinaryMaster_1</DataObjectVersion><Uri>Content/{n}.pdf</Uri>"
        f'<MessageDigest algorithm="SHA-512">{content.sha512}</MessageDigest>'
        f"<Size>{content.size}</Size><FileInfo><Filename>{n}.pdf</Filename></FileInfo>"
        "</BinaryDataObject></DataObjectGroup>\n"
        for n, content in enumerate(objects)
    )
    parts = itertools.chain([OPENING], groups, ["<DescriptiveMetadata>"], units, [CLOSING])
    pieces = iter(lambda: "".join(itertools.islice(parts, 2000)).encode(), b"")
    with path.open("wb", buffering=PIECE_BYTES) as out:
        package = Zip(out)
        package.add("manifest.xml", Deflated(pieces))
        for number, content in enumerate(objects):
            package.add(f"Content/{number}.pdf", content)
        package.finish()


def write_objects(path: Path, count: int, size: int) -> None:
    """A unit for each object, in files of a hundred, in series of a hundred files, in one fonds."""
    rng = random.Random(count)
    distinct = max(1, min(count, DISTINCT_OBJECTS, DISTINCT_BYTES // size))
    pool = [document(size, rng) for _ in range(distinct)]

    def units(numbers: range, levels: list[str]) -> Iterator[str]:
        yield start(f"{levels[0]}-{numbers.start}", levels[0], rng)
        if below := levels[1:]:
            step = UNITS_PER_FOLDER ** (len(below) - 1)
            for first in range(0, len(numbers), step):
                yield from units(numbers[first : first + step], below)
        else:
            group = f"<DataObjectGroupReferenceId>g{numbers.start}</DataObjectGroupReferenceId>"
            yield f"<DataObjectReference>{group}</DataObjectReference>"
        yield END

    objects = [pool[number % distinct] for number in range(count)]
    write(path, objects, units(range(count), ["Fonds", "Series", "File", "Item"]))


def write_files(path: Path, count: int, rules: Callable[[str, random.Random], str]) -> None:
    """Files of a hundred units. `rules` gives the XML of the rules of a unit of some level."""
    rng = random.Random(count)

    def unit(number: int, level: str) -> str:
        own = rules(level, rng)
        management = f"<Management>{own}</Management>" if own else ""
        return start(f"u{number}", level, rng).replace("<Content>", f"{management}<Content>")

    def file(first: int) -> str:
        items = range(first + 1, min(count, first + UNITS_PER_FOLDER))
        inside = "".join(unit(number, "Item") + END for number in items)
        return unit(first, "File") + inside + END

    write(path, [], map(file, range(0, count, UNITS_PER_FOLDER)))


def write_chains(path: Path, depth: int) -> None:
    """Ten chains of units."""
    rng = random.Random(depth)

    def chain(name: int) -> str:
        starts = (start(f"u{name}-{level}", "RecordGrp", rng) for level in range(depth))
        return "".join(starts) + END * depth

    write(path, [], map(chain, range(10)))


def write_children(path: Path, count: int) -> None:
    rng = random.Random(count)
    children = (start(f"u{number}", "Item", rng) + END for number in range(count))
    write(path, [], itertools.chain([start("root", "Fonds", rng)], children, [END]))


def write_parents(path: Path, count: int) -> None:
    """A hundred units, each under all of `count` parents."""
    rng, shared = random.Random(count), range(100)

    def parent(number: int) -> str:
        link = '<ArchiveUnit id="l{0}-{1}"><ArchiveUnitRefId>u{1}</ArchiveUnitRefId></ArchiveUnit>'
        links = "".join(link.format(number, child) for child in shared)
        return start(f"p{number}", "RecordGrp", rng) + links + END

    children = (start(f"u{child}", "Item", rng) + END for child in shared)
    write(path, [], itertools.chain(map(parent, range(count)), children))
