//! From the archive's keys to S3's buckets, keys and versions.

use std::fmt;

use chartrier_ports::{Area, Key};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

pub(super) const RESERVED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
const RESERVED_IN_PATH: &AsciiSet = &RESERVED.remove(b'/');
/// Starts the path of a key that names one version of a package in the inbox.
const VERSION_MARK: char = '@';

/// The bucket of each area. The store and the inbox may keep versions; staging keeps none.
#[derive(Clone, Debug)]
pub struct Buckets {
    pub store: String,
    pub staging: String,
    pub inbox: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) bucket: String,
    pub(crate) path: String,
    pub(crate) version: Option<String>,
}

impl Buckets {
    /// The folder of the inbox whose packages wait to be named in a request. An upload anywhere
    /// else starts an ingest by itself, and a request for it would start a second one.
    #[doc(hidden)]
    pub const HELD: &str = "held/";

    /// The key of one upload to the inbox. Reading or deleting it never touches another upload
    /// of the same name.
    pub fn inbox_key(path: &str, version: Option<&str>) -> Key {
        let version = utf8_percent_encode(version.unwrap_or_default(), RESERVED);
        Key::new(Area::Inbox, format!("{VERSION_MARK}{version}/{path}"))
    }

    pub(crate) fn place(&self, key: &Key) -> Place {
        let pinned = key.path.strip_prefix(VERSION_MARK).and_then(|rest| rest.split_once('/'));
        let (version, path) = match (key.area, pinned) {
            (Area::Inbox, Some((version, path))) => (version, path.to_owned()),
            (Area::Inbox, None) => ("", format!("{}{}", Self::HELD, key.path)),
            _ => ("", key.path.clone()),
        };
        let version = percent_decode_str(version).decode_utf8_lossy().into_owned();
        Place {
            bucket: self.of(key.area).to_owned(),
            path,
            version: Some(version).filter(|version| !version.is_empty()),
        }
    }

    pub(super) fn of(&self, area: Area) -> &str {
        match area {
            Area::Store => &self.store,
            Area::Staging => &self.staging,
            Area::Inbox => &self.inbox,
        }
    }
}

impl Place {
    pub(super) fn copy_source(&self) -> String {
        let source =
            format!("{}/{}", self.bucket, utf8_percent_encode(&self.path, RESERVED_IN_PATH));
        match &self.version {
            Some(id) => format!("{source}?versionId={}", utf8_percent_encode(id, RESERVED)),
            None => source,
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "s3://{}/{}", self.bucket, self.path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inbox_key_carries_its_version_and_keeps_its_name() {
        let buckets = Buckets { store: "a".into(), staging: "b".into(), inbox: "c".into() };
        let key = Buckets::inbox_key("0/été 1+1.zip", Some("3/L4+k"));
        assert_eq!(key.name(), "été 1+1.zip");
        let source = "c/0/%C3%A9t%C3%A9%201%2B1.zip?versionId=3%2FL4%2Bk";
        assert_eq!(buckets.place(&key).copy_source(), source);
        assert_eq!(buckets.place(&Buckets::inbox_key("@x/y", None)).copy_source(), "c/%40x/y");
        assert_eq!(buckets.place(&Key::new(Area::Store, "@x/y")).copy_source(), "a/%40x/y");
        assert_eq!(buckets.place(&Key::new(Area::Inbox, "0/y")).copy_source(), "c/held/0/y");
    }
}
