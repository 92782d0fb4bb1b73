//! Small files of each format, written by hand.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::support::Sip;

fn zip(parts: &[(&str, &str)]) -> Vec<u8> {
    Sip::zip_of(&Vec::from_iter(
        parts.iter().map(|(name, text)| ((*name).into(), text.as_bytes().into())),
    ))
}

/// One page that runs `content`, with the simple font `F`, the composite font `C` and the form `X`.
pub(super) fn pdf_with(content: &str, form: &str, trailer: &str) -> Vec<u8> {
    let stream = |more: &str, data: &str| {
        format!("<<{more}/Length {}>>\nstream\n{data}\nendstream", data.len())
    };
    let unicode = "begincmap 1 begincodespacerange <0000> <ffff> endcodespacerange \
        1 beginbfrange <0001> <001a> <0061> endbfrange endcmap";
    let objects = [
        "<</Type/Catalog/Pages 2 0 R>>".into(),
        "<</Type/Pages/Kids[3 0 R]/Count 1>>".into(),
        "<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Contents 4 0 R\
         /Resources<</Font<</F 5 0 R/C 6 0 R>>/XObject<</X 8 0 R>>>>>>".into(),
        stream("", content),
        "<</Type/Font/Subtype/Type1/BaseFont/Helvetica\
         /Encoding<</BaseEncoding/WinAnsiEncoding/Differences[1/fi/egrave]>>>>".into(),
        "<</Type/Font/Subtype/Type0/Encoding/Identity-H/ToUnicode 7 0 R/DescendantFonts[<</DW 500>>]>>".into(),
        stream("", unicode),
        stream("/Subtype/Form/BBox[0 0 9 9]", form),
    ];
    let (mut file, mut table) =
        ("%PDF-1.4\n".to_owned(), "xref\n0 9\n0000000000 65535 f \n".to_owned());
    for (number, object) in (1..).zip(objects) {
        table += &format!("{:010} 00000 n \n", file.len());
        file += &format!("{number} 0 obj\n{object}\nendobj\n");
    }
    format!(
        "{file}{table}trailer\n<</Size 9/Root 1 0 R{trailer}>>\nstartxref\n{}\n%%EOF\n",
        file.len()
    )
    .into()
}

pub(crate) fn pdf(text: &str) -> Vec<u8> {
    pdf_with(&format!("BT /F 12 Tf 50 700 Td ({text}) Tj ET"), "", "")
}

pub(super) fn encrypted_pdf() -> Vec<u8> {
    let key = "ab".repeat(32);
    pdf_with(
        "",
        "",
        &format!("/ID[<01><01>]/Encrypt<</Filter/Standard/V 1/R 2/P -4/O<{key}>/U<{key}>>>"),
    )
}

pub(crate) fn docx(word: &str) -> Vec<u8> {
    let (start, end) = word.split_at(2);
    let cell = |text| format!("<w:tc><w:p><w:r><w:t>{text}</w:t></w:r></w:p></w:tc>");
    let body = format!(
        "<w:document xmlns:w='w'><w:p><w:pPr><w:pStyle w:val='Titre1'/></w:pPr><w:r><w:t>Report</w:t></w:r></w:p>\
         <w:p><w:r><w:t>{start}</w:t></w:r><w:r><w:t>{end} &amp; &lt;b&gt;</w:t><w:delText>struck</w:delText></w:r></w:p>\
         <w:tbl><w:tr>{}{}</w:tr></w:tbl></w:document>",
        cell("Item"),
        cell("12")
    );
    zip(&[("[Content_Types].xml", "<Types/>"), ("word/document.xml", &body)])
}

pub(super) fn pptx(word: &str) -> Vec<u8> {
    let slide = |text: &str| {
        format!("<p:sld xmlns:p='p' xmlns:a='a'><a:p><a:r><a:t>{text}</a:t></a:r></a:p></p:sld>")
    };
    zip(&[
        ("[Content_Types].xml", "<Types/>"),
        ("ppt/slides/slide10.xml", &slide(word)),
        ("ppt/slides/slide2.xml", &slide("Opening")),
    ])
}

