use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::process::Command;

use chartrier_container::Compression::{Deflated, Stored};
use chartrier_container::{Error, ZipWriter, list};

use crate::samples::*;

fn sample() -> (Vec<u8>, Files) {
    let mut random = fastrand::Rng::with_seed(2);
    let (mut writer, mut files) = (ZipWriter::new(Vec::new()), Files::new());
    writer.set_modified(1_709_209_810);
    for (number, size) in [0, 1, 700, 300_000].repeat(4).into_iter().enumerate() {
        let (name, compression) = (format!("Content/é {number}"), [Stored, Deflated][number / 8]);
        let bytes: Vec<u8> = (0..size).map(|_| random.u8(..40)).collect();
        if number / 4 % 2 == 0 {
            writer.add_file(&name, compression, &bytes).unwrap();
        } else {
            writer.start_file(&name, compression).unwrap();
            bytes.chunks(5000).for_each(|chunk| writer.write_all(chunk).unwrap());
        }
        files.push((name, bytes));
    }
    (writer.finish().unwrap(), files)
}

#[test]
fn what_is_written_reads_back() {
    let (bytes, files) = sample();
    assert!(unpack(&bytes).unwrap() == files);
}

#[test]
fn unzip_accepts_what_is_written() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, sample().0).unwrap();
    let Ok(tested) = Command::new("unzip").arg("-tq").arg(file.path()).output() else {
        return crate::missing_tool("unzip");
    };
    assert!(tested.status.success(), "{tested:?}");
    let listed = Command::new("unzip").arg("-ZT").arg(file.path()).output().unwrap();
    assert!(String::from_utf8_lossy(&listed.stdout).contains("20240229.123010"));
}

#[test]
fn unsafe_and_repeated_names_are_not_written() {
    let mut writer = ZipWriter::new(Vec::new());
    writer.add_file("a", Stored, b"1").unwrap();
    for name in ["./a", "../b", ""] {
        let error = writer.add_file(name, Stored, b"2").unwrap_err();
        assert!(matches!(Error::from(error), Error::Refused(..)));
    }
    assert_eq!(unpack(&writer.finish().unwrap()).unwrap(), files(&[("a", b"1")]));
}

#[test]
fn more_files_than_sixteen_bits_count() {
    let mut writer = ZipWriter::new(Vec::new());
    (0..66_000).for_each(|number| writer.add_file(&number.to_string(), Stored, b"").unwrap());
    assert_eq!(list(Cursor::new(writer.finish().unwrap()), true).unwrap().len(), 66_000);
}

const HOLE_BYTES: usize = 1 << 20;

/// A file that only notes the length of its large writes. They must come together, and are not read.
#[derive(Default)]
struct Holed {
    kept: Cursor<Vec<u8>>,
    hole_start: u64,
    hole: u64,
}

impl Write for Holed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.len() < HOLE_BYTES {
            return self.kept.write(bytes);
        }
        (self.hole_start, self.hole) = (self.kept.position(), self.hole + bytes.len() as u64);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Read for Holed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.kept.read(buffer)
    }
}

impl Seek for Holed {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match to {
            SeekFrom::Start(at) if at > self.hole_start => {
                self.kept.seek(SeekFrom::Start(at - self.hole)).and(Ok(at))
            }
            SeekFrom::End(_) => Ok(self.kept.seek(to)? + self.hole),
            _ => self.kept.seek(to),
        }
    }
}

#[test]
fn sizes_and_offsets_pass_four_gibibytes() {
    let (mut writer, zeros) = (ZipWriter::new(Holed::default()), vec![0; HOLE_BYTES]);
    writer.start_file("large", Stored).unwrap();
    (0..4097).for_each(|_| writer.write_all(&zeros).unwrap());
    writer.add_file("after", Stored, &[b'a'; 2000]).unwrap();
    let mut file = writer.finish().unwrap();
    let entries = list(&mut file, true).unwrap();
    assert_eq!(entries[0].size, 4097 << 20);
    assert_eq!(io::read_to_string(entries[1].open(file).unwrap()).unwrap(), "a".repeat(2000));
}
