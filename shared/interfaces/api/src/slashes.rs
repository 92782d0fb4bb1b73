//! API Gateway decodes `%2F` in paths, which cuts an identifier such as `DRAC/75` in two.

use crate::route::Route;
use crate::routes::ROUTES;

/// Only the records of referentials have identifiers that their users choose.
const FREE_IDENTIFIERS: [&str; 2] = ["/admin-external/", "/chartrier/"];

/// The path with the slashes of its identifier encoded again, if only then does it fit a route.
#[doc(hidden)]
pub fn restore_slashes(path: &str) -> Option<String> {
    let path = path.trim_end_matches('/');
    let fits = |route: &Route| route.parameters(path).is_some();
    if !FREE_IDENTIFIERS.iter().any(|start| path.starts_with(start)) || ROUTES.iter().any(fits) {
        return None;
    }
    let segments: Vec<&str> = path.split('/').collect();
    let joined = |route: &Route| {
        let expected: Vec<&str> = route.path.split('/').collect();
        let first = expected.iter().rposition(|segment| segment.starts_with('{'))?;
        let extra = segments.len().checked_sub(expected.len())?;
        let identifier = segments[first..=first + extra].join("%2F");
        let parts = [&segments[..first], &[identifier.as_str()], &segments[first + extra + 1..]];
        let joined = parts.concat().join("/");
        route.parameters(&joined).map(|_| (extra, joined))
    };
    ROUTES.iter().filter_map(joined).min().map(|(_, path)| path)
}
