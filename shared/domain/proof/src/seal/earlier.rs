//! The three earlier seals that a seal is chained to.

use serde::{Deserialize, Serialize};

/// One value for each of them, stored as an array in this order.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(from = "[T; 3]", into = "[T; 3]")]
pub(crate) struct Earlier<T: Clone> {
    pub(crate) previous: T,
    /// The latest seal that was at least a month old.
    pub(crate) month_old: T,
    /// The latest seal that was at least a year old.
    pub(crate) year_old: T,
}

impl<T: Clone> Earlier<T> {
    pub(crate) fn map<U: Clone>(&self, f: impl Fn(&T) -> U) -> Earlier<U> {
        Earlier {
            previous: f(&self.previous),
            month_old: f(&self.month_old),
            year_old: f(&self.year_old),
        }
    }
}

impl<T: Clone> From<[T; 3]> for Earlier<T> {
    fn from([previous, month_old, year_old]: [T; 3]) -> Self {
        Self { previous, month_old, year_old }
    }
}

impl<T: Clone> From<Earlier<T>> for [T; 3] {
    fn from(earlier: Earlier<T>) -> Self {
        [earlier.previous, earlier.month_old, earlier.year_old]
    }
}
