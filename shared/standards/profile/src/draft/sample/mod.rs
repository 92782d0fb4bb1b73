//! Sample manifests, to show a producer what a profile asks for.

mod archive;
mod links;
mod unit;

pub(super) use archive::archive;
pub(super) use unit::unit;

const MOMENT: &str = "2024-01-31T12:00:00";

/// A plausible value for an element or field, where its name tells more than its type.
fn hint(name: &str) -> Option<String> {
    Some(match name {
        "Rule" => "RULE-00001".into(),
        "MessageDigest" | "SignedObjectDigest" => "0".repeat(128),
        "@algorithm" => "SHA-512".into(),
        "Uri" => "Content/sample.pdf".into(),
        "Filename" => "sample.pdf".into(),
        "FormatId" => "fmt/18".into(),
        "MimeType" => "application/pdf".into(),
        "Size" => "1024".into(),
        "Language" | "DescriptionLanguage" | "@lang" => "fr".into(),
        "TimeStamp" | "Date" => MOMENT.into(),
        name if name.ends_with("Time") => MOMENT.into(),
        name if name.ends_with("Date") => "2024-01-31".into(),
        _ => return None,
    })
}

/// Whether two siblings belong to different branches of one choice.
fn exclude(one: Option<(usize, usize)>, other: Option<(usize, usize)>) -> bool {
    one.zip(other).is_some_and(|(one, other)| one.0 == other.0 && one.1 != other.1)
}
