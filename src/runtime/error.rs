//! What can go wrong, and the message that says why.

use std::fmt;

/// The result of a call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// The cause of an [`Error`]. Each kind has a status of its own in C.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A pointer passed from C is null.
    NullPointer,
    /// An argument has no meaning, or the call does not fit the state of the cell.
    InvalidArgument,
    /// A number is NaN or infinite.
    NotFinite,
    /// An array cannot hold the result.
    ArrayTooSmall,
    /// A degree, tolerance, count or size is past a documented limit.
    LimitExceeded,
    /// The cell has no edges.
    NoGeometry,
    /// An edge does not start where the one before it ends.
    OpenLoop,
    /// Two vertices coincide.
    RepeatedVertex,
    /// Two edges cross or touch, or one crosses itself.
    CrossingEdges,
    /// A loop encloses no area.
    ZeroArea,
    /// A hole lies outside the cell, or in or across another hole.
    MisplacedHole,
    /// Two edges leave a vertex in the same direction: a cusp or a slit.
    Cusp,
    /// The memory that the cell needs is not available.
    OutOfMemory,
    /// A callback asked to stop.
    Cancelled,
    /// No method gave a result for this cell.
    NoResult,
    /// A defect in the library.
    Internal,
    /// A result exists, but its error estimate is above the tolerance.
    ToleranceNotMet,
}

/// A failure, with a message that names the edge or argument at fault.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: String) -> Self {
        Self { kind, message }
    }

    /// The cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Returns an error of the given kind, with a formatted message.
macro_rules! fail {
    ($kind:ident, $($message:tt)+) => {
        return Err($crate::runtime::error::Error::new($crate::runtime::error::ErrorKind::$kind, format!($($message)+)))
    };
}
pub(crate) use fail;

/// Refuses NaN and infinity in the argument called `name`.
pub(crate) fn require_finite(name: &str, values: &[f64]) -> Result<()> {
    match values.iter().position(|value| !value.is_finite()) {
        None => Ok(()),
        Some(_) if values.len() == 1 => fail!(NotFinite, "{name} is {}; pass a finite number", values[0]),
        Some(index) => fail!(NotFinite, "{name}[{index}] is {}; pass finite numbers", values[index]),
    }
}
