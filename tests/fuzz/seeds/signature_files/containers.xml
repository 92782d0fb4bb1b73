<ContainerSignatureMapping signatureVersion="3"><ContainerSignatures>
<ContainerSignature Id="1" ContainerType="ZIP"><Files><File><Path>kind</Path><BinarySignatures><InternalSignatureCollection><InternalSignature><ByteSequence Reference="BOFoffset"><SubSequence SubSeqMinOffset="0" SubSeqMaxOffset="9"><Sequence>'plan' ['0'-'9'] (31|32)</Sequence></SubSequence></ByteSequence></InternalSignature></InternalSignatureCollection></BinarySignatures></File></Files></ContainerSignature>
<ContainerSignature Id="2" ContainerType="OLE2"><Files><File><Path>Book</Path></File></Files></ContainerSignature>
</ContainerSignatures><FileFormatMappings><FileFormatMapping signatureId="1" Puid="fmt/412"/><FileFormatMapping signatureId="2" Puid="fmt/61"/></FileFormatMappings></ContainerSignatureMapping>
