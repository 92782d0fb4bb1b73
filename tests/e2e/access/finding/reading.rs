//! Previews, thumbnails, and stepping from one unit to the next.

use super::*;

#[tokio::test]
async fn office_files_and_mail_are_shown_as_inert_text() {
    let files = [
        ("Word", samples::docx("quay")),
        ("Mail", samples::mail("cantine", "piscine")),
        ("Cut", samples::docx("cut")[..90].into()),
    ];
    let archive = holding(&files).await;
    let user = reader(&archive).await;
    let objects = async |title| format!("/units/{}/objects", archive.unit_id(title).await);
    let word = page(&archive, &user, &objects("Word").await).await.text();
    assert!(
        word.contains("<h3>Report</h3><p>quay &amp; &lt;b&gt;</p><table><tr><td>Item</td>"),
        "{word}"
    );
    let mail = page(&archive, &user, &objects("Mail").await).await.text();
    for shown in
        ["René &lt;rene@town.example&gt;", "Décision", "<p>Été</p>", "report.docx", "piscine"]
    {
        assert!(mail.contains(shown), "{shown} in {mail}");
    }
    assert!(
        !mail.contains("alert(1)")
            && !mail.contains("tracker")
            && !mail.contains("quoted-printable")
    );
    let attachment = objects("Mail").await + "/BinaryMaster_1/attachment?number=";
    let saved = page(&archive, &user, &format!("{attachment}1")).await;
    assert_eq!(saved.headers["content-disposition"], "attachment; filename*=UTF-8''report.docx");
    assert_eq!(
        chartrier_document::read(&saved.body, 99),
        chartrier_document::read(&samples::docx("piscine"), 99)
    );
    for (number, status) in [("0", 404), ("2", 404), ("x", 400)] {
        assert_eq!(page(&archive, &user, &format!("{attachment}{number}")).await.status, status);
    }
    assert!(
        page(&archive, &user, &objects("Cut").await).await.text().contains("This file is damaged")
    );
}

#[tokio::test]
async fn a_tiff_is_shown_page_by_page_and_has_a_thumbnail() {
    let scan = samples::tiff(&[0, 128, 255]);
    let archive = holding(&[("Scan", scan.clone())]).await;
    extract(&archive, json!({})).await;
    let user = reader(&archive).await;
    let objects = format!("/units/{}/objects", archive.unit_id("Scan").await);
    let second =
        page(&archive, &user, &format!("{objects}?object=BinaryMaster_1&page=2")).await.text();
    assert!(
        ["picture?number=2", "page=1#", "page=3#"].iter().all(|it| second.contains(it)),
        "{second}"
    );
    let picture =
        page(&archive, &user, &format!("{objects}/BinaryMaster_1/picture?number=2")).await;
    assert_eq!(picture.body, chartrier_document::picture(&scan, 1, 400).unwrap());
    let thumbnail = format!("{objects}/BinaryMaster_1/thumbnail");
    assert!(page(&archive, &user, "/search?q=scan").await.text().contains(&thumbnail));
    let small = page(&archive, &user, &thumbnail).await;
    assert_eq!(small.headers["content-type"], "image/jpeg");
    assert_eq!(small.body, chartrier_document::picture(&scan, 0, 160).unwrap());
}

#[tokio::test]
async fn a_reader_steps_through_a_file_or_through_results() {
    let archive =
        holding(&["C quay", "A quay", "B road"].map(|title| (title, b"Text.\n".to_vec()))).await;
    let user = reader(&archive).await;
    let (a, b, c) = (
        archive.unit_id("A quay").await,
        archive.unit_id("B road").await,
        archive.unit_id("C quay").await,
    );
    let in_file = page(&archive, &user, &format!("/units/{b}/objects")).await.text();
    assert!(
        in_file.contains(&format!("{a}/objects\" rel=\"prev\""))
            && in_file.contains(&format!("{c}/objects\" rel=\"next\""))
    );
    let results = page(&archive, &user, "/search?q=quay&sort=title").await.text();
    let carried = results.split_once(&format!("/units/{a}")).unwrap().1.split('"').next().unwrap();
    let first = page(&archive, &user, &format!("/units/{a}{carried}")).await.text();
    assert!(
        first.contains("Result 1 of 2") && first.contains(&format!("{c}{carried}\" rel=\"next\""))
    );
    assert!(!first.contains("rel=\"prev\""));
}
