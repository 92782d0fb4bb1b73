//! Just enough of the OLE2 compound file format to read the start of a named stream.

use std::collections::{HashMap, HashSet};
use std::io::{self, Read, Seek, SeekFrom};

pub(super) const MAGIC: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";

const HEADER_BYTES: usize = 512;
const ENTRY_BYTES: usize = 128;
const MINI_SECTOR_BYTES: usize = 64;
/// Streams shorter than this lie in the mini stream.
const MINI_STREAM_CUTOFF: usize = 4096;
/// Sector numbers from here up are markers.
const FIRST_MARKER: usize = 0xffff_fffb;
/// The most bytes read of the directory or of an allocation table.
const MAX_TABLE_BYTES: usize = 8 << 20;
/// The most bytes of the mini stream that can be reached.
const MAX_MINI_STREAM_BYTES: usize = 64 << 20;

/// A stream, or a storage, which reads as empty.
#[derive(Clone, Copy)]
pub(super) struct Stream {
    start: usize,
    size: usize,
}

/// A damaged file gives short streams and lists; only the source gives errors.
pub(super) struct Ole2<R> {
    source: R,
    length: u64,
    sector_bytes: usize,
    /// The sectors that hold the allocation table, and those of them that were read.
    table_sectors: Vec<usize>,
    table: HashMap<usize, Vec<u8>>,
    directory: Vec<u8>,
    mini_table_start: usize,
    /// The mini stream's allocation table and sectors, once they were needed.
    mini: Option<(Vec<u8>, Vec<usize>)>,
}

fn number(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}

fn numbers(bytes: &[u8]) -> impl Iterator<Item = usize> {
    bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word) as usize)
}

impl<R: Read + Seek> Ole2<R> {
    pub(super) fn open(mut source: R, header: &[u8]) -> io::Result<Option<Self>> {
        let Some(header) = header.get(..HEADER_BYTES).filter(|header| matches!(header[30], 9 | 12))
        else {
            return Ok(None);
        };
        let field = |at| number(header, at).unwrap_or(FIRST_MARKER);
        let mut file = Self {
            length: source.seek(SeekFrom::End(0))?,
            source,
            sector_bytes: 1 << header[30],
            table_sectors: numbers(&header[76..]).collect(),
            table: HashMap::new(),
            directory: Vec::new(),
            mini_table_start: field(60),
            mini: None,
        };
        let (mut next, mut seen) = (field(68), HashSet::new());
        while next < FIRST_MARKER
            && file.table_sectors.len() < MAX_TABLE_BYTES / 4
            && seen.insert(next)
        {
            let mut listed: Vec<_> = numbers(&file.sector(next)?).collect();
            next = listed.pop().unwrap_or(FIRST_MARKER);
            file.table_sectors.extend(listed);
        }
        file.directory = file.read_chain(field(48), MAX_TABLE_BYTES)?;
        Ok((!file.directory.is_empty()).then_some(file))
    }

    /// Visits the streams and storages by path. Names lose their leading control character.
    pub(super) fn visit(&self, max_path: usize, mut visit: impl FnMut(&str, Stream)) {
        let entries = self.directory.as_chunks::<ENTRY_BYTES>().0;
        let mut seen = vec![false; entries.len()];
        let mut pending = vec![(number(&self.directory, 76), String::new())];
        while let Some((id, parent)) = pending.pop() {
            let Some(id) = id.filter(|&id| seen.get(id) == Some(&false)) else { continue };
            seen[id] = true;
            let entry = &entries[id];
            let units = entry[..64].as_chunks().0.iter().map(|&unit| u16::from_le_bytes(unit));
            let name =
                String::from_utf16_lossy(&units.take_while(|&unit| unit != 0).collect::<Vec<_>>());
            let path = format!("{parent}{}", name.trim_matches(|letter| letter <= ' '));
            let size = number(entry, 120).filter(|_| entry[66] == 2).unwrap_or(0);
            visit(&path, Stream { start: number(entry, 116).unwrap_or(FIRST_MARKER), size });
            pending.extend([(number(entry, 68), parent.clone()), (number(entry, 72), parent)]);
            if path.len() < max_path {
                pending.push((number(entry, 76), path + "/"));
            }
        }
    }

    pub(super) fn read(&mut self, stream: Stream, limit: usize) -> io::Result<Vec<u8>> {
        let wanted = stream.size.min(limit);
        let mut bytes = match stream.size {
            0 => Vec::new(),
            1..MINI_STREAM_CUTOFF => self.read_mini_chain(stream.start, wanted)?,
            _ => self.read_chain(stream.start, wanted)?,
        };
        bytes.truncate(wanted);
        Ok(bytes)
    }

    fn read_at(&mut self, sector: usize, skip: usize, wanted: usize) -> io::Result<Vec<u8>> {
        let offset = (sector as u64 + 1) * self.sector_bytes as u64 + skip as u64;
        let mut bytes = vec![0; self.length.saturating_sub(offset).min(wanted as u64) as usize];
        if !bytes.is_empty() {
            self.source.seek(SeekFrom::Start(offset))?;
            self.source.read_exact(&mut bytes)?;
        }
        Ok(bytes)
    }

    fn sector(&mut self, sector: usize) -> io::Result<Vec<u8>> {
        self.read_at(sector, 0, self.sector_bytes)
    }

    /// The sectors that hold the first `limit` bytes of a chain. A loop ends it.
    fn chain(&mut self, mut sector: usize, limit: usize) -> io::Result<Vec<usize>> {
        let (mut chain, mut seen, per_sector) = (Vec::new(), HashSet::new(), self.sector_bytes / 4);
        while sector < FIRST_MARKER
            && chain.len() * self.sector_bytes < limit
            && seen.insert(sector)
        {
            chain.push(sector);
            let Some(&holder) = self.table_sectors.get(sector / per_sector) else { break };
            if !self.table.contains_key(&holder) {
                if self.table.len() * self.sector_bytes >= MAX_TABLE_BYTES {
                    break;
                }
                let part = self.sector(holder)?;
                self.table.insert(holder, part);
            }
            sector = number(&self.table[&holder], sector % per_sector * 4).unwrap_or(FIRST_MARKER);
        }
        Ok(chain)
    }

    fn read_chain(&mut self, start: usize, limit: usize) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        for run in self.chain(start, limit)?.chunk_by(|first, second| first + 1 == *second) {
            bytes.extend(self.read_at(run[0], 0, run.len() * self.sector_bytes)?);
        }
        Ok(bytes)
    }

    fn read_mini_chain(&mut self, mut mini_sector: usize, limit: usize) -> io::Result<Vec<u8>> {
        let (table, sectors) = match self.mini.take() {
            Some(known) => known,
            None => {
                let root_start = number(&self.directory, 116).unwrap_or(FIRST_MARKER);
                let table = self.read_chain(self.mini_table_start, MAX_TABLE_BYTES)?;
                (table, self.chain(root_start, MAX_MINI_STREAM_BYTES)?)
            }
        };
        let (mut bytes, per_sector) = (Vec::new(), self.sector_bytes / MINI_SECTOR_BYTES);
        for _ in 0..limit.div_ceil(MINI_SECTOR_BYTES) {
            let Some(&sector) = sectors.get(mini_sector / per_sector) else { break };
            let skip = mini_sector % per_sector * MINI_SECTOR_BYTES;
            bytes.extend(self.read_at(sector, skip, MINI_SECTOR_BYTES)?);
            mini_sector = number(&table, mini_sector * 4).unwrap_or(FIRST_MARKER);
        }
        self.mini = Some((table, sectors));
        Ok(bytes)
    }
}
