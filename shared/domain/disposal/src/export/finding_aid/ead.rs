//! A finding aid as EAD 2002, in its namespace.

use chartrier_finding::Language;
use jiff::civil::Date;

use super::{Component, FindingAid};

const LEVELS: [&str; 10] = [
    "class",
    "collection",
    "file",
    "fonds",
    "item",
    "recordgrp",
    "series",
    "subfonds",
    "subgrp",
    "subseries",
];

/// A description may hold characters that XML cannot.
fn escaped(text: &str) -> String {
    let is_forbidden = |letter: char| {
        letter < ' ' && !"\t\n\r".contains(letter) || matches!(letter, '\u{fffe}' | '\u{ffff}')
    };
    quick_xml::escape::escape(text.replace(is_forbidden, "\u{fffd}")).into_owned()
}

fn element(name: &str, text: &str) -> String {
    format!("<{name}>{}</{name}>", escaped(text))
}

fn list(name: &str, item: &str, texts: &[String]) -> String {
    let items: String = texts.iter().map(|text| element(item, text)).collect();
    if items.is_empty() { items } else { format!("<{name}>{items}</{name}>") }
}

/// EAD takes a year, a month or a day, up to the year 2999.
fn is_normal(date: &str) -> bool {
    let day = match date.len() {
        4 => format!("{date}-01-01"),
        7 => format!("{date}-01"),
        _ => date.into(),
    };
    day.len() == 10 && day.parse::<Date>().is_ok_and(|day| (0..3000).contains(&day.year()))
}

fn unit_date((start, end): &(String, String)) -> String {
    let span = |separator: &str| {
        escaped(&if start == end { start.clone() } else { [&**start, end].join(separator) })
    };
    let normal = if is_normal(start) && is_normal(end) {
        format!(" normal=\"{}\"", span("/"))
    } else {
        String::new()
    };
    format!("<unitdate{normal}>{}</unitdate>", span(" – "))
}

impl Component {
    fn attributes(&self) -> String {
        let level = self.level.as_deref().unwrap_or_default().to_ascii_lowercase();
        format!(
            " id=\"{}\" level=\"{}\"",
            self.id,
            if LEVELS.contains(&&*level) { &level } else { "otherlevel" }
        )
    }

    fn body(&self, repository: &str, language: Language) -> String {
        let closed = self.closed_until.iter().map(|day| {
            format!("{}{day}", language.pick("Closed until ", "Non communicable jusqu'au "))
        });
        [
            "<did>".into(),
            self.reference_code.iter().map(|code| element("unitid", code)).collect(),
            element("unittitle", &self.title),
            self.dates.iter().map(unit_date).collect(),
            list("origination", "corpname", self.producer.as_slice()),
            format!("{repository}</did>"),
            list("scopecontent", "p", &self.description),
            list("accessrestrict", "p", &Vec::from_iter(closed)),
            list("controlaccess", "subject", &self.keywords),
        ]
        .concat()
    }
}

impl FindingAid {
    /// A single top unit is the `archdesc`. Several go under one that bears the title.
    pub fn to_ead(&self, language: Language) -> String {
        let (title, repository) =
            (&self.title, list("repository", "corpname", self.repository.as_slice()));
        let mut xml = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<ead xmlns=\"urn:isbn:1-931666-22-9\">\n\
             <eadheader>{}<filedesc><titlestmt>{}</titlestmt></filedesc></eadheader>\n",
            element("eadid", &self.identifier),
            element("titleproper", title),
        );
        let (below, top_depth) = match self
            .components
            .split_first()
            .filter(|(_, rest)| rest.iter().all(|it| it.depth > 0))
        {
            Some((top, rest)) => {
                xml +=
                    &format!("<archdesc{}>{}", top.attributes(), top.body(&repository, language));
                (rest, 1)
            }
            None => {
                xml += &format!(
                    "<archdesc level=\"collection\"><did>{}{repository}</did>",
                    element("unittitle", title)
                );
                (&self.components[..], 0)
            }
        };
        if !below.is_empty() {
            xml += "\n<dsc>";
            let next_depths = below.iter().skip(1).map(|next| next.depth).chain([top_depth]);
            for (component, next_depth) in below.iter().zip(next_depths) {
                let closing = "</c>".repeat((component.depth + 1).saturating_sub(next_depth));
                xml += &format!(
                    "\n<c{}>{}{closing}",
                    component.attributes(),
                    component.body("", language)
                );
            }
            xml += "\n</dsc>";
        }
        xml + "</archdesc>\n</ead>\n"
    }
}
