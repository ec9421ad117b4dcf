//! Integrals over the cell as sums over its boundary. Nothing here knows which method gave the functions.

mod boundary;
mod boundary_forms;
mod bubbles;
mod complex_poly;
mod complex_sums;
mod form_group;
mod forms;
mod gradient_products;
mod harmonics;
mod hole_series;
mod holes;
mod laplace;
mod logarithms;
mod moments;
mod nodes;
mod points;
mod polynomial;
mod primitive;
mod primitives;
mod term;
mod weight_size;

pub(crate) use boundary::{Boundary, Contour};
pub(crate) use boundary_forms::BoundaryForms;
pub(crate) use bubbles::{Bubbles, Potentials};
pub(crate) use complex_sums::ComplexSums;
pub(crate) use forms::Forms;
pub(crate) use harmonics::{CauchyData, Harmonics};
pub(crate) use holes::Holes;
pub(crate) use laplace::{Laplace, TermSizes, TraceRule};
pub(crate) use moments::{Moments, Role};
pub(crate) use nodes::{Nodes, RunningIntegral, times_steps};
pub(crate) use points::{CauchyFormula, PointValue};
pub(crate) use polynomial::MonomialIntegrals;
pub(crate) use term::{Operand, Term};
