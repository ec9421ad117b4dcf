//! The limits that size tables in more than one folder.

/// The highest degree m.
pub const MAX_DEGREE: usize = 8;
