<?xml version="1.0" encoding="UTF-8"?>
<ArchiveTransfer xmlns="fr:gouv:culture:archivesdefrance:seda:v2.2" xmlns:dc="http://purl.org/dc/terms/">
  <Comment xml:lang="fr">Délibérations du conseil</Comment>
  <Date>2024-03-01T09:00:00</Date>
  <MessageIdentifier>VERSEMENT-12</MessageIdentifier>
  <ArchivalAgreement>IC-1</ArchivalAgreement>
  <CodeListVersions/>
  <DataObjectPackage>
    <DataObjectGroup id="G1">
      <BinaryDataObject id="O1">
        <DataObjectVersion>BinaryMaster_1</DataObjectVersion>
        <Uri>Content/séance.txt</Uri>
        <MessageDigest algorithm="MD5">900150983CD24FB0D6963F7D28E17F72</MessageDigest>
        <Size>3</Size>
        <FileInfo><Filename>séance.txt</Filename></FileInfo>
        <Metadata><Text><Pages>1</Pages></Text></Metadata>
      </BinaryDataObject>
      <PhysicalDataObject id="O2">
        <PhysicalId>12 W 4</PhysicalId>
        <PhysicalDimensions><Height unit="centimetre">21</Height><Weight unit="gram">4.5</Weight></PhysicalDimensions>
      </PhysicalDataObject>
      <LogBook><Event><EventDateTime>2020</EventDateTime><DataObjectReferenceId>O1</DataObjectReferenceId></Event></LogBook>
    </DataObjectGroup>
    <BinaryDataObject id="O3">
      <DataObjectGroupId>G2</DataObjectGroupId>
      <Attachment filename="note.txt">YW
        Jj</Attachment>
      <MessageDigest algorithm="MD5">kAFQmDzST7DWlj99KOF/cg==</MessageDigest>
    </BinaryDataObject>
    <DescriptiveMetadata>
      <ArchiveUnit id="U1">
        <ArchiveUnitProfile>AUP-1</ArchiveUnitProfile>
        <Management>
          <AppraisalRule>
            <Rule>APP-1</Rule><StartDate>2020-01-01</StartDate><Rule>APP-2</Rule>
            <PreventInheritance>true</PreventInheritance><FinalAction>Keep</FinalAction>
          </AppraisalRule>
          <NeedAuthorization>1</NeedAuthorization>
          <HoldRule><Rule>HOL-1</Rule><PreventRearrangement>false</PreventRearrangement><RefNonRuleId>HOL-2</RefNonRuleId></HoldRule>
        </Management>
        <Content>
          <DescriptionLevel>Series</DescriptionLevel>
          <Title>Séances &amp; vœux</Title>
          <Title xml:lang="en">Sittings</Title>
          <Title>Registre</Title>
          <Tag>conseil</Tag>
          <Keyword id="K1"><KeywordContent xml:lang="fr">budget</KeywordContent></Keyword>
          <Writer><FullName>Secrétariat</FullName></Writer>
          <RelatedObjectReference><References><ArchiveUnitRefId>U3</ArchiveUnitRefId></References></RelatedObjectReference>
          <StartDate>1998-06</StartDate>
          <DateLitteral>fin du siècle</DateLitteral>
          <Event><EventDateTime>2001-02-03</EventDateTime><Outcome>OK</Outcome></Event>
          <Shelf>A</Shelf>
          <Shelf room="2">B</Shelf>
          <dc:extent>3 registres</dc:extent>
        </Content>
        <ArchiveUnit id="U2">
          <Content><Title>Première séance</Title></Content>
          <DataObjectReference><DataObjectGroupReferenceId>G1</DataObjectGroupReferenceId></DataObjectReference>
        </ArchiveUnit>
        <ArchiveUnit id="L1"><ArchiveUnitRefId>U3</ArchiveUnitRefId></ArchiveUnit>
      </ArchiveUnit>
      <ArchiveUnit id="U3">
        <Management><UpdateOperation><SystemId>existing</SystemId></UpdateOperation></Management>
        <Content><Title>Annexe</Title></Content>
        <DataObjectReference><DataObjectReferenceId>O3</DataObjectReferenceId></DataObjectReference>
      </ArchiveUnit>
    </DescriptiveMetadata>
    <ManagementMetadata>
      <LegalStatus>Public Archive</LegalStatus>
      <OriginatingAgencyIdentifier>MAIRIE</OriginatingAgencyIdentifier>
      <AccessRule><Rule>ACC-1</Rule></AccessRule>
    </ManagementMetadata>
  </DataObjectPackage>
  <ArchivalAgency><Identifier schemeName="local">ARCHIVES</Identifier></ArchivalAgency>
  <TransferringAgency><Identifier>GREFFE</Identifier></TransferringAgency>
</ArchiveTransfer>
