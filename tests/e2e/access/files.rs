//! Stories 475 and 479: from a unit to its group, and from the group to a file.

use serde_json::json;
use sha2::{Digest, Sha512};

use super::{ACCESS, assert_refused, everything, persistent_identifier};
use crate::support::{Answer, Sip, TestArchive, files_under, unit_with};

fn map() -> Sip {
    let content = format!("<Title>Map</Title>{}", persistent_identifier("ark:/99999/map"));
    let objects: [(_, _, &[u8]); 2] =
        [("master", "BinaryMaster_1", b"0123456789"), ("small", "Thumbnail_1", b"thumb")];
    Sip::of_units(&unit_with("map", "", &content, &Sip::uses("g")))
        .with_group("g", &objects)
        .replace(
            "<Uri>Content/small",
            &format!("{}<Uri>Content/small", persistent_identifier("ark:/99999/map/small")),
        )
        .replace("seda:v2.2", "seda:v2.3")
        .replace(">master.txt<", ">../cartes/Été &quot;1900&quot;.txt<")
}

async fn archive_with_map() -> TestArchive {
    let archive = TestArchive::new().await;
    archive.ingest(&map()).await.accepted();
    archive
}

async fn fetch(archive: &TestArchive, headers: &[(&str, &str)]) -> Answer {
    let request =
        archive.request("GET", &format!("{ACCESS}/units/{}/objects", archive.unit_id("Map").await));
    let request =
        headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
    archive.send(request.header("Accept", "application/octet-stream"), "").await
}

#[tokio::test]
async fn a_file_is_chosen_by_usage_and_version() {
    let archive = archive_with_map().await;
    let master = fetch(&archive, &[]).await;
    assert_eq!(master.text(), "0123456789");
    assert_eq!(master.headers["X-Sha512"], hex::encode(Sha512::digest("0123456789")));
    assert_eq!(
        master.headers["Content-Disposition"],
        "attachment; filename*=UTF-8''%C3%89t%C3%A9%20%221900%22.txt"
    );
    assert_eq!(
        fetch(&archive, &[("X-Qualifier", "Thumbnail"), ("X-Version", "1")]).await.text(),
        "thumb"
    );
    assert_refused(&fetch(&archive, &[("X-Version", "2")]).await, 404, "OBJECT_NOT_FOUND");
    assert_refused(&fetch(&archive, &[("X-Version", "last")]).await, 400, "VERSION_UNREADABLE");
    assert_refused(&fetch(&archive, &[("X-Qualifier", "Poster")]).await, 400, "USAGE_UNKNOWN");
}

#[tokio::test]
async fn ranges_follow_http() {
    let archive = archive_with_map().await;
    for (range, status, content_range, body) in [
        ("bytes=2-4", 206, "bytes 2-4/10", "234"),
        ("bytes=7-", 206, "bytes 7-9/10", "789"),
        ("bytes=-2", 206, "bytes 8-9/10", "89"),
        ("bytes=-99", 206, "bytes 0-9/10", "0123456789"),
        ("bytes=9-18446744073709551615", 206, "bytes 9-9/10", "9"),
        ("bytes=10-", 416, "bytes */10", "RANGE_OUTSIDE"),
        ("bytes=-0", 416, "bytes */10", "RANGE_OUTSIDE"),
        ("bytes=5-2", 200, "", "0123456789"),
        ("bytes=0-1,4-5", 200, "", "0123456789"),
        ("lines=1-2", 200, "", "0123456789"),
    ] {
        let answer = fetch(&archive, &[("Range", range)]).await;
        let given = answer.headers.get("Content-Range").map_or("", |value| value.to_str().unwrap());
        let text = if status == 416 {
            answer.json()["code"].as_str().unwrap().into()
        } else {
            answer.text()
        };
        assert_eq!((answer.status, given, text.as_str()), (status, content_range, body), "{range}");
    }
}

#[tokio::test]
async fn persistent_identifiers_lead_to_one_unit_or_object() {
    let archive = archive_with_map().await;
    let unit = archive.read("units/byunitspersistentidentifier/ark:/99999/map").await;
    assert_eq!(unit["Title"], "Map");
    let by_object = "objects/byobjectspersistentidentifier/ark:/99999/map/small";
    assert_eq!(archive.read(by_object).await["#id"], unit["#object"]);
    assert_eq!(archive.download(&format!("{ACCESS}/{by_object}")).await.text(), "thumb");
    let by_unit = format!("{ACCESS}/objects/byunitspersistentidentifier/ark%3A%2F99999%2Fmap");
    assert_eq!(
        archive.download(&format!("{by_unit}?qualifier=Thumbnail&version=1")).await.text(),
        "thumb"
    );
    assert_refused(&archive.download(&format!("{by_unit}s")).await, 404, "IDENTIFIER_NOT_FOUND");
    archive.ingest(&map()).await.accepted();
    assert_refused(&archive.download(&by_unit).await, 409, "IDENTIFIER_SHARED");
}

#[tokio::test]
async fn a_lost_file_is_a_fault_and_not_an_empty_download() {
    let archive = archive_with_map().await;
    let objects = archive.path("store/tenants/0/objects");
    files_under(&objects).iter().for_each(|file| std::fs::remove_file(objects.join(file)).unwrap());
    assert_refused(&fetch(&archive, &[]).await, 500, "SERVICE_FAULT");
    let group =
        archive.call("GET", &format!("{ACCESS}/objects"), everything()).await.results().remove(0);
    assert_eq!(group["#nbobjects"], json!(2));
}

#[tokio::test]
async fn a_modification_date_is_shown_without_an_empty_fraction() {
    let archive = TestArchive::new().await;
    for (written, shown) in
        [("35.0000", "35"), ("35.000+02:00", "35+02:00"), ("35.050Z", "35.050Z")]
    {
        let date = format!("</Filename><LastModified>2021-05-14T16:02:{written}</LastModified>");
        archive.ingest(&map().replace("</Filename>", &date)).await.accepted();
        let group = archive.groups().await.pop().unwrap();
        assert_eq!(group["FileInfo"]["LastModified"], format!("2021-05-14T16:02:{shown}"));
    }
}