pub(super) fn xlsx(word: &str) -> Vec<u8> {
    let links = |kind: &str, target: &str| {
        let kind =
            format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(
            "<Relationships><Relationship Id='r1' Type='{kind}' Target='{target}'/></Relationships>"
        )
    };
    let cells = "<row r='1'><c r='A1' t='s'><v>0</v></c><c r='C1' s='1'><v>40980</v></c></row>\
        <row r='2'><c r='A2'><v>0.30000000000000004</v></c></row>";
    zip(&[
        ("[Content_Types].xml", "<Types/>"),
        ("_rels/.rels", &links("officeDocument", "xl/workbook.xml")),
        (
            "xl/workbook.xml",
            "<workbook xmlns:r='r'><sheets><sheet name='Costs' sheetId='1' r:id='r1'/></sheets></workbook>",
        ),
        ("xl/_rels/workbook.xml.rels", &links("worksheet", "worksheets/sheet1.xml")),
        ("xl/sharedStrings.xml", &format!("<sst><si><t>{word}</t></si></sst>")),
        (
            "xl/styles.xml",
            "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='14'/></cellXfs></styleSheet>",
        ),
        (
            "xl/worksheets/sheet1.xml",
            &format!("<worksheet><sheetData>{cells}</sheetData></worksheet>"),
        ),
    ])
}

pub(super) fn open_document(body: &str, manifest: &str) -> Vec<u8> {
    zip(&[("META-INF/manifest.xml", &format!("<m>{manifest}</m>")), ("content.xml", body)])
}

pub(super) fn odt(word: &str) -> Vec<u8> {
    open_document(
        &format!("<o:text><t:h>Notice</t:h><t:p>On<t:s/><t:span>{word}</t:span></t:p></o:text>"),
        "",
    )
}

/// Its HTML body has a script and a remote image, and it carries a Word file.
pub(super) fn mail(word: &str, attached: &str) -> Vec<u8> {
    format!(
        "From: =?iso-8859-1?q?Ren=E9?= <rene@town.example>\r\nTo: port@town.example\r\n\
         Date: Mon, 12 Mar 2012 10:30:00 +0100\r\nSubject: =?utf-8?q?D=C3=A9cision?=\r\n\
         MIME-Version: 1.0\r\nContent-Type: multipart/mixed; boundary=b\r\n\r\n\
         --b\r\nContent-Type: text/html; charset=iso-8859-1\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n\
         <script>alert(1)</script><img src=3D'http://tracker.example/p'><div>=C9t&eacute;</div><div>{word}</div>\r\n\
         --b\r\nContent-Type: application/octet-stream\r\nContent-Transfer-Encoding: base64\r\n\
         Content-Disposition: attachment; filename=\"../report.docx\"\r\n\r\n{}\r\n--b--\r\n",
        STANDARD.encode(docx(attached))
    )
    .into()
}

/// A page of 400 by 8 pixels for each of these shades of grey.
pub(crate) fn tiff(shades: &[u8]) -> Vec<u8> {
    const PIXELS: u32 = 400 * 8;
    let mut file = b"II*\0".to_vec();
    for shade in shades {
        let start = file.len() as u32 + 4;
        file.extend((start + PIXELS).to_le_bytes());
        file.extend([*shade; PIXELS as usize]);
        let tags = [
            (256, 400),
            (257, 8),
            (258, 8),
            (259, 1),
            (262, 1),
            (273, start),
            (278, 8),
            (279, PIXELS),
        ];
        file.extend((tags.len() as u16).to_le_bytes());
        for (tag, value) in tags {
            let kind = if matches!(tag, 258 | 259 | 262) { 3 } else { 4 };
            file.extend([tag | kind << 16, 1, value].into_iter().flat_map(u32::to_le_bytes));
        }
    }
    file.extend([0; 4]);
    file
}

/// A file of each format that has text, with the one word that only it holds.
pub(super) fn all() -> Vec<(&'static str, &'static str, Vec<u8>)> {
    let utf_16 = "\u{feff}Un phare".encode_utf16().flat_map(u16::to_le_bytes).collect();
    vec![
        ("PDF", "dragage", pdf("Le dragage du port")),
        ("Word", "passerelle", docx("passerelle")),
        ("Excel", "goudron", xlsx("goudron")),
        ("PowerPoint", "lampadaire", pptx("lampadaire")),
        ("OpenDocument", "fontaine", odt("fontaine")),
        ("Mail", "cantine", mail("cantine", "piscine")),
        (
            "HTML",
            "marché",
            b"<html><style>p{}</style><td>Un</td><td>mar<b>ch&eacute;</b></td>".into(),
        ),
        (
            "XML",
            "écluse",
            b"<?xml version='1.0' encoding='ISO-8859-1'?><a><b>Une</b><c>\xe9cluse</c></a>".into(),
        ),
        ("Latin", "cimetière", b"Le cimeti\xe8re\n".into()),
        ("Wide", "phare", utf_16),
    ]
}
