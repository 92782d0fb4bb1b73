use std::time::{Duration, SystemTime};

use aws_sdk_dynamodb::Client;
use aws_sdk_dynamodb::types::{
    AttributeDefinition, BillingMode, KeySchemaElement, KeyType, ScalarAttributeType, Select,
};
use chartrier_ports::{Record, RecordKey, Records, RecordsExt, contract};

use super::emulator;
use crate::{Connection, DynamoRecords, unique_token};

async fn fresh_table(connection: &Connection) -> String {
    let name = unique_token();
    let mut request = Client::new(&connection.config).create_table().table_name(&name);
    for (key, kind) in [("pk", KeyType::Hash), ("sk", KeyType::Range)] {
        let text = AttributeDefinition::builder().attribute_type(ScalarAttributeType::S);
        let element = KeySchemaElement::builder().attribute_name(key).key_type(kind);
        request = request
            .attribute_definitions(text.attribute_name(key).build().unwrap())
            .key_schema(element.build().unwrap());
    }
    request.billing_mode(BillingMode::PayPerRequest).send().await.unwrap();
    name
}

#[tokio::test]
async fn dynamodb_meets_the_contract() {
    let Some(connection) = emulator() else { return };
    let records = DynamoRecords::new(&connection, fresh_table(&connection).await);
    contract::records::check(&records).await;
    let overlong = RecordKey::within("a", "b".repeat(1024));
    assert_eq!(records.get(&[overlong, RecordKey::single("")]).await.unwrap(), [None, None]);
}

#[tokio::test]
async fn the_sweep_removes_only_the_chunks_that_no_record_needs() {
    let Some(connection) = emulator() else { return };
    let table = fresh_table(&connection).await;
    let records = DynamoRecords::new(&connection, table.clone());
    let key = RecordKey::within("formats", "all");
    let large = |version| {
        let mut body = vec![0; 400_000];
        fastrand::Rng::with_seed(version).fill(&mut body);
        Record { key: key.clone(), version, body: body.into() }
    };
    records.put(vec![large(0)]).await.unwrap();
    assert!(records.put_if(large(1), Some(0)).await.unwrap());
    assert!(!records.put_if(large(2), Some(0)).await.unwrap());
    assert_eq!(records.sweep().await.unwrap(), 0, "a write may still be under way");

    let later = SystemTime::now() + Duration::from_secs(1);
    assert_eq!(records.sweep_before(later).await.unwrap(), 2);
    assert!(records.list_all("formats").await.unwrap() == [large(1)]);
    records.delete(vec![key.clone()]).await.unwrap();
    assert_eq!(records.sweep_before(later).await.unwrap(), 1);
    let scan = Client::new(&connection.config).scan().table_name(table).select(Select::Count);
    assert_eq!(scan.send().await.unwrap().count, 0);
}
