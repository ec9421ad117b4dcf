//! The problem, the one trait that answers it, and a folder for each way.

mod answer;
mod closed_form;
mod conformal;
mod expansion;
mod hp_fem;
mod kress;
mod method;
mod problem;
#[cfg(test)]
mod testing;
mod thin;

pub(crate) use answer::{Answer, ErrorEstimate, Refusal};
pub(crate) use closed_form::ClosedForm;
pub(crate) use conformal::Conformal;
pub(crate) use expansion::Expansion;
pub(crate) use hp_fem::HpFem;
pub(crate) use kress::Kress;
pub(crate) use method::Method;
pub use method::MethodKind;
pub(crate) use problem::{BoundaryValues, COPY_ERROR_LIMIT, FORM_SLACK, PointValues, Problem};
pub(crate) use thin::Thin;
