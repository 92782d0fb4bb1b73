use aws_sdk_s3::types::{
    BucketVersioningStatus, DefaultRetention, ObjectLockConfiguration, ObjectLockEnabled,
    ObjectLockRetentionMode, ObjectLockRule, VersioningConfiguration,
};
use bytes::Bytes;
use chartrier_ports::{Area, Blobs, BlobsExt, Checksum, Key, Move, contract};
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use super::emulator;
use crate::{Buckets, Connection, S3Blobs, unique_token};

async fn fresh(connection: &Connection, lockable: bool) -> S3Blobs {
    let [store, staging, inbox] = [(); 3].map(|()| unique_token());
    let blobs = S3Blobs::new(connection, Buckets { store, staging, inbox });
    let Buckets { store, staging, inbox } = &blobs.buckets;
    for bucket in [store, staging, inbox] {
        let request = blobs.client.create_bucket().bucket(bucket);
        request.object_lock_enabled_for_bucket(lockable && bucket == store).send().await.unwrap();
    }
    for bucket in [store, inbox] {
        let on = VersioningConfiguration::builder().status(BucketVersioningStatus::Enabled).build();
        let request = blobs.client.put_bucket_versioning().bucket(bucket);
        request.versioning_configuration(on).send().await.unwrap();
    }
    blobs
}

/// The path and id of each version and delete marker, newest first.
async fn versions(blobs: &S3Blobs, bucket: &str) -> Vec<(String, String)> {
    let page = blobs.client.list_object_versions().bucket(bucket).send().await.unwrap();
    let kept = page.versions().iter().map(|one| (one.key(), one.version_id()));
    let all = kept.chain(page.delete_markers().iter().map(|one| (one.key(), one.version_id())));
    all.map(|(path, id)| (path.unwrap().to_owned(), id.unwrap().to_owned())).collect()
}

/// The whole response, as a client with no credentials gets it.
async fn follow(method: &str, url: &str, body: &[u8]) -> String {
    let (host, path) = url.strip_prefix("http://").unwrap().split_once('/').unwrap();
    let mut socket = tokio::net::TcpStream::connect(host).await.unwrap();
    let length = body.len();
    let head = format!(
        "{method} /{path} HTTP/1.1\r\nHost: {host}\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n"
    );
    socket.write_all(&[head.as_bytes(), body].concat()).await.unwrap();
    let mut answer = String::new();
    socket.read_to_string(&mut answer).await.unwrap();
    assert!(answer.starts_with("HTTP/1.1 200"), "{answer}");
    answer
}

#[tokio::test]
async fn s3_meets_the_contract() {
    let Some(connection) = emulator() else { return };
    contract::blobs::check(&fresh(&connection, false).await).await;
}

#[tokio::test]
async fn deleting_leaves_no_version_and_spares_the_neighbours() {
    let Some(connection) = emulator() else { return };
    let blobs = fresh(&connection, false).await;
    let key = |path: &str| Key::new(Area::Store, path);
    let paths = ["a/1", "a/10", "a/2", "a/é", "b/1", "c/1"];
    for body in ["old", "new"] {
        blobs.put(paths.map(|path| (key(path), body.into())).to_vec()).await.unwrap();
    }
    blobs.delete(vec![key("a/1"), key("a/é"), key("d/none")]).await.unwrap();
    blobs.forget_versions(vec![key("b/1")]).await.unwrap();
    blobs.delete_folder(&key("c")).await.unwrap();
    let left = versions(&blobs, &blobs.buckets.store).await;
    let left: Vec<_> = left.iter().map(|(path, _)| path).collect();
    assert_eq!(left, ["a/10", "a/10", "a/2", "a/2", "b/1"]);
    assert_eq!(blobs.get(&key("b/1")).await.unwrap(), "new");
}

#[tokio::test]
async fn listing_and_deleting_go_beyond_one_page() {
    let Some(connection) = emulator() else { return };
    let blobs = fresh(&connection, false).await;
    let folder = Key::new(Area::Store, "many");
    let keys: Vec<_> = (0..1150).map(|number| folder.join(format!("{number:04}"))).collect();
    blobs.put(keys.iter().map(|key| (key.clone(), Bytes::new())).collect()).await.unwrap();
    connection.take_usage();
    blobs.delete([0, 1, 998, 999, 1000, 1149].map(|at| keys[at].clone()).to_vec()).await.unwrap();
    assert_eq!(connection.take_usage()["S3:ListObjectVersions"], 2.0);
    assert_eq!(blobs.list(&folder, None, 5000).await.unwrap().len(), 1144);
    blobs.delete_folder(&folder).await.unwrap();
    assert_eq!(versions(&blobs, &blobs.buckets.store).await, []);
}

