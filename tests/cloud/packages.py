"""Makes SEDA packages: a root unit, and under it one unit and one text file for each object."""

import hashlib
import io
import zipfile

AGENCY = "DEFAULT_AGENCY"
CONTRACT = "DEFAULT_INGEST_CONTRACT"

MANIFEST = """<?xml version="1.0" encoding="UTF-8"?>
<ArchiveTransfer xmlns="fr:gouv:culture:archivesdefrance:seda:v2.1">
<Date>2026-01-15T09:30:00</Date><MessageIdentifier>{word}</MessageIdentifier>
<ArchivalAgreement>{contract}</ArchivalAgreement><CodeListVersions/>
<DataObjectPackage>{groups}
<DescriptiveMetadata><ArchiveUnit id="root">{management}
<Content><DescriptionLevel>RecordGrp</DescriptionLevel><Title>Dossier {word}</Title></Content>
{units}</ArchiveUnit></DescriptiveMetadata>
<ManagementMetadata><OriginatingAgencyIdentifier>{agency}</OriginatingAgencyIdentifier>
</ManagementMetadata></DataObjectPackage>
<ArchivalAgency><Identifier>{agency}</Identifier></ArchivalAgency>
<TransferringAgency><Identifier>{agency}</Identifier></TransferringAgency>
</ArchiveTransfer>"""

GROUP = """<DataObjectGroup id="g{n}"><BinaryDataObject id="o{n}">
<DataObjectVersion>BinaryMaster_1</DataObjectVersion><Uri>Content/{n}.txt</Uri>
<MessageDigest algorithm="SHA-512">{digest}</MessageDigest><Size>{size}</Size>
<FileInfo><Filename>{n}.txt</Filename></FileInfo></BinaryDataObject></DataObjectGroup>"""

UNIT = """<ArchiveUnit id="u{n}"><Content><DescriptionLevel>Item</DescriptionLevel>
<Title>Pièce {n} {word}</Title><Description>{description}</Description></Content>
<DataObjectReference><DataObjectGroupReferenceId>g{n}</DataObjectGroupReferenceId>
</DataObjectReference></ArchiveUnit>"""


DESTROYABLE = """<Management><AppraisalRule><Rule>APP-1</Rule><StartDate>2000-01-01</StartDate>
<FinalAction>Destroy</FinalAction></AppraisalRule></Management>"""

RULES = """RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement
APP-1,AppraisalRule,One year,Kept for a year,1,YEAR
"""


def contents(word, count):
    return [f"Text number {n} of {word}.\n".encode() for n in range(count)]


def package(word, files, wrong_digest=False, description="A letter", management=""):
    """Each unit's title holds `word`. With `wrong_digest`, the last digest is wrong."""
    digests = [hashlib.sha512(body).hexdigest() for body in files]
    if wrong_digest:
        digests[-1] = hashlib.sha512(b"another text").hexdigest()
    numbers = range(len(files))
    manifest = MANIFEST.format(
        word=word,
        management=management,
        agency=AGENCY,
        contract=CONTRACT,
        groups="".join(GROUP.format(n=n, digest=digests[n], size=len(files[n])) for n in numbers),
        units="".join(UNIT.format(n=n, word=word, description=description) for n in numbers),
    )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("manifest.xml", manifest)
        for n, body in enumerate(files):
            archive.writestr(f"Content/{n}.txt", body)
    return buffer.getvalue()
