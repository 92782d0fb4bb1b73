<ArchiveTransfer xmlns="fr:gouv:culture:archivesdefrance:seda:v1.0"><Date>2019-03-25T10:00:00</Date>
<TransferIdentifier>T1</TransferIdentifier><ArchivalAgency><Identification>A</Identification></ArchivalAgency>
<TransferringAgency><Identification>B</Identification></TransferringAgency>
<Archive><ArchivalAgreement>C</ArchivalAgreement><Name>Port</Name><ContentDescription>
<DescriptionLevel>file</DescriptionLevel><LatestDate>2019-12-31</LatestDate><OldestDate>2019-01-01</OldestDate>
<Keyword><KeywordContent>quay</KeywordContent></Keyword></ContentDescription>
<AccessRestrictionRule><Code>AR038</Code><StartDate>2019-12-31</StartDate></AccessRestrictionRule>
<AppraisalRule><Code>detruire</Code><Duration>P1Y6M</Duration><StartDate>2019-12-31</StartDate></AppraisalRule>
<ArchiveObject><Name>Plan</Name><Document><Attachment filename="plan.txt">UGxhbg==</Attachment>
<Size unitCode="AD">4</Size><Type>CDO</Type></Document></ArchiveObject></Archive></ArchiveTransfer>
