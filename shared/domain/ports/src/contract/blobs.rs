//! The contract of [`Blobs`].

use bytes::Bytes;

use crate::{Area, Blobs, BlobsExt, Checksum, Key, Move, OperationId};

pub async fn check(blobs: &dyn Blobs) {
    let name = format!("contract/{}", OperationId::generate());
    let (store, staging) = (Key::new(Area::Store, &name), Key::new(Area::Staging, &name));
    reads_what_was_put(blobs, &store.join("read")).await;
    keeps_the_first_of_two_new_blobs(blobs, &store.join("new")).await;
    shows_an_upload_only_once_finished(blobs, &staging.join("upload")).await;
    relocates_twice_alike(blobs, &staging.join("move"), &store.join("move")).await;
    lists_in_order_by_pages(blobs, &store.join("list")).await;
    assert_ne!(blobs.free_space().await.unwrap(), Some(0));
    for folder in [store, staging] {
        blobs.delete_folder(&folder).await.unwrap();
        assert_eq!(blobs.list_all(&folder).await.unwrap(), []);
        blobs.delete_folder(&folder).await.unwrap();
    }
    blobs.sync().await.unwrap();
}

async fn reads_what_was_put(blobs: &dyn Blobs, folder: &Key) {
    let (key, empty) = (folder.join("é +#%.bin"), folder.join("empty"));
    assert_eq!(blobs.read(&key, None).await.unwrap(), None);
    assert_eq!(blobs.read(&key, Some(0..4)).await.unwrap(), None);
    assert_eq!(blobs.size(&key).await.unwrap(), None);
    blobs.put(vec![(key.clone(), "first".into()), (empty.clone(), Bytes::new())]).await.unwrap();
    blobs.put_one(key.clone(), "0123456789".into()).await.unwrap();
    blobs.sync().await.unwrap();
    assert_eq!(blobs.size(&key).await.unwrap(), Some(10));
    for (range, part) in [(2..5, "234"), (8..99, "89"), (10..20, ""), (3..3, "")] {
        assert_eq!(blobs.read(&key, Some(range)).await.unwrap().unwrap(), part);
    }
    assert_eq!(blobs.read(&empty, Some(0..9)).await.unwrap().unwrap(), "");
    let starts = vec![(key.clone(), 4), (folder.join("absent"), 4), (key.clone(), 99)];
    let read: Vec<_> = blobs.read_each(starts).await.into_iter().map(Result::unwrap).collect();
    assert_eq!(read, [Some("0123".into()), None, Some("0123456789".into())]);
    let elsewhere = Key::new(Area::Staging, &key.path);
    assert_eq!(blobs.size(&elsewhere).await.unwrap(), None);
    blobs.forget_versions(vec![key.clone()]).await.unwrap();
    assert_eq!(blobs.get(&key).await.unwrap(), "0123456789");
    blobs.delete(vec![key.clone(), folder.join("never")]).await.unwrap();
    assert_eq!(blobs.size(&key).await.unwrap(), None);
}

async fn keeps_the_first_of_two_new_blobs(blobs: &dyn Blobs, key: &Key) {
    let (one, two) = tokio::join!(blobs.put_new(key, "1".into()), blobs.put_new(key, "2".into()));
    let (one, two) = (one.unwrap(), two.unwrap());
    assert_ne!(one, two);
    assert_eq!(blobs.get(key).await.unwrap(), if one { "1" } else { "2" });
}

async fn shows_an_upload_only_once_finished(blobs: &dyn Blobs, key: &Key) {
    let chunks: Vec<Bytes> = (0..19u8).map(|fill| vec![fill; 1 << 20].into()).collect();
    let mut upload = blobs.upload(key).await.unwrap();
    for chunk in &chunks {
        upload.write(chunk.clone()).await.unwrap();
    }
    assert_eq!(blobs.size(key).await.unwrap(), None);
    upload.finish().await.unwrap();
    assert!(blobs.get(key).await.unwrap() == chunks.concat());
    blobs.upload(key).await.unwrap().finish().await.unwrap();
    assert_eq!(blobs.size(key).await.unwrap(), Some(0));
}

async fn relocates_twice_alike(blobs: &dyn Blobs, from: &Key, to: &Key) {
    let bodies = ["one", "", "three"];
    let mut moves = Vec::new();
    for (number, body) in bodies.into_iter().enumerate() {
        blobs.put_one(from.join(number), body.into()).await.unwrap();
        moves.push(Move { from: from.join(number), to: to.join(number), size: body.len() as u64 });
    }
    for _ in 0..2 {
        let checksums = blobs.relocate(moves.clone()).await.unwrap();
        assert_eq!(checksums, bodies.map(|body| Checksum::of(body.as_bytes())));
    }
    assert_eq!(blobs.get(&to.join(2)).await.unwrap(), "three");
    let nothing = Move { from: from.join("never"), to: to.join("never"), size: 1 };
    assert!(!blobs.relocate(vec![nothing]).await.unwrap_err().is_transient());
}

async fn lists_in_order_by_pages(blobs: &dyn Blobs, folder: &Key) {
    let names = ["a-1", "a.b", "a/1", "a/2/x", "a0", "b/1"];
    let neighbour = Key::new(folder.area, format!("{folder}2/other"));
    let keys = names.iter().map(|name| folder.join(name)).chain([neighbour]);
    blobs.put(keys.map(|key| (key, "ab".into())).collect()).await.unwrap();
    let mut seen: Vec<Key> = Vec::new();
    for expected in [4, 2] {
        let page = blobs.list(folder, seen.last().map(|key| &*key.path), 4).await.unwrap();
        assert_eq!(page.len(), expected);
        assert!(page.iter().all(|blob| blob.size == 2));
        seen.extend(page.into_iter().map(|blob| blob.key));
    }
    assert_eq!(seen, names.map(|name| folder.join(name)));
    assert_eq!(children(blobs, folder).await, ["a-1", "a.b", "a/", "a0", "b/"]);
    blobs.delete_folder(&folder.join("a")).await.unwrap();
    assert_eq!(blobs.list_all(folder).await.unwrap().len(), 4);
    blobs.delete(vec![folder.join("b/1")]).await.unwrap();
    assert_eq!(children(blobs, folder).await, ["a-1", "a.b", "a0"]);
}

async fn children(blobs: &dyn Blobs, folder: &Key) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    loop {
        let page = blobs.children(folder, names.last().map(String::as_str), 1).await.unwrap();
        if page.is_empty() {
            return names;
        }
        names.extend(page);
    }
}
