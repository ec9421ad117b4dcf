//! Degree 1 on triangles and rectangles, where the functions are linear or bilinear.

mod certification;
mod element;
mod queries;

pub(crate) use queries::ClosedForm;
