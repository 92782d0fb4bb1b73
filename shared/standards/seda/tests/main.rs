mod bad_input;
mod building;
mod comparison;
mod generate;
mod model;
mod reading;
mod reference;
mod writing;

use std::convert::Infallible;

use chartrier_seda::{Item, ManifestReport, ReadOptions, Unit, read_manifest};

const SAMPLE: &str = include_str!("samples/transfer.xml");

fn read_with(manifest: impl AsRef<[u8]>, options: ReadOptions) -> (ManifestReport, Vec<Item>) {
    let mut items = Vec::new();
    let keep = |item| {
        items.push(item);
        Ok::<(), Infallible>(())
    };
    (read_manifest(manifest.as_ref(), options, keep).unwrap(), items)
}

fn read(manifest: impl AsRef<[u8]>) -> (ManifestReport, Vec<Item>) {
    read_with(manifest, ReadOptions::default())
}

fn units(items: &[Item]) -> Vec<&Unit> {
    items
        .iter()
        .filter_map(|item| if let Item::Unit(unit) = item { Some(&**unit) } else { None })
        .collect()
}

/// The sample with one part replaced.
fn edited(from: &str, to: &str) -> String {
    assert!(SAMPLE.contains(from), "the sample has no {from}");
    SAMPLE.replacen(from, to, 1)
}

/// The sample with this inside its unit U2, which is the first to close.
fn with_unit(inside: &str) -> String {
    edited("<Content><Title>Première séance</Title></Content>", inside)
}

fn codes(report: &ManifestReport) -> Vec<&str> {
    report.findings.iter().map(|finding| finding.code.as_str()).collect()
}
