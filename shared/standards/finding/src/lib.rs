//! Describes what is wrong with an input: a code, a place, a cause and a remedy.
//!
//! Each crate keeps its section of the catalogue in a `messages` module, written with
//! [`catalogue!`]. A finding carries both languages, so a stored one needs no catalogue to be read.
//!
//! # Example
//!
//! ```
//! use chartrier_finding::{Language, catalogue};
//!
//! catalogue! {
//!     unknown_agency(agency) {
//!         en: "The agency {agency} is unknown.", "Import it first.",
//!         fr: "Le service {agency} est inconnu.", "Importez-le d'abord.",
//!     }
//! }
//!
//! let finding = unknown_agency("PORT").in_file("manifest.xml").at_line(12);
//! assert_eq!(finding.code, "UNKNOWN_AGENCY");
//! assert_eq!(
//!     finding.render(Language::En),
//!     "manifest.xml:12: The agency PORT is unknown. Import it first."
//! );
//! ```

mod place;

use std::fmt;

use serde::{Deserialize, Serialize};

pub use place::Place;

/// A language that messages are written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Language {
    #[default]
    En,
    Fr,
}

impl Language {
    /// The language of a tag or locale such as `fr-FR` or `fr_FR.UTF-8`; English for any other.
    pub fn from_tag(tag: &str) -> Self {
        match tag.trim().get(..2) {
            Some(prefix) if prefix.eq_ignore_ascii_case("fr") => Self::Fr,
            _ => Self::En,
        }
    }

    pub fn tag(self) -> &'static str {
        self.pick("en", "fr")
    }

    pub fn pick<T>(self, english: T, french: T) -> T {
        match self {
            Self::En => english,
            Self::Fr => french,
        }
    }
}

/// One sentence in both languages.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Text {
    pub en: String,
    pub fr: String,
}

impl Text {
    pub fn new(english: impl Into<String>, french: impl Into<String>) -> Self {
        Self { en: english.into(), fr: french.into() }
    }

    pub fn get(&self, language: Language) -> &str {
        language.pick(&self.en, &self.fr)
    }
}

/// The content of a [`Finding`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FindingParts {
    /// The catalogue entry's name in upper case.
    pub code: String,
    #[serde(default)]
    pub place: Place,
    pub cause: Text,
    pub remedy: Text,
}

/// A fault of an input. Boxed, as it travels in the error arm of hot functions.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Finding(Box<FindingParts>);

impl Finding {
    #[doc(hidden)]
    pub fn from_catalogue(name: &str, cause: Text, remedy: Text) -> Self {
        let code = name.to_ascii_uppercase();
        Self(Box::new(FindingParts { code, place: Place::default(), cause, remedy }))
    }

    #[must_use]
    pub fn in_file(mut self, file: impl Into<String>) -> Self {
        self.0.place.file = Some(file.into());
        self
    }

    /// Sets the line, or the row of a table, counted from 1.
    #[must_use]
    pub fn at_line(mut self, line: u64) -> Self {
        self.0.place.line = Some(line);
        self
    }

    /// Sets the element, column or JSON path at fault.
    #[must_use]
    pub fn at_field(mut self, field: impl Into<String>) -> Self {
        self.0.place.field = Some(field.into());
        self
    }

    /// The place, the cause and the remedy on one line.
    pub fn render(&self, language: Language) -> String {
        let (cause, remedy) = (self.cause.get(language), self.remedy.get(language));
        match self.place.to_string() {
            place if place.is_empty() => format!("{cause} {remedy}"),
            place => format!("{place}: {cause} {remedy}"),
        }
    }
}

impl std::ops::Deref for Finding {
    type Target = FindingParts;

    fn deref(&self) -> &FindingParts {
        &self.0
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.render(Language::En))
    }
}

impl std::error::Error for Finding {}

/// The most characters of one input value that a message quotes.
const QUOTED_CHARACTERS: usize = 600;

/// A value as a message quotes it: truncated, and without control characters.
#[doc(hidden)]
pub fn quote(value: &dyn fmt::Display) -> String {
    let text = value.to_string();
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut quoted: String = characters.by_ref().take(QUOTED_CHARACTERS).collect();
    if characters.next().is_some() {
        quoted.push('…');
    }
    quoted
}

/// Declares catalogue entries: for each, a function that returns its [`Finding`].
/// The functions are private to their crate, unless the list starts with `pub:`.
///
/// ```text
/// catalogue! {
///     unknown_agency(agency) {
///         en: "The agency {agency} is unknown.", "Import it first.",
///         fr: "Le service {agency} est inconnu.", "Importez-le d'abord.",
///     }
/// }
/// ```
#[macro_export]
macro_rules! catalogue {
    (pub: $($entries:tt)*) => { $crate::catalogue! { @visible(pub) $($entries)* } };
    (@visible($visibility:vis) $($name:ident($($argument:ident),* $(,)?) {
        en: $cause_en:literal, $remedy_en:literal,
        fr: $cause_fr:literal, $remedy_fr:literal $(,)?
    })*) => {$(
        $visibility fn $name($($argument: impl ::std::fmt::Display),*) -> $crate::Finding {
            $(let $argument = $crate::quote(&$argument);)*
            $crate::Finding::from_catalogue(
                stringify!($name),
                $crate::Text::new(format!($cause_en), format!($cause_fr)),
                $crate::Text::new(format!($remedy_en), format!($remedy_fr)),
            )
        }
    )*};
    ($($entries:tt)*) => { $crate::catalogue! { @visible(pub(crate)) $($entries)* } };
}

#[cfg(test)]
mod tests {
    use super::*;

    catalogue! {
        wrong_colour(colour) {
            en: "{colour} is not a colour.", "Write red.",
            fr: "{colour} n'est pas une couleur.", "Écrivez rouge.",
        }
    }

    #[test]
    fn a_finding_names_its_place_in_both_languages() {
        let finding = wrong_colour("loud").in_file("a.xml").at_line(3).at_field("Ink");
        assert_eq!(finding.code, "WRONG_COLOUR");
        assert_eq!(finding.to_string(), "a.xml:3: Ink: loud is not a colour. Write red.");
        assert_eq!(
            finding.render(Language::from_tag("fr_FR.UTF-8")),
            "a.xml:3: Ink: loud n'est pas une couleur. Écrivez rouge."
        );
    }

    #[test]
    fn quoted_input_is_short_and_has_no_control_characters() {
        let finding = wrong_colour(format!("\u{1b}[2J{}", "é".repeat(5000)));
        assert!(finding.cause.en.starts_with(" [2Jéé"));
        assert!(finding.cause.en.chars().count() < 700);
    }
}
