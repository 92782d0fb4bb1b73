<?xml version="1.0" encoding="UTF-8"?>
<ArchiveTransfer xmlns="fr:gouv:culture:archivesdefrance:seda:v2.2"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="urn:seda seda.xsd">
  <Date>2024-05-06T07:08:09</Date>
  <MessageIdentifier>INVOICES-2024</MessageIdentifier>
  <CodeListVersions/>
  <DataObjectPackage>
    <DescriptiveMetadata>
      <ArchiveUnit id="year">
        <Management>
          <AppraisalRule>
            <Rule>APP-1</Rule><StartDate>2024-12-31</StartDate><Rule>APP-2</Rule><FinalAction>Keep</FinalAction>
          </AppraisalRule>
        </Management>
        <Content>
          <DescriptionLevel>File</DescriptionLevel>
          <Title xml:lang="fr">Factures</Title>
          <Title>Invoices</Title>
          <Note xmlns="urn:notes">See <b>both</b> sides</Note>
        </Content>
        <ArchiveUnit id="first">
          <Content>
            <DescriptionLevel>Item</DescriptionLevel>
            <Title>Invoice 1</Title>
            <Tag>paper</Tag>
            <Tag>ink</Tag>
            <Invoice>
              <FactDate>2024-02-29</FactDate>
              <FactNum>1</FactNum>
              <FactDetail><ItemQty>3</ItemQty><ItemUnitPrice>1.5</ItemUnitPrice></FactDetail>
            </Invoice>
          </Content>
        </ArchiveUnit>
        <ArchiveUnit id="second">
          <Content>
            <DescriptionLevel>Item</DescriptionLevel>
            <Title>Invoice 2</Title>
            <SentDate>2024</SentDate>
          </Content>
        </ArchiveUnit>
      </ArchiveUnit>
    </DescriptiveMetadata>
    <ManagementMetadata/>
  </DataObjectPackage>
  <ArchivalAgency><Identifier>ARCHIVES</Identifier></ArchivalAgency>
  <TransferringAgency><Identifier>ACCOUNTS</Identifier></TransferringAgency>
</ArchiveTransfer>
