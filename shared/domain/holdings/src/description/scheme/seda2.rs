//! The built-in scheme of SEDA 2: the fields of `Content`, drawn from the SEDA model.

use std::collections::HashMap;
use std::sync::LazyLock;

use chartrier_finding::Language;
use chartrier_profile::field::{Cardinality, Choice, Field, FieldType, nest};
use chartrier_seda::{Dialect, Element, SedaVersion, UnitPath, unit_paths};

use super::DescriptionScheme;
use crate::description::Row;
use crate::description::values::TRANSLATIONS;
use crate::description::vocabulary::kind_of;

/// One line for each name: the name, then the English and the French, separated by bars.
const LABELS: &str = include_str!("labels.txt");

pub(super) struct Seda2;

impl DescriptionScheme for Seda2 {
    fn fields(&self, language: Language) -> Vec<Field> {
        seda_fields(language).to_vec()
    }

    /// A keyword, or a person, that has nothing but its wording takes one line.
    fn present(&self, rows: &mut Vec<Row>, _language: Language) {
        const WORDINGS: [&str; 6] =
            ["KeywordContent", "FullName", "FirstName", "GivenName", "BirthName", "Corpname"];
        let is_wording = |row: &Row| WORDINGS.iter().any(|name| row.path.ends_with(name));
        for row in rows.iter_mut().filter(|row| row.groups.iter().flatten().all(is_wording)) {
            for group in std::mem::take(&mut row.groups) {
                let words: Vec<String> = group.into_iter().flat_map(|part| part.values).collect();
                row.values.push(words.join(" "));
            }
        }
    }
}

/// The descriptive fields of all the versions of SEDA 2, under their keys in a unit's JSON.
pub(in crate::description) fn seda_fields(language: Language) -> &'static [Field] {
    static ENGLISH: LazyLock<Vec<Field>> = LazyLock::new(|| build(Language::En));
    static FRENCH: LazyLock<Vec<Field>> = LazyLock::new(|| build(Language::Fr));
    language.pick(&ENGLISH, &FRENCH)
}

fn build(language: Language) -> Vec<Field> {
    let is_descriptive = |place: &UnitPath| {
        let path = place.path.as_str();
        !(path.starts_with('#') || path == "ArchiveUnitProfile" || TRANSLATIONS.contains(&path))
    };
    let content = |version| Element::unit(version, Dialect::Vitam).child("Content");
    // These two have all the lists of values, and each version's model takes time to compile.
    let contents = [SedaVersion::V2_3, SedaVersion::V2_2].into_iter().filter_map(content).collect();
    let mut elements: HashMap<String, Vec<Element>> = [(String::new(), contents)].into();
    let fields = unit_paths().into_iter().filter(is_descriptive).map(|place| {
        let parents = elements.get(place.path.rsplit_once('.').unwrap_or_default().0);
        let own: Vec<Element> = parents
            .into_iter()
            .flatten()
            .filter_map(|parent| parent.child(place.seda_name))
            .collect();
        let field = field(&place, own.first().copied(), language);
        elements.insert(place.path, own);
        field
    });
    nest(fields.collect()).unwrap_or_default()
}

fn field(place: &UnitPath, element: Option<Element>, language: Language) -> Field {
    let label = |name: &str| seda_label(name, language).unwrap_or(name).to_owned();
    let values = element.map(Element::enumeration).unwrap_or_default();
    let kind = match place.term_type {
        None => FieldType::Object,
        Some(_) if !values.is_empty() => FieldType::Enum,
        Some(term_type) => kind_of(term_type),
    };
    let mut field = Field::new(&place.path, kind, Cardinality::new(false, place.repeatable));
    field.label = label(if element.is_some() { place.seda_name } else { &field.name });
    // Explanations are looked up slowly, and the deep ones are seldom read.
    let explained = element.filter(|_| place.path.matches('.').count() < 2);
    field.description = explained.and_then(|own| own.explanation(language)).unwrap_or("").into();
    let choice = |value: &&str| Choice { value: (*value).into(), name: label(value) };
    field.choices = values.iter().map(choice).collect();
    field
}

fn labels(language: Language) -> HashMap<&'static str, &'static str> {
    let entry = |line: &'static str| {
        let (name, texts) = line.split_once(" | ")?;
        let (english, french) = texts.split_once(" | ")?;
        Some((name, language.pick(english, french)))
    };
    LABELS.lines().filter_map(entry).collect()
}

/// What an element of SEDA, or one of its listed values, is called.
#[doc(hidden)]
pub fn seda_label(name: &str, language: Language) -> Option<&'static str> {
    static ENGLISH: LazyLock<HashMap<&str, &str>> = LazyLock::new(|| labels(Language::En));
    static FRENCH: LazyLock<HashMap<&str, &str>> = LazyLock::new(|| labels(Language::Fr));
    language.pick(&ENGLISH, &FRENCH).get(name).copied()
}
