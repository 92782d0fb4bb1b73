use std::borrow::Cow;
use std::sync::LazyLock;

use chartrier_finding::Finding;
use xsd_schema::types::validators::{TypeValidator, ValidatorRegistry};
use xsd_schema::{FacetFixed, FacetSet, RegexCompat, XsdVersion};

use crate::{messages, xml};

static TYPES: LazyLock<ValidatorRegistry> = LazyLock::new(ValidatorRegistry::new);

/// A built-in XSD type, narrowed by RELAX NG parameters.
pub(crate) struct Datatype {
    validator: &'static dyn TypeValidator,
    /// One set each: all the patterns of a `data` must match, where those of one set are alternatives.
    facets: Vec<FacetSet>,
}

impl Datatype {
    pub(crate) fn new(name: &str, parameters: &[(String, String)]) -> Result<Self, Finding> {
        let validator = TYPES.get_by_name(name).ok_or_else(|| messages::rng_unknown_type(name))?;
        let facets = parameters.iter().map(|(parameter, value)| {
            facet(validator, parameter, value)
                .ok_or_else(|| messages::rng_bad_parameter(parameter, value, name))
        });
        Ok(Self { validator, facets: facets.collect::<Result<_, _>>()? })
    }

    /// The type narrowed to one value, compared as a value: `1.0` equals `1` among decimals.
    pub(crate) fn only(name: &str, value: &str) -> Result<Self, Finding> {
        let mut datatype = Self::new(name, &[])?;
        if !datatype.allows(value) {
            return Err(messages::rng_bad_value(value, name));
        }
        let value = datatype.lexical(value);
        let mut facets = FacetSet::new();
        if name == "boolean" {
            let spellings = if matches!(value.trim(), "true" | "1") { "true|1" } else { "false|0" };
            facets = facet(datatype.validator, "pattern", spellings).unwrap_or(facets);
        } else {
            let normal = xsd_schema::normalize_whitespace(&value, datatype.validator.whitespace());
            facets.add_enumeration(normal.into_owned(), None);
        }
        datatype.facets.push(facets);
        Ok(datatype)
    }

    pub(crate) fn name(&self) -> &'static str {
        self.validator.type_name()
    }

    pub(crate) fn allows(&self, text: &str) -> bool {
        let text = self.lexical(text);
        if self.name() == "anyURI" && !is_uri(text.trim_matches(xml::is_space)) {
            return false;
        }
        self.validator.validate(&text).is_ok()
            && self
                .facets
                .iter()
                .all(|facets| self.validator.validate_with_facets(&text, facets).is_ok())
    }

    /// Base64 may be wrapped over lines, which the crate does not allow.
    fn lexical<'a>(&self, text: &'a str) -> Cow<'a, str> {
        if self.name() == "base64Binary" {
            xml::words(text).collect::<String>().into()
        } else {
            text.into()
        }
    }
}

fn facet(validator: &dyn TypeValidator, name: &str, value: &str) -> Option<FacetSet> {
    let (mut set, fixed) = (FacetSet::new(), FacetFixed::Default);
    let bound = || validator.validate(value).ok().map(|_| value.trim().to_owned());
    match name {
        _ if !validator.facet_applicable(name) => return None,
        "pattern" => {
            set.add_pattern(value.into(), None, XsdVersion::V1_0, RegexCompat::default()).ok()?
        }
        "length" => set.set_length(value.trim().parse().ok()?, fixed, None),
        "minLength" => set.set_min_length(value.trim().parse().ok()?, fixed, None),
        "maxLength" => set.set_max_length(value.trim().parse().ok()?, fixed, None),
        "totalDigits" => set.set_total_digits(value.trim().parse().ok()?, fixed, None),
        "fractionDigits" => set.set_fraction_digits(value.trim().parse().ok()?, fixed, None),
        "minInclusive" => set.set_min_inclusive(bound()?, fixed, None),
        "maxInclusive" => set.set_max_inclusive(bound()?, fixed, None),
        "minExclusive" => set.set_min_exclusive(bound()?, fixed, None),
        "maxExclusive" => set.set_max_exclusive(bound()?, fixed, None),
        _ => return None,
    }
    Some(set)
}

/// The rules of a URI that escaping cannot fix: complete escapes, one fragment, a valid scheme.
fn is_uri(text: &str) -> bool {
    let whole = |escape: &str| {
        escape.get(..2).is_some_and(|hex| hex.bytes().all(|byte| byte.is_ascii_hexdigit()))
    };
    let head = text.split(['/', '?', '#']).next().unwrap_or_default();
    let sound_scheme = head.split_once(':').is_none_or(|(scheme, _)| {
        scheme.starts_with(|first: char| first.is_ascii_alphabetic())
            && scheme
                .chars()
                .all(|character| character.is_ascii_alphanumeric() || "+-.".contains(character))
    });
    text.split('%').skip(1).all(whole) && text.matches('#').count() <= 1 && sound_scheme
}
