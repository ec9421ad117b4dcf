//! Status numbers. They never change.

use crate::runtime::error::ErrorKind;

/// Zero is success. A negative status is an error: outputs are untouched, the handle is still usable, and
/// `cq_last_error` names the cause. A positive status is a warning: the best result is written.
pub type cq_status = i32;

/// Success.
pub const CQ_OK: cq_status = 0;
/// The result is written, but its error estimate is above the tolerance.
pub const CQ_TOLERANCE_NOT_MET: cq_status = 1;
/// A pointer is null.
pub const CQ_NULL_POINTER: cq_status = -1;
/// An argument has no meaning, or the call does not fit the state of the handle.
pub const CQ_INVALID_ARGUMENT: cq_status = -2;
/// A number is NaN or infinite, as an argument or from a callback.
pub const CQ_NOT_FINITE: cq_status = -3;
/// An array cannot hold the result.
pub const CQ_ARRAY_TOO_SMALL: cq_status = -4;
/// A degree, tolerance, count or size is past a documented limit.
pub const CQ_LIMIT_EXCEEDED: cq_status = -5;
/// The cell has no edges.
pub const CQ_NO_GEOMETRY: cq_status = -6;
/// An edge does not start where the one before it ends; see `cq_set_repair`.
pub const CQ_OPEN_LOOP: cq_status = -7;
/// The two ends of an edge coincide; see `cq_set_repair`.
pub const CQ_REPEATED_VERTEX: cq_status = -8;
/// Two edges cross, or touch so that the matrices are infinite, or one crosses itself.
pub const CQ_CROSSING_EDGES: cq_status = -9;
/// A loop encloses no area.
pub const CQ_ZERO_AREA: cq_status = -10;
/// A hole lies outside the cell, or in or across another hole.
pub const CQ_MISPLACED_HOLE: cq_status = -11;
/// A spike of no width, a cusp between curves of equal curvature, or a curve that turns back.
pub const CQ_CUSP: cq_status = -12;
/// The memory that the cell needs is not available.
pub const CQ_OUT_OF_MEMORY: cq_status = -13;
/// A callback asked to stop.
pub const CQ_CANCELLED: cq_status = -14;
/// No method gave a result for this cell.
pub const CQ_NO_RESULT: cq_status = -15;
/// A defect in the library. The handle is still usable.
pub const CQ_INTERNAL_ERROR: cq_status = -16;

pub(super) fn status_of(kind: ErrorKind) -> cq_status {
    match kind {
        ErrorKind::ToleranceNotMet => CQ_TOLERANCE_NOT_MET,
        ErrorKind::NullPointer => CQ_NULL_POINTER,
        ErrorKind::InvalidArgument => CQ_INVALID_ARGUMENT,
        ErrorKind::NotFinite => CQ_NOT_FINITE,
        ErrorKind::ArrayTooSmall => CQ_ARRAY_TOO_SMALL,
        ErrorKind::LimitExceeded => CQ_LIMIT_EXCEEDED,
        ErrorKind::NoGeometry => CQ_NO_GEOMETRY,
        ErrorKind::OpenLoop => CQ_OPEN_LOOP,
        ErrorKind::RepeatedVertex => CQ_REPEATED_VERTEX,
        ErrorKind::CrossingEdges => CQ_CROSSING_EDGES,
        ErrorKind::ZeroArea => CQ_ZERO_AREA,
        ErrorKind::MisplacedHole => CQ_MISPLACED_HOLE,
        ErrorKind::Cusp => CQ_CUSP,
        ErrorKind::OutOfMemory => CQ_OUT_OF_MEMORY,
        ErrorKind::Cancelled => CQ_CANCELLED,
        ErrorKind::NoResult => CQ_NO_RESULT,
        ErrorKind::Internal => CQ_INTERNAL_ERROR,
    }
}
