//! The forms in which a message and its files arrive.

use axum::body::Body;

use super::super::{archived, master};
use super::*;

fn tar_gz() -> Vec<u8> {
    let sip = Sip { manifest: String::new(), files: files_in("") };
    archived(&sip, "tar", &["-cz", "deed.txt", "annexes", "receipt.txt"], |_| {})
}

#[tokio::test]
async fn the_message_has_any_name_and_its_files_lie_beside_it_or_in_a_container() {
    let (archive, message) = (prepared().await, message_1_0());
    let nested = |name: &str, bytes| beside("bordereau.xml", &message, vec![(name.into(), bytes)]);
    for package in [
        beside("manifest.xml", &message, files_in("")),
        beside("sale-1/Sale-1.XML", &message, files_in("sale-1/")),
        beside("message.xml", &message, files_in("files/")),
        nested("attachments", tar_gz()),
        nested("sale.zip", Sip::zip_of(&files_in("sale/"))),
    ] {
        assert_eq!(ingest(&archive, package).await.problems(), [""; 0]);
    }
    assert_eq!(archive.groups().await.len(), 5 * FILES.len());
    let mut extra = files_in("");
    extra.push(("forgotten.txt".into(), b"Not declared.".into()));
    for (package, told) in [
        (nested("sale.zip", Sip::zip_of(&extra)), "forgotten.txt"),
        (nested("sale.tgz", tar_gz()[..60].into()), ">101<"),
    ] {
        let refused = ingest(&archive, package).await;
        assert!(refused.outcome() == "KO" && refused.reply.contains(told), "{}", refused.reply);
    }
}

#[tokio::test]
async fn a_document_may_be_a_zip_or_inline_and_may_have_related_data() {
    let (archive, whole) = (prepared().await, message_1_0());
    let documents = "<Document><Attachment filename=\"deeds.zip\"/><RelatedData>\
        <Data filename=\"seal.txt\">U2Vh\nbGVkLg==</Data><Relation>signs</Relation></RelatedData></Document>";
    let start = &whole[..whole.find("<ArchiveObject>").unwrap()];
    let (message, zip) =
        (format!("{start}{documents}</Archive></ArchiveTransfer>"), Sip::zip_of(&files_in("")));
    ingest(&archive, beside("a.xml", &message, vec![("deeds.zip".into(), zip.clone())]))
        .await
        .accepted();
    assert_eq!(master(&archive, "Sale").await, zip);
    assert_eq!(master(&archive, "seal.txt").await, b"Sealed.");
}

#[tokio::test]
async fn a_multipart_body_is_read_however_it_is_cut() {
    let (archive, message) = (prepared().await, message_0_2());
    let part = |disposition: &str, bytes: &[u8]| {
        let head = format!("--cut\r\nContent-Disposition: form-data; {disposition}\r\n\r\n");
        [head.as_bytes(), bytes, b"\r\n"].concat()
    };
    let body = [
        part("name=\"send_chunked_attachments\"", b"--cu"),
        part("name=\"attachments\"; filename=\"/tmp/a;b.tar.gz\"", &tar_gz()),
        part("name=seda_message", message.as_bytes()),
        b"--cut--\r\n".into(),
    ]
    .concat();
    let mut random = fastrand::Rng::with_seed(18);
    let mut post = async |bytes: &[u8], longest: usize| {
        let (mut chunks, mut rest) = (Vec::new(), bytes);
        while !rest.is_empty() {
            let chunk = rest.split_off(..random.usize(1..=longest).min(rest.len())).unwrap();
            chunks.push(std::io::Result::Ok(chunk.to_vec()));
        }
        let request = archive.request("POST", "/ingest-external/v1/ingests");
        let request = request.header("Content-Type", "multipart/form-data; boundary=\"cut\"");
        archive.send(request, Body::from_stream(futures_util::stream::iter(chunks))).await
    };
    for longest in [1, 20, 100_000] {
        let ingested = archive.ingested(&post(&body, longest).await.operation()).await.accepted();
        assert_eq!(stored_message(&archive, &ingested.operation).await, message);
    }
    let endless = [b"--cut\r\n".as_slice(), &[b'x'; 20_000]].concat();
    for bad in [&body[..body.len() - 8], &part("name=a; filename=\"../a\"", b""), &endless] {
        assert_eq!(post(bad, 500).await.status, 400);
    }
}
