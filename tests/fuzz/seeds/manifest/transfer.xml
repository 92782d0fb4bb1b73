<?xml version="1.0" encoding="UTF-8"?>
<ArchiveTransfer xmlns="fr:gouv:culture:archivesdefrance:seda:v2.2">
<Date>2026-03-04T10:00:00+01:00</Date><MessageIdentifier>m</MessageIdentifier><CodeListVersions/>
<DataObjectPackage>
<DataObjectGroup id="g"><BinaryDataObject id="o"><DataObjectVersion>BinaryMaster_1</DataObjectVersion><Uri>Content/a%20b.txt</Uri><MessageDigest algorithm="SHA-512">00ff</MessageDigest><Size>3</Size></BinaryDataObject>
<PhysicalDataObject id="p"><PhysicalId>7</PhysicalId><PhysicalDimensions><Height unit="centimetre">21.5</Height></PhysicalDimensions></PhysicalDataObject></DataObjectGroup>
<DescriptiveMetadata>
<ArchiveUnit id="a"><Management><AppraisalRule><Rule>R</Rule><StartDate>2020-02-29</StartDate><RefNonRuleId>S</RefNonRuleId><FinalAction>Keep</FinalAction></AppraisalRule></Management>
<Content><DescriptionLevel>Item</DescriptionLevel><Title xml:lang="fr">Été &amp; <![CDATA[<quais>]]>&#233;</Title><Writer><FullName>Greffe</FullName></Writer><StartDate>1914-08</StartDate><Shelf row="2">A<Box>3</Box></Shelf></Content>
<ArchiveUnit id="l"><ArchiveUnitRefId>b</ArchiveUnitRefId></ArchiveUnit>
<DataObjectReference><DataObjectGroupReferenceId>g</DataObjectGroupReferenceId></DataObjectReference></ArchiveUnit>
<ArchiveUnit id="b"><Management><UpdateOperation><SystemId>x</SystemId></UpdateOperation></Management><Content><Title>B</Title></Content></ArchiveUnit>
</DescriptiveMetadata><ManagementMetadata><OriginatingAgencyIdentifier>A</OriginatingAgencyIdentifier></ManagementMetadata>
</DataObjectPackage>
<ArchivalAgency><Identifier>A</Identifier></ArchivalAgency><TransferringAgency><Identifier>T</Identifier></TransferringAgency>
</ArchiveTransfer>
