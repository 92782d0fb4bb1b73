//! What an elimination leaves of a message and its reply.

use super::*;
use crate::support::files_under;

async fn eliminate(archive: &TestArchive, titles: &[&str]) {
    let mut ids = Vec::new();
    for title in titles {
        ids.push(archive.unit_id(title).await);
    }
    let query = json!({"$query": [{"$in": {"#id": ids}}]});
    let request = json!({"date": "2020-01-01", "dslRequest": query, "redactManifests": true});
    let answer = archive.call("POST", "/access-external/v1/elimination/action", request).await;
    assert!(answer.status < 300, "{}", answer.text());
    archive.idle().await;
}

#[tokio::test]
async fn destroyed_descriptions_leave_the_message_and_the_reply() {
    for message in [message_1_0(), message_0_2()] {
        let archive = prepared().await;
        let message = message.replace("conserver", "detruire");
        let operation = ingest(&archive, package(&message)).await.accepted().operation;
        let steps: [(&[&str], &[&str], &str); 3] = [
            (&["plan é.txt"], &["plan é", "Survey"], "price.txt"),
            (&["Receipt"], &["Receipt", "receipt.txt", "Stamped"], "price.txt"),
            (&["Annexes", "price.txt"], &["Annexes", "annexes/", "Estimate"], "deed.txt"),
        ];
        for (titles, gone, kept) in steps {
            eliminate(&archive, titles).await;
            let (stored, reply) = (
                stored_message(&archive, &operation).await,
                archive.ingested(&operation).await.reply,
            );
            assert!(
                stored.contains(kept) && stored.contains("harbour") && reply.contains(kept),
                "{stored}{reply}"
            );
            for file in
                files_under(&archive.path("")).iter().filter(|file| file.contains(&operation))
            {
                let text = String::from_utf8_lossy(&std::fs::read(archive.path(file)).unwrap())
                    .into_owned();
                assert!(gone.iter().all(|word| !text.contains(word)), "{file}: {text}");
            }
        }
        assert_eq!(archive.units().await.len(), 1);
    }
}
