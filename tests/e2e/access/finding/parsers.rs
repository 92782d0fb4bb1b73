//! What is read from each format, and that no damage makes a reader panic.

use chartrier_document::{Block, Unreadable, picture, read};

use super::samples::*;

fn text(bytes: &[u8]) -> String {
    read(bytes, 1 << 20).unwrap().text()
}

#[test]
fn a_pdf_gets_its_spaces_and_lines_from_where_glyphs_are_drawn() {
    let content = "BT /F 10 Tf 12 TL 50 700 Td [(d\\351li)30(b)-20(\\351r\\351)-300(\\001n)]TJ \
        (la rivi-)' (\\002re)' /C 10 Tf 0 -40 Td <00110015> Tj 10 0 Td <00010009> Tj ET \
        q 1 0 0 1 0 99 cm /X Do Q";
    let file =
        pdf_with(content, "BT /F 10 Tf 0 1 -1 0 9 9 Tm [(sur le)-400(c\\364t\\351)]TJ ET", "");
    assert_eq!(text(&file), "délibéré fin\nla rivière\nquai\nsur le côté\n");
    assert_eq!(text(&pdf_with("/X Do", "/X Do", "")), "", "a form that draws itself");
}

#[test]
fn office_files_keep_their_headings_and_tables() {
    let blocks = |bytes: Vec<u8>| read(&bytes, 1000).unwrap().blocks;
    let table = Block::Table(vec![vec!["Item".into(), "12".into()]]);
    let paragraph = Block::Paragraph("quay & <b>".into());
    assert_eq!(blocks(docx("quay")), [Block::Heading("Report".into()), paragraph, table]);
    assert_eq!(text(&xlsx("Tar")), "Costs\nTar\t\t2012-03-12\n0.3\n");
    assert_eq!(text(&pptx("Close")), "Opening\nClose\n");
    assert_eq!(text(&odt("time")), "Notice\nOn time\n");
    let sheet = "<spreadsheet><table name='S'><table-row><table-cell number-columns-repeated='2'><p>a</p>\
        </table-cell><table-cell number-columns-repeated='99999999'/></table-row></table></spreadsheet>";
    assert_eq!(text(&open_document(sheet, "")), "S\na\ta\n");
}

#[test]
fn what_cannot_be_read_says_why_and_long_text_is_cut() {
    let why = |bytes: &[u8]| read(bytes, 1000).unwrap_err();
    assert_eq!(why(&encrypted_pdf()), Unreadable::Encrypted);
    assert_eq!(why(&open_document("?", "<encryption-data/>")), Unreadable::Encrypted);
    assert_eq!(why(&docx("cut")[..90]), Unreadable::Damaged);
    assert_eq!(why(b"\0\x01\x02"), Unreadable::Unsupported);
    let long = read("été ".repeat(100).as_bytes(), 12).unwrap();
    assert_eq!((long.text().as_str(), long.is_cut), ("été été\n", true));
}

#[test]
fn a_page_becomes_a_jpeg_that_can_be_reduced_in_turn() {
    let pages = [0, 1].map(|page| picture(&tiff(&[0, 255]), page, 200).unwrap());
    assert_eq!(pages[1], picture(&tiff(&[255]), 0, 200).unwrap());
    assert_ne!(pages[0], pages[1]);
    assert_eq!(picture(&pages[1], 0, 100), picture(&tiff(&[255]), 0, 100));
    assert_eq!(picture(&tiff(&[0]), 1, 200), Err(Unreadable::NoSuchPart));
}

#[test]
fn damage_never_makes_a_reader_panic_or_overrun_its_budget() {
    let mut random = fastrand::Rng::with_seed(19);
    for file in all().into_iter().map(|sample| sample.2).chain([tiff(&[9])]) {
        for _ in 0..150 {
            let mut damaged = file.clone();
            for _ in 0..random.usize(1..4) {
                damaged[random.usize(..file.len())] = random.choice(*b"<>/&;([9 \xe9\0").unwrap();
            }
            damaged.truncate(random.usize(..file.len() * 4));
            let size = read(&damaged, 30).map_or(0, |document| document.text().len());
            assert!(size < 300, "{}", String::from_utf8_lossy(&damaged));
        }
    }
}
