//! The contract of [`Records`].

use crate::{OperationId, Record, RecordKey, Records, RecordsExt};

pub async fn check(records: &dyn Records) {
    let name = format!("contract/{}", OperationId::generate());
    writes_on_condition(records, RecordKey::single(format!("{name}/if"))).await;
    keeps_large_records(records, RecordKey::single(format!("{name}/large"))).await;
    handles_many_at_once(records, &format!("{name}/many")).await;
    records.sync().await.unwrap();
}

fn record(key: &RecordKey, version: u64, text: &str) -> Record {
    Record { key: key.clone(), version, body: format!("\"{text}\"").into() }
}

async fn writes_on_condition(records: &dyn Records, key: RecordKey) {
    assert!(!records.put_if(record(&key, 1, "early"), Some(0)).await.unwrap());
    assert!(records.put_if(record(&key, 0, "first"), None).await.unwrap());
    assert!(!records.put_if(record(&key, 0, "again"), None).await.unwrap());
    let (one, two) = tokio::join!(
        records.put_if(record(&key, 1, "one"), Some(0)),
        records.put_if(record(&key, 1, "two"), Some(0))
    );
    let (one, two) = (one.unwrap(), two.unwrap());
    assert_ne!(one, two);
    let winner = record(&key, 1, if one { "one" } else { "two" });
    assert_eq!(records.get_one(&key).await.unwrap(), Some(winner));
    records.delete(vec![key.clone()]).await.unwrap();
    records.delete(vec![key.clone()]).await.unwrap();
    assert_eq!(records.get_one(&key).await.unwrap(), None);
}

async fn keeps_large_records(records: &dyn Records, key: RecordKey) {
    let mut random = fastrand::Rng::with_seed(1);
    for (version, length) in [(0, 1_500_000), (1, 900_000), (2, 10)] {
        let noise: String = (0..length).map(|_| random.alphanumeric()).collect();
        let large = record(&key, version, &noise);
        assert!(records.put_if(large.clone(), version.checked_sub(1)).await.unwrap());
        assert!(!records.put_if(record(&key, 9, &noise[1..]), Some(8)).await.unwrap());
        assert!(records.get_one(&key).await.unwrap() == Some(large));
    }
    records.delete(vec![key]).await.unwrap();
}

async fn handles_many_at_once(records: &dyn Records, partition: &str) {
    let keys: Vec<_> = (0..260).map(|n| RecordKey::within(partition, format!("{n:03}"))).collect();
    let filler = "x".repeat(5000);
    let written: Vec<_> = keys.iter().map(|key| record(key, 3, &filler)).collect();
    records.put(written.iter().rev().cloned().collect()).await.unwrap();

    let mut asked = keys.clone();
    asked.extend([RecordKey::within(partition, "none"), keys[7].clone()]);
    let expected = written.iter().cloned().map(Some).chain([None, Some(written[7].clone())]);
    assert!(records.get(&asked).await.unwrap().into_iter().eq(expected));
    assert!(records.list_all(partition).await.unwrap() == written);
    assert!(records.list(partition, Some("009"), 240).await.unwrap() == written[10..250]);

    let (mut from, mut scanned) = (None, 0);
    loop {
        let page = records.scan(from).await.unwrap();
        scanned += page.records.iter().filter(|found| found.key.partition == partition).count();
        from = page.next;
        if from.is_none() {
            break;
        }
    }
    assert_eq!(scanned, written.len());
    records.delete(keys).await.unwrap();
    assert_eq!(records.list_all(partition).await.unwrap(), []);
}
