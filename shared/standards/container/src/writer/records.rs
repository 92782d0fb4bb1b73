//! The records of a zip, as bytes.

use super::Compression;
use crate::zip::{
    CENTRAL_HEADER, END, END_64, END_64_LOCATOR, EXTRA_64, LOCAL_HEADER, SATURATED, UNIX_FILE,
};

const DATA_DESCRIPTOR: &[u8] = b"PK\x07\x08";
const FLAG_UTF8: u64 = 1 << 11;
const FLAG_DESCRIPTOR: u64 = 1 << 3;
const VERSION: u64 = 20;
const VERSION_64: u64 = 45;
const MADE_ON_UNIX: u64 = 3 << 8 | VERSION_64;

/// What is known of a file being written.
pub(super) struct File {
    pub(super) name: String,
    pub(super) compression: Compression,
    pub(super) dos_time: u64,
    /// Whether CRC and sizes follow the data instead of coming before it.
    pub(super) streamed: bool,
    pub(super) offset: u64,
    pub(super) crc: u32,
    pub(super) stored: u64,
    pub(super) size: u64,
}

/// Appends each value in little-endian order on the given number of bytes, saturated.
fn put(record: &mut Vec<u8>, fields: &[(u64, usize)]) {
    for &(value, bytes) in fields {
        let largest = u64::MAX >> (64 - 8 * bytes);
        record.extend(&value.min(largest).to_le_bytes()[..bytes]);
    }
}

impl File {
    fn is_large(&self) -> bool {
        self.stored.max(self.size) >= SATURATED
    }

    /// The fields that both headers share, from the version to the name's length.
    fn put_description(&self, record: &mut Vec<u8>, wide: bool) {
        let version = if wide { VERSION_64 } else { VERSION };
        let flags = if self.streamed { FLAG_UTF8 | FLAG_DESCRIPTOR } else { FLAG_UTF8 };
        let method = if self.compression == Compression::Deflated { 8 } else { 0 };
        let [stored, size] = if wide { [SATURATED; 2] } else { [self.stored, self.size] };
        put(record, &[(version, 2), (flags, 2), (method, 2), (self.dos_time, 4)]);
        put(record, &[(self.crc.into(), 4), (stored, 4), (size, 4), (self.name.len() as u64, 2)]);
    }

    pub(super) fn local_header(&self) -> Vec<u8> {
        let mut record = LOCAL_HEADER.to_vec();
        self.put_description(&mut record, false);
        put(&mut record, &[(0, 2)]);
        record.extend(self.name.as_bytes());
        record
    }

    pub(super) fn descriptor(&self) -> Vec<u8> {
        let mut record = DATA_DESCRIPTOR.to_vec();
        let bytes = if self.is_large() { 8 } else { 4 };
        put(&mut record, &[(self.crc.into(), 4), (self.stored, bytes), (self.size, bytes)]);
        record
    }

    pub(super) fn put_central_header(&self, directory: &mut Vec<u8>) {
        let wide = self.is_large() || self.offset >= SATURATED;
        let (extra, offset) = if wide { (28, SATURATED) } else { (0, self.offset) };
        directory.extend(CENTRAL_HEADER);
        put(directory, &[(MADE_ON_UNIX, 2)]);
        self.put_description(directory, wide);
        put(directory, &[(extra, 2), (0, 8), (UNIX_FILE | 0o644, 2), (offset, 4)]);
        directory.extend(self.name.as_bytes());
        if wide {
            put(directory, &[(EXTRA_64.into(), 2), (24, 2)]);
            put(directory, &[(self.size, 8), (self.stored, 8), (self.offset, 8)]);
        }
    }
}

/// What follows a central directory of `size` bytes at `offset`.
pub(super) fn end(files: u64, offset: u64, size: u64) -> Vec<u8> {
    let mut record = Vec::new();
    if files >= 0xffff || offset.max(size) >= SATURATED {
        record.extend(END_64);
        put(&mut record, &[(44, 8), (MADE_ON_UNIX, 2), (VERSION_64, 2), (0, 8)]);
        put(&mut record, &[(files, 8), (files, 8), (size, 8), (offset, 8)]);
        record.extend(END_64_LOCATOR);
        put(&mut record, &[(0, 4), (offset + size, 8), (1, 4)]);
    }
    record.extend(END);
    put(&mut record, &[(0, 4), (files, 2), (files, 2), (size, 4), (offset, 4), (0, 2)]);
    record
}

/// A moment in UTC as a zip holds it, brought within the years that it can hold.
pub(super) fn dos_time(unix_seconds: i64) -> u64 {
    const YEARS_1980_TO_2107: (i64, i64) = (315_532_800, 4_354_819_199);
    let seconds = unix_seconds.clamp(YEARS_1980_TO_2107.0, YEARS_1980_TO_2107.1);
    let moment = jiff::Timestamp::from_second(seconds).unwrap_or_default();
    let time = jiff::tz::Offset::UTC.to_datetime(moment);
    let date = (time.year() as u64 - 1980) << 9 | (time.month() as u64) << 5 | time.day() as u64;
    date << 16
        | (time.hour() as u64) << 11
        | (time.minute() as u64) << 5
        | (time.second() as u64 / 2)
}
