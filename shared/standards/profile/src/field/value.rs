use serde_json::{Number, Value};

use super::FieldType;

/// Whether a text is a day, a day and time, a month or a year, as SEDA writes them.
pub(crate) fn is_date(text: &str) -> bool {
    chartrier_seda::parse_date(text).is_some()
}

/// `2016/10/12` as `2016-10-12`. With the year first, it cannot be read in two ways.
fn with_hyphens(date: &str) -> String {
    match date.as_bytes() {
        [_, _, _, _, b'/', _, _, b'/', ..] => date.replacen('/', "-", 2),
        _ => date.into(),
    }
}

impl FieldType {
    /// The value as this type holds it, from JSON or from a manifest's text; `None` if it is no such value.
    pub fn read(self, value: &Value) -> Option<Value> {
        let text = match value {
            Value::Object(_) => return (self == Self::Object).then(|| value.clone()),
            Value::Null | Value::Array(_) => return None,
            scalar => crate::text::plain(scalar),
        };
        let trimmed = text.trim();
        match self {
            Self::Text | Self::Keyword | Self::Enum => Some(text.into()),
            Self::Date => Some(with_hyphens(trimmed)).filter(|date| is_date(date)).map(Value::from),
            Self::Long => trimmed.parse::<i64>().ok().map(Value::from),
            Self::Double if value.is_number() => Some(value.clone()),
            // A whole number stays one, so that an export gives back 75001 and not 75001.0.
            Self::Double => Self::Long
                .read(value)
                .or_else(|| trimmed.parse().ok().and_then(Number::from_f64).map(Value::Number)),
            Self::Boolean => match trimmed.to_lowercase().as_str() {
                "true" | "1" | "vrai" | "oui" => Some(true.into()),
                "false" | "0" | "faux" | "non" => Some(false.into()),
                _ => None,
            },
            Self::GeoPoint => {
                let within = |part: &str, bound: f64| {
                    part.trim().parse::<f64>().is_ok_and(|angle| angle.abs() <= bound)
                };
                let (latitude, longitude) = trimmed.split_once(',')?;
                (within(latitude, 90.0) && within(longitude, 180.0)).then(|| trimmed.into())
            }
            // An empty element reads as empty text.
            Self::Object => trimmed.is_empty().then(|| Value::Object(Default::default())),
        }
    }
}
