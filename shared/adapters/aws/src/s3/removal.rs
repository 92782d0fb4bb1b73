//! Deletes blobs permanently. In a versioned bucket, each version must be named.

use std::collections::{BTreeMap, BTreeSet};

use aws_sdk_s3::types::{Delete, ObjectIdentifier};
use chartrier_ports::{Area, Fault, Key, Service};

use super::{LONGEST_PAGE, S3Blobs, WIDTH, folder_prefix};
use crate::failure::{fault, is_transient_code};
use crate::side_by_side;

/// About what S3 deletes in a second under one prefix.
const ERASED_AT_ONCE: usize = 4000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Versions {
    All,
    Past,
}

struct Version {
    path: String,
    /// `None` in a bucket without versions.
    id: Option<String>,
    is_latest: bool,
}

/// A path, and one of its versions unless they are all passed.
type Marker = (String, Option<String>);

fn common_prefix<'a>(first: &'a str, last: &str) -> &'a str {
    let same = first.chars().zip(last.chars()).take_while(|(one, other)| one == other);
    &first[..same.map(|(letter, _)| letter.len_utf8()).sum()]
}

impl S3Blobs {
    pub(super) async fn remove(&self, keys: Vec<Key>, which: Versions) -> Result<(), Fault> {
        let mut doomed: BTreeMap<Area, Vec<Version>> = BTreeMap::new();
        let mut folders: BTreeMap<(Area, String), BTreeSet<String>> = BTreeMap::new();
        for key in keys {
            let place = self.buckets.place(&key);
            if key.area == Area::Staging || place.version.is_some() {
                let version = Version { path: place.path, id: place.version, is_latest: true };
                doomed.entry(key.area).or_default().push(version);
            } else {
                let folder = place.path.rsplit_once('/').map_or("", |(folder, _)| folder);
                folders.entry((key.area, folder.to_owned())).or_default().insert(place.path);
            }
        }
        let searches = folders.iter().map(|((area, _), paths)| self.versions_of(*area, paths));
        let found = side_by_side(WIDTH, searches.collect()).await?;
        for ((area, _), versions) in folders.keys().zip(found) {
            doomed.entry(*area).or_default().extend(versions);
        }
        for (area, mut versions) in doomed {
            versions.retain(|version| which == Versions::All || !version.is_latest);
            self.erase_all(area, &versions).await?;
        }
        Ok(())
    }

    pub(super) async fn remove_folder(&self, folder: &Key) -> Result<(), Fault> {
        let prefix = folder_prefix(folder);
        let (mut listed, mut marker) = (Vec::new(), None);
        loop {
            let (versions, next) = self.versions(folder.area, &prefix, marker).await?;
            listed.extend(versions);
            let is_last = next.is_none();
            marker = next;
            if is_last || listed.len() >= ERASED_AT_ONCE {
                self.erase_all(folder.area, &std::mem::take(&mut listed)).await?;
                // What was listed is gone, the marker's version included.
                marker = None;
            }
            if is_last {
                return Ok(());
            }
        }
    }

    /// Neighbours share a listing, which costs as much as a write; gaps between them are skipped.
    async fn versions_of(
        &self,
        area: Area,
        paths: &BTreeSet<String>,
    ) -> Result<Vec<Version>, Fault> {
        let (Some(first), Some(last)) = (paths.first(), paths.last()) else {
            return Ok(Vec::new());
        };
        let prefix = common_prefix(first, last);
        let (mut found, mut marker) = (Vec::new(), Marker::default());
        while let Some(wanted) = paths.range(marker.0.clone()..).next() {
            let mut just_before = wanted.clone();
            just_before.pop();
            if just_before > marker.0 {
                marker = (just_before, None);
            }
            let (versions, next) = self.versions(area, prefix, Some(marker)).await?;
            found.extend(versions.into_iter().filter(|version| paths.contains(&version.path)));
            let Some(next) = next else { break };
            marker = next;
        }
        Ok(found)
    }

    async fn versions(
        &self,
        area: Area,
        prefix: &str,
        after: Option<Marker>,
    ) -> Result<(Vec<Version>, Option<Marker>), Fault> {
        let bucket = self.buckets.of(area);
        let (path, id) =
            after.filter(|(path, _)| path.starts_with(prefix) && !path.is_empty()).unzip();
        let request = self.client.list_object_versions().bucket(bucket).prefix(prefix);
        let answer = request.set_key_marker(path).set_version_id_marker(id.flatten()).send().await;
        let action = format!("list the versions of s3://{bucket}/{prefix}");
        let page = answer.map_err(|error| fault(Service::Store, action, &error))?;
        let kept = page.versions.into_iter().flatten();
        let deleted = page.delete_markers.into_iter().flatten();
        let versions = kept
            .map(|one| (one.key, one.version_id, one.is_latest))
            .chain(deleted.map(|one| (one.key, one.version_id, one.is_latest)))
            .map(|(path, id, is_latest)| Version {
                path: path.unwrap_or_default(),
                id: id.filter(|_| area != Area::Staging),
                is_latest: is_latest != Some(false),
            });
        let next = page.next_key_marker.filter(|_| page.is_truncated == Some(true));
        Ok((versions.collect(), next.map(|path| (path, page.next_version_id_marker))))
    }

    async fn erase_all(&self, area: Area, versions: &[Version]) -> Result<(), Fault> {
        let requests = versions.chunks(LONGEST_PAGE).map(|some| self.erase(area, some));
        side_by_side(ERASED_AT_ONCE / LONGEST_PAGE, requests.collect()).await.map(drop)
    }

    async fn erase(&self, area: Area, versions: &[Version]) -> Result<(), Fault> {
        let bucket = self.buckets.of(area);
        let objects = versions.iter().map(|version| {
            ObjectIdentifier::builder()
                .key(&version.path)
                .set_version_id(version.id.clone())
                .build()
        });
        let delete = objects
            .collect::<Result<_, _>>()
            .and_then(|objects| Delete::builder().set_objects(Some(objects)).quiet(true).build())
            .map_err(|error| Fault::permanent(Service::Store, error))?;
        let request = self.client.delete_objects().bucket(bucket).delete(delete);
        let failed = |error| fault(Service::Store, format!("delete in {bucket}"), &error);
        let mut answer = request.clone().send().await.map_err(failed)?;
        // Object Lock shows as a denial. Asking to lift it is an error in a bucket without it.
        if answer.errors().iter().any(|error| error.code() == Some("AccessDenied")) {
            answer = request.bypass_governance_retention(true).send().await.map_err(failed)?;
        }
        let missing = |code| matches!(code, Some("NoSuchKey" | "NoSuchVersion"));
        let Some(refusal) = answer.errors().iter().find(|error| !missing(error.code())) else {
            return Ok(());
        };
        let [path, code, message] =
            [refusal.key(), refusal.code(), refusal.message()].map(Option::unwrap_or_default);
        let cause = format!("cannot delete s3://{bucket}/{path}: {code} {message}");
        let kind =
            if is_transient_code(refusal.code()) { Fault::transient } else { Fault::permanent };
        Err(kind(Service::Store, cause))
    }
}
