<FFSignatureFile Version="7" DateCreated="2020-01-02T03:04:05"><InternalSignatureCollection>
<InternalSignature ID="1"><ByteSequence Reference="BOFoffset"><SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="8"><Sequence>4646</Sequence><LeftFragment Position="1" MinOffset="0" MaxOffset="2">3C</LeftFragment><RightFragment Position="1" MinOffset="0" MaxOffset="4">[41:7A]</RightFragment></SubSequence></ByteSequence>
<ByteSequence Reference="EOFoffset"><SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="3"><Sequence>3E</Sequence></SubSequence></ByteSequence></InternalSignature>
<InternalSignature ID="2"><ByteSequence Sequence="'ID' ?? {1-3} (31|3232) [!00] [&amp;01] * 3E"/></InternalSignature>
</InternalSignatureCollection><FileFormatCollection>
<FileFormat ID="1" Name="One" PUID="test/1" MIMEType="a/b"><InternalSignatureID>1</InternalSignatureID><Extension>xml</Extension><HasPriorityOverFileFormatID>2</HasPriorityOverFileFormatID></FileFormat>
<FileFormat ID="2" Name="Two" PUID="test/2"><InternalSignatureID>2</InternalSignatureID></FileFormat>
</FileFormatCollection></FFSignatureFile>
