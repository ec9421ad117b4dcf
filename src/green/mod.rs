//! Integrals over the cell as sums over its boundary. Nothing here knows which method gave the functions.

mod boundary_forms;
mod complex_poly;
mod harmonics;
mod holes;
mod nodes;
mod polynomial;
mod term;
mod weighted;

pub(crate) use boundary_forms::{BoundaryForms, Potentials};
pub(crate) use harmonics::{CauchyData, Harmonics};
pub(crate) use nodes::{Nodes, RunningIntegral};
pub(crate) use polynomial::MonomialIntegrals;
pub(crate) use term::{Operand, Term};
