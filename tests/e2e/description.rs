//! Description schemes, and the checks of units.
