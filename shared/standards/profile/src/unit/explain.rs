//! The validator's errors as findings.

use boon::{CompileError, ErrorKind, InstanceToken, ValidationError};
use chartrier_finding::Finding;
use serde_json::Value;

use super::large_patterns::FORMAT_PREFIX;
use crate::messages;
use crate::text::{listed, plain};

pub(super) fn invalid_schema(error: CompileError) -> Finding {
    match error {
        CompileError::ValidationError { src, .. } => {
            // Of two alternatives that fail at one place, the list of allowed words says more.
            let telling = |cause: &&ValidationError| {
                (cause.instance_location.tokens.len(), matches!(cause.kind, ErrorKind::Enum { .. }))
            };
            let mut deepest = &src;
            while let Some(cause) = deepest.causes.iter().max_by_key(telling) {
                deepest = cause;
            }
            messages::profile_invalid("JSON Schema", &deepest.kind)
                .at_field(steps(deepest).join("."))
        }
        CompileError::InvalidRegex { regex, src, .. } => messages::pattern_invalid(regex, src),
        other => messages::profile_invalid("JSON Schema", other),
    }
}

fn steps(error: &ValidationError) -> Vec<String> {
    let step = |token: &InstanceToken| match token {
        InstanceToken::Prop(name) => name.to_string(),
        InstanceToken::Item(index) => index.to_string(),
    };
    error.instance_location.tokens.iter().map(step).collect()
}

pub(super) fn findings(error: &ValidationError, unit: &Value) -> Vec<Finding> {
    let steps = steps(error);
    let below = |finding: Finding, name: &str| {
        finding.at_field([&steps[..], &[name.to_owned()]].concat().join("."))
    };
    match &error.kind {
        ErrorKind::Group
        | ErrorKind::Schema { .. }
        | ErrorKind::Reference { .. }
        | ErrorKind::AllOf
            if !error.causes.is_empty() =>
        {
            error.causes.iter().flat_map(|cause| findings(cause, unit)).collect()
        }
        ErrorKind::Required { want: names } | ErrorKind::Dependency { missing: names, .. } => {
            names.iter().map(|name| below(messages::field_missing(name), name)).collect()
        }
        ErrorKind::AdditionalProperties { got } => {
            got.iter().map(|name| below(messages::field_not_allowed(name), name)).collect()
        }
        kind => {
            let value =
                error.instance_location.tokens.iter().fold(unit, |value, token| match token {
                    InstanceToken::Prop(name) => &value[name.as_ref()],
                    InstanceToken::Item(index) => &value[index],
                });
            let finding = about_value(kind, &plain(value));
            vec![if steps.is_empty() { finding } else { finding.at_field(steps.join(".")) }]
        }
    }
}

fn about_value(kind: &ErrorKind, value: &str) -> Finding {
    match kind {
        ErrorKind::Type { want, .. } => messages::field_wrong_type(value, listed(want.iter())),
        ErrorKind::Enum { want } => {
            messages::field_not_listed(value, listed(want.iter().map(plain)))
        }
        ErrorKind::Const { want } => messages::field_not_listed(value, plain(want)),
        ErrorKind::Format { want, err, .. } if want.starts_with(FORMAT_PREFIX) => {
            messages::field_wrong_form(value, err)
        }
        ErrorKind::Format { want, .. } => messages::field_wrong_form(value, want),
        ErrorKind::Pattern { want, .. } => messages::field_wrong_form(value, want),
        ErrorKind::MinItems { got, want } => messages::field_too_few(got, want),
        ErrorKind::MaxItems { got, want } => messages::field_too_many(got, want),
        ErrorKind::MinLength { want, .. } => messages::field_too_short(value, want),
        ErrorKind::MaxLength { want, .. } => messages::field_too_long(value, want),
        ErrorKind::Minimum { want, .. } => {
            messages::field_out_of_bounds(value, format!("≥ {want}"))
        }
        ErrorKind::Maximum { want, .. } => {
            messages::field_out_of_bounds(value, format!("≤ {want}"))
        }
        ErrorKind::ExclusiveMinimum { want, .. } => {
            messages::field_out_of_bounds(value, format!("> {want}"))
        }
        ErrorKind::ExclusiveMaximum { want, .. } => {
            messages::field_out_of_bounds(value, format!("< {want}"))
        }
        ErrorKind::AnyOf | ErrorKind::OneOf(None) => messages::field_no_alternative(value),
        other => messages::field_refused(value, other),
    }
}
