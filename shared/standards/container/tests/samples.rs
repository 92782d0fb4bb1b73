//! Containers built byte by byte, so that they can be wrong in chosen ways.

use std::io::{self, Cursor, Read, Write};

use chartrier_container::{Decompressor, Error, list, recognise};

#[derive(Clone, Default)]
pub(crate) struct ZipFile {
    pub(crate) name: Vec<u8>,
    pub(crate) flags: u16,
    pub(crate) method: u16,
    pub(crate) crc: u32,
    pub(crate) size: u32,
    pub(crate) data: Vec<u8>,
    pub(crate) extra: Vec<u8>,
    pub(crate) mode: u16,
    pub(crate) offset: Option<u32>,
}

pub(crate) fn stored(name: impl AsRef<[u8]>, bytes: &[u8]) -> ZipFile {
    let (name, crc, size) = (name.as_ref().to_vec(), crc32fast::hash(bytes), bytes.len() as u32);
    ZipFile { name, crc, size, data: bytes.to_vec(), ..ZipFile::default() }
}

pub(crate) fn deflated(name: &str, bytes: &[u8]) -> ZipFile {
    let mut encoder = flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(bytes).unwrap();
    ZipFile { method: 8, data: encoder.finish().unwrap(), ..stored(name, bytes) }
}

pub(crate) fn zip(files: &[ZipFile]) -> Vec<u8> {
    let (mut body, mut directory) = (Vec::new(), Vec::new());
    for file in files {
        let offset = file.offset.unwrap_or(body.len() as u32);
        let mut fields = [20, file.flags, file.method, 0, 0].map(u16::to_le_bytes).concat();
        fields.extend([file.crc, file.data.len() as u32, file.size].map(u32::to_le_bytes).concat());
        fields
            .extend([file.name.len(), file.extra.len()].map(|n| (n as u16).to_le_bytes()).concat());
        body.extend([b"PK\x03\x04", &fields[..], &file.name, &file.extra, &file.data].concat());
        directory.extend(
            [b"PK\x01\x02\x14\x03", &fields[..], &[0; 8], &file.mode.to_le_bytes()].concat(),
        );
        directory.extend([&offset.to_le_bytes()[..], &file.name, &file.extra].concat());
    }
    let counts = [0, 0, files.len() as u16, files.len() as u16].map(u16::to_le_bytes).concat();
    let place = [directory.len() as u32, body.len() as u32].map(u32::to_le_bytes).concat();
    [&body[..], &directory, b"PK\x05\x06", &counts, &place, &[0, 0]].concat()
}

/// A zip whose files hold their own names.
pub(crate) fn zip_of<N: AsRef<[u8]>>(names: &[N]) -> Vec<u8> {
    zip(&names.iter().map(|name| stored(name, name.as_ref())).collect::<Vec<_>>())
}

pub(crate) fn tar_header(name: &str, kind: u8, size: u64) -> Vec<u8> {
    let mut header = vec![0; 512];
    let (prefix, name) = if name.len() > 100 { name.split_once('/').unwrap() } else { ("", name) };
    header[..name.len()].copy_from_slice(name.as_bytes());
    header[345..345 + prefix.len()].copy_from_slice(prefix.as_bytes());
    if size < 1 << 33 {
        header[124..135].copy_from_slice(format!("{size:011o}").as_bytes());
    } else {
        header[124] = 0x80;
        header[128..136].copy_from_slice(&size.to_be_bytes());
    }
    header[148..156].fill(b' ');
    header[156] = kind;
    header[257..265].copy_from_slice(b"ustar\x0000");
    let sum: u32 = header.iter().map(|&byte| u32::from(byte)).sum();
    header[148..155].copy_from_slice(format!("{sum:06o}\0").as_bytes());
    header
}

pub(crate) fn tar(entries: &[(&str, u8, &[u8])]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for &(name, kind, data) in entries {
        bytes.extend(tar_header(name, kind, data.len() as u64));
        bytes.extend(data);
        bytes.resize(bytes.len().next_multiple_of(512), 0);
    }
    [bytes, vec![0; 1024]].concat()
}

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub(crate) type Files = Vec<(String, Vec<u8>)>;

pub(crate) fn files(files: &[(&str, &[u8])]) -> Files {
    files.iter().map(|&(name, bytes)| (name.to_owned(), bytes.to_vec())).collect()
}

/// Does what an ingest does with a container.
pub(crate) fn unpack_from(mut source: impl Read + io::Seek) -> Result<Files, Error> {
    if recognise(&mut source)?.is_compressed_tar() {
        let mut plain = Vec::new();
        Decompressor::new(source)?.read_to_end(&mut plain)?;
        return read_all(Cursor::new(plain));
    }
    read_all(source)
}

fn read_all(mut source: impl Read + io::Seek) -> Result<Files, Error> {
    let mut files = Vec::new();
    for entry in list(&mut source, false)? {
        let mut bytes = Vec::new();
        entry.open(&mut source)?.read_to_end(&mut bytes)?;
        assert_eq!(bytes.len() as u64, entry.size);
        files.push((entry.name, bytes));
    }
    Ok(files)
}

pub(crate) fn unpack(bytes: &[u8]) -> Result<Files, Error> {
    unpack_from(Cursor::new(bytes))
}

const TEXT: &[u8] = b"Les archives sont l'ensemble des documents, quelle que soit leur date.";

/// One small container of each kind and method.
pub(crate) fn every_kind() -> Vec<Vec<u8>> {
    let plain = tar(&[("Content/", b'5', b""), ("Content/a", b'0', TEXT)]);
    let deflate = deflated("Content/a", TEXT);
    let mut containers = vec![gzip(&plain), bzip2(&plain), plain];
    let methods = [
        stored("Content/a", TEXT),
        ZipFile { method: 9, ..deflate.clone() },
        ZipFile { method: 12, data: bzip2(TEXT), ..deflate.clone() },
        deflate,
    ];
    containers.extend(methods.map(|file| zip(&[stored("Content/", b""), file])));
    containers
}

pub(crate) fn content_of_every_kind() -> Files {
    files(&[("Content/a", TEXT)])
}
