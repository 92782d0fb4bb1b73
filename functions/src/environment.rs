//! The variables that `template.yaml` sets.

pub(crate) fn optional(name: &str) -> Option<String> {
    std::env::var(format!("CHARTRIER_{name}")).ok().filter(|value| !value.is_empty())
}

pub(crate) fn required(name: &str) -> Result<String, String> {
    optional(name).ok_or_else(|| format!("CHARTRIER_{name} is not set"))
}

/// The items between commas, empty ones included.
pub(crate) fn list(name: &str) -> Vec<String> {
    let items = |text: String| text.split(',').map(|item| item.trim().to_owned()).collect();
    optional(name).map(items).unwrap_or_default()
}

/// A whole number of at least `least`.
pub(crate) fn number(name: &str, default: u32, least: u32) -> Result<u32, String> {
    let Some(text) = optional(name) else { return Ok(default) };
    let wrong = || format!("CHARTRIER_{name} must be a whole number from {least}, not {text:?}");
    text.parse().ok().filter(|number| *number >= least).ok_or_else(wrong)
}
