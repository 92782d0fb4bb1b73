//! Signature files and objects made for the tests.

use std::io::Cursor;
use std::sync::LazyLock;

use chartrier_container::{Compression, ZipWriter};
use chartrier_pronom::{ContainerFile, Identifier, SignatureFile};

pub(crate) static BUILT_IN: LazyLock<Identifier> =
    LazyLock::new(|| Identifier::new(&SignatureFile::built_in(), &ContainerFile::built_in()));

/// The PUID, or "none"; the streaming and the seeking ways must agree.
pub(crate) fn puid<'a>(identifier: &'a Identifier, name: &str, bytes: &[u8]) -> &'a str {
    let mut probe = identifier.probe();
    bytes.chunks(70_001).for_each(|chunk| probe.update(chunk));
    let found = probe.finish(name, || Ok(Cursor::new(bytes))).unwrap();
    assert_eq!(found, identifier.identify(name, Cursor::new(bytes)).unwrap());
    found.map_or("none", |found| &found.format.puid)
}

/// A signature file whose format `test/N` has the Nth sequences and the Nth other children.
pub(crate) fn signature_file(formats: &[(&str, &str)]) -> String {
    let (mut signatures, mut records) = (String::new(), String::new());
    for (id, (sequences, children)) in formats.iter().enumerate() {
        signatures += &format!("<InternalSignature ID=\"{id}\">{sequences}</InternalSignature>\n");
        records += &format!(
            "<FileFormat ID=\"{id}\" Name=\"Été &amp; {id}\" PUID=\"test/{id}\">\
             <InternalSignatureID>{id}</InternalSignatureID>{children}</FileFormat>\n"
        );
    }
    format!(
        "<FFSignatureFile Version=\"7\" DateCreated=\"2020-01-02T03:04:05\">\n\
         <InternalSignatureCollection>\n{signatures}</InternalSignatureCollection>\n\
         <FileFormatCollection>\n{records}</FileFormatCollection>\n</FFSignatureFile>"
    )
}

pub(crate) fn identifier(formats: &[(&str, &str)]) -> Identifier {
    let file = SignatureFile::parse(signature_file(formats).as_bytes()).unwrap();
    Identifier::new(&file, &ContainerFile::built_in())
}

pub(crate) fn from_start(notation: &str) -> String {
    format!(
        "<ByteSequence Reference=\"BOFoffset\" Sequence=\"{}\"/>",
        notation.replace('&', "&amp;")
    )
}

pub(crate) fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Vec::new());
    for (name, bytes) in files {
        let compression =
            if bytes.len() > 100_000 { Compression::Stored } else { Compression::Deflated };
        writer.add_file(name, compression, bytes).unwrap();
    }
    writer.finish().unwrap()
}

pub(crate) fn open_document(kind: &str, version: &str, picture: &[u8]) -> Vec<u8> {
    let mime_type = format!("application/vnd.oasis.opendocument.{kind}");
    let content = format!("<office:document-content office:version=\"{version}\">");
    zip(&[
        ("mimetype", mime_type.as_bytes()),
        ("picture", picture),
        ("content.xml", content.as_bytes()),
    ])
}

/// An OLE2 file with up to three streams of one mini sector, or of at least 4,096 bytes.
///
/// Sector 0 is the allocation table, 1 the directory, 2 the mini table and 3 the mini stream.
pub(crate) fn ole2(streams: &[(&str, &[u8])]) -> Vec<u8> {
    const END: u32 = 0xffff_fffe;
    fn put(file: &mut [u8], at: usize, numbers: &[u32]) {
        let bytes: Vec<_> = numbers.iter().flat_map(|number| number.to_le_bytes()).collect();
        file[at..at + bytes.len()].copy_from_slice(&bytes);
    }
    let mut file = vec![0; 5 * 512];
    file[76..1024].fill(0xff);
    put(&mut file, 0, &[0xe011_cfd0, 0xe11a_b1a1]);
    put(&mut file, 24, &[0x3_003e, 0x9_fffe, 6, 0, 0, 1, 1, 0, 4096, 2, 1, END, 0, 0]);
    put(&mut file, 512, &[0xffff_fffd, END, END, END]);
    put(&mut file, 1024 + 64, &[0x0105_0000, u32::MAX, u32::MAX, 1]);
    put(&mut file, 1024 + 116, &[3, 512]);
    put(&mut file, 1536, &[END; 128]);
    for (number, (name, bytes)) in streams.iter().enumerate() {
        let entry = 1024 + 128 * (number + 1);
        name.bytes().enumerate().for_each(|(at, byte)| file[entry + 2 * at] = byte);
        let sibling = if number + 1 < streams.len() { number as u32 + 2 } else { u32::MAX };
        put(&mut file, entry + 64, &[0x0102_0000, u32::MAX, sibling, u32::MAX]);
        let mut start = number;
        if bytes.len() < 4096 {
            file[2048 + 64 * number..][..bytes.len()].copy_from_slice(bytes);
        } else {
            start = file.len() / 512 - 1;
            let next = (start + 1..start + bytes.len().div_ceil(512)).map(|sector| sector as u32);
            put(&mut file, 512 + 4 * start, &next.chain([END]).collect::<Vec<_>>());
            file.extend(*bytes);
            file.resize(file.len().next_multiple_of(512), 0);
        }
        put(&mut file, entry + 116, &[start as u32, bytes.len() as u32]);
    }
    file
}

pub(crate) fn word_document(flags: [u8; 2]) -> Vec<u8> {
    let text = [&[0; 10][..], &flags, &[0; 5000]].concat();
    ole2(&[("\x01CompObj", b"\x10\0\0\0Word.Document.8\0"), ("WordDocument", &text)])
}
