//! The matrices, forms and loads of earlier cells, for their moved, turned and scaled copies.
//!
//! A signature finds the candidates. Nothing rests on it: the difference between the cell and a candidate is measured,
//! and a bound on its effect joins the estimate.

mod certification;
mod entry;
mod feature_size;
mod integrals;
mod margin;
mod policy;
mod samples;
mod shapes;
mod table;
mod transfer;
mod weighted;
mod weights;

pub(super) use integrals::Question;
pub(crate) use shapes::ShapeCache;
pub(crate) use table::ShapeTable;
pub(super) use weighted::{Built, Search};
