//! The archive's configuration, fitted to what the stack can do.

use std::io;
use std::num::{NonZeroU32, NonZeroUsize};
use std::path::Path;

use chartrier_archive::{Config, preservation};
use chartrier_aws::{Connection, S3Blobs};
use chartrier_ports::{Area, BlobsExt, Key};
use tokio::runtime::Handle;

use crate::environment::optional;

// What fits in a function's time. docs/deployment.md gives the speeds that these assume.
const LARGEST_OBJECT: u64 = 10 << 30;
const LARGEST_COMPRESSED_TAR: u64 = 4 << 30;
const LARGEST_PACKAGE: u64 = 1 << 40;
const MOST_UNITS: u64 = 1_100_000;
/// One function writes and commits all that an update or an elimination changes.
const MOST_SELECTED_UNITS: u64 = 100_000;
/// With its last result and its escapes, such a page fits in a function's answer.
const LARGEST_PAGE: u64 = 3 << 20;
const LONGEST_PARSE: NonZeroU32 = NonZeroU32::new(100).unwrap();
/// A batch has ten minutes. It has one file, so that none is ever tried a second time alone.
const LONGEST_GRIFFIN: NonZeroU32 = NonZeroU32::new(480).unwrap();
const MOST_PRESERVED_UNITS: u64 = 20_000;
/// Where Lambda unpacks layers.
const LAYERS: &str = "/opt";
/// The expiry of the staging bucket, where exports wait.
const STAGING_DAYS: u32 = 30;

fn parse(text: &str) -> Result<Config, String> {
    let mut config = Config::from_toml(text).map_err(|finding| finding.to_string())?;
    if !config.proof.replicas.is_empty() {
        return Err("`replicas` names folders; use the parameter ReplicaBucketArns".into());
    }
    let limits = &mut config.limits;
    limits.object_bytes = limits.object_bytes.min(LARGEST_OBJECT);
    limits.compressed_tar_bytes = limits.compressed_tar_bytes.min(LARGEST_COMPRESSED_TAR);
    limits.package_bytes = limits.package_bytes.min(LARGEST_PACKAGE);
    limits.units = limits.units.min(MOST_UNITS);
    limits.selected_units = limits.selected_units.min(MOST_SELECTED_UNITS);
    limits.page_bytes = limits.page_bytes.min(LARGEST_PAGE);
    config.exports.days = config.exports.days.min(STAGING_DAYS);
    config.bundle_small_objects = true;
    config.contents.parser = chartrier_archive::contents::this_program();
    config.contents.automatic = true;
    config.contents.seconds = config.contents.seconds.min(LONGEST_PARSE);
    fit_preservation(&mut config.preservation);
    Ok(config)
}

fn fit_preservation(settings: &mut preservation::Settings) {
    let layers = Path::new(LAYERS);
    settings.launcher = chartrier_archive::contents::this_program();
    settings.griffins.get_or_insert_with(|| layers.join("griffins"));
    settings.path.insert(0, layers.join("bin"));
    settings.readable.push(layers.into());
    settings.batch_files = NonZeroUsize::MIN;
    settings.seconds = settings.seconds.min(LONGEST_GRIFFIN);
    settings.units = settings.units.min(MOST_PRESERVED_UNITS);
}

fn scheme_file(aws: &Connection, uri: &str) -> io::Result<Vec<u8>> {
    let bucket = optional("SCHEME_BUCKET")
        .ok_or_else(|| io::Error::other("the parameter SchemeBucket is not set"))?;
    let (files, key) = (S3Blobs::in_bucket(aws, bucket), Key::new(Area::Store, uri));
    let read = tokio::task::block_in_place(|| Handle::current().block_on(files.get(&key)));
    read.map(Vec::from).map_err(io::Error::other)
}

/// Checks the description schemes too, so that a faulty one stops the function at its start.
pub(crate) fn read(aws: &Connection) -> Result<Config, String> {
    let wrong = |cause: String| format!("the Configuration parameter is wrong: {cause}");
    let mut config = parse(&optional("CONFIGURATION").unwrap_or_default()).map_err(wrong)?;
    let schemes = config.schemes.load(|uri| scheme_file(aws, uri));
    schemes.map_err(|finding| wrong(finding.to_string()))?;
    config.antivirus.address = optional("CLAMD").or(config.antivirus.address);
    Ok(config)
}

#[cfg(test)]
mod tests {
    use chartrier_archive::Limits;

    use super::*;

    #[test]
    fn limits_are_lowered_to_what_the_stack_can_do_and_never_raised() {
        let config = parse("[limits]\nunits = 10\n[exports]\ndays = 90").unwrap();
        let Limits { object_bytes, compressed_tar_bytes, package_bytes, units, .. } = config.limits;
        assert_eq!(
            [object_bytes, compressed_tar_bytes, package_bytes, units],
            [10 << 30, 4 << 30, 1 << 40, 10]
        );
        assert_eq!((config.exports.days, parse("").unwrap().exports.days), (30, 7));
    }

    #[test]
    fn replicas_in_folders_are_refused_rather_than_ignored() {
        let refusal = parse("[proof]\nreplicas = ['/mnt/copy']").unwrap_err();
        assert!(refusal.contains("ReplicaBucketArns"));
    }
}