#[tokio::test]
async fn two_uploads_of_one_name_stay_apart() {
    let Some(connection) = emulator() else { return };
    let blobs = fresh(&connection, false).await;
    for body in ["first", "second!"] {
        blobs.put_one(Buckets::inbox_key("0/a b.zip", None), body.into()).await.unwrap();
    }
    let uploads = versions(&blobs, &blobs.buckets.inbox).await;
    let [second, first] = [0, 1].map(|at| Buckets::inbox_key("0/a b.zip", Some(&uploads[at].1)));
    assert_eq!(blobs.size(&first).await.unwrap(), Some(5));
    assert_eq!(blobs.read(&first, Some(1..3)).await.unwrap().unwrap(), "ir");
    blobs.delete(vec![first.clone()]).await.unwrap();
    assert_eq!(blobs.size(&first).await.unwrap(), None);
    assert_eq!(blobs.get(&second).await.unwrap(), "second!");
}

#[tokio::test]
async fn a_large_blob_is_copied_in_parts() {
    let Some(connection) = emulator() else { return };
    let mut blobs = fresh(&connection, false).await;
    blobs.copy_part = 5 << 20;
    let mut body = vec![0; 11 << 20];
    fastrand::Rng::with_seed(5).fill(&mut body);
    let (from, to) = (Key::new(Area::Staging, "large"), Key::new(Area::Store, "large"));
    let expected = Checksum::of(&body);
    blobs.put_one(from.clone(), body.into()).await.unwrap();
    let moves = vec![Move { from, to: to.clone(), size: expected.size }];
    assert_eq!(blobs.relocate(moves).await.unwrap(), [expected]);
    assert_eq!(connection.take_usage()["S3:UploadPartCopy"], 3.0);
    assert_eq!(Checksum::of(&blobs.get(&to).await.unwrap()), expected);
}

#[tokio::test]
async fn a_client_sends_and_fetches_by_signed_urls() {
    let Some(connection) = emulator() else { return };
    let blobs = fresh(&connection, false).await;
    let key = Key::new(Area::Staging, "direct/é 1");
    let body = vec![b'x'; (16 << 20) + 3];
    let upload = blobs.begin_direct(&key, body.len() as u64).await.unwrap().unwrap();
    assert_eq!(upload.urls.len(), 2);
    let renewed = blobs.renew_direct(&key, &upload.ticket).await.unwrap().unwrap();
    assert_eq!((&renewed.ticket, renewed.part_size), (&upload.ticket, upload.part_size));
    for (url, part) in
        [&upload.urls[0], &renewed.urls[1]].into_iter().zip(body.chunks(upload.part_size as usize))
    {
        assert!(!blobs.finish_direct(&key, &upload.ticket).await.unwrap());
        follow("PUT", url, part).await;
    }
    for ticket in ["", "3.", "x.y", "3.unknown"] {
        assert!(!blobs.finish_direct(&key, ticket).await.unwrap());
        assert!(blobs.renew_direct(&key, ticket).await.unwrap().is_none());
    }
    for _ in 0..2 {
        assert!(blobs.finish_direct(&key, &upload.ticket).await.unwrap());
    }
    let url = blobs.download_url(&key, "é\"\r\n.txt").await.unwrap().unwrap();
    let answer = follow("GET", &url, b"").await;
    let (head, fetched) = answer.split_once("\r\n\r\n").unwrap();
    assert!(head.contains("attachment; filename*=UTF-8''%C3%A9%22%0D%0A.txt"), "{head}");
    assert!(fetched.as_bytes() == body);
    assert!(!blobs.begin_direct(&key, 6 << 40).await.unwrap_err().is_transient());
}

#[tokio::test]
async fn a_lock_in_governance_mode_is_lifted_and_one_in_compliance_mode_is_a_fault() {
    let Some(connection) = emulator() else { return };
    for (mode, left) in
        [(ObjectLockRetentionMode::Governance, 0), (ObjectLockRetentionMode::Compliance, 1)]
    {
        let blobs = fresh(&connection, true).await;
        let retention = DefaultRetention::builder().mode(mode).days(1);
        let lock = ObjectLockConfiguration::builder()
            .object_lock_enabled(ObjectLockEnabled::Enabled)
            .rule(ObjectLockRule::builder().default_retention(retention.build()).build());
        let request = blobs.client.put_object_lock_configuration().bucket(&blobs.buckets.store);
        request.object_lock_configuration(lock.build()).send().await.unwrap();
        let key = Key::new(Area::Store, "kept");
        blobs.put_one(key.clone(), "x".into()).await.unwrap();
        let fault = blobs.delete(vec![key]).await.err();
        assert_eq!(fault.map(|fault| fault.is_transient()), (left > 0).then_some(false));
        assert_eq!(versions(&blobs, &blobs.buckets.store).await.len(), left);
    }
}
