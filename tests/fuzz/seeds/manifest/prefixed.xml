<?xml version="1.0" encoding="ISO-8859-1"?><!-- no package -->
<s:ArchiveTransfer xmlns:s="fr:gouv:culture:archivesdefrance:seda:v2.1" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="a b">
<s:Date> 2026-03-04T10:00:00 </s:Date><s:MessageIdentifier>m</s:MessageIdentifier><s:CodeListVersions/>
<s:ArchivalAgency><s:Identifier>A</s:Identifier></s:ArchivalAgency><s:TransferringAgency><s:Identifier>T</s:Identifier></s:TransferringAgency>
</s:ArchiveTransfer>
