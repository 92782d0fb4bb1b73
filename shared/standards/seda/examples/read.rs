//! Reads a manifest: `read FILE` checks it, `read FILE count` builds its items, `read FILE json` prints them.

use std::fs::File;
use std::io::{self, Write};
use std::process::ExitCode;

use chartrier_seda::{ReadOptions, read_manifest, validate_manifest};

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let file = File::open(arguments.next().ok_or("usage: read FILE [count | json]")?)?;
    let (mut output, mut count) = (io::stdout().lock(), 0_u64);
    let report = match arguments.next() {
        None => validate_manifest(file, ReadOptions::default())?,
        Some(mode) => read_manifest(file, ReadOptions::default(), |item| {
            count += 1;
            if mode == "json" { writeln!(output, "{}", serde_json::json!(item)) } else { Ok(()) }
        })?,
    };
    report.findings.iter().for_each(|finding| eprintln!("{finding}"));
    writeln!(output, "{:?}, {count} items built", report.verdict)?;
    Ok(if report.findings.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
