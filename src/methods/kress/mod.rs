//! The Nyström method of Ovall and Reynolds, on Kress's graded nodes. The caller chooses its resolution.

mod certification;
mod conjugates;
mod equation;
mod fourier;
mod gmres;
mod grid;
mod linear;

use self::{
    certification::{ESTIMATE_FACTOR, MAX_DOUBLED_NODES},
    conjugates::Conjugates,
    fourier::Fourier,
    grid::{Grid, Resolution, count_stretches},
};
use crate::{
    geometry::{Anchored, Param},
    green::{BoundaryForms, CauchyData, CauchyFormula, Harmonics, PointValue, Potentials, Term},
    methods::{Answer, BoundaryValues, ErrorEstimate, Method, MethodKind, PointValues, Problem, Refusal::Declined},
    numerics::{linalg::Matrix, poly::Poly},
    runtime::{
        error::{Result, fail},
        memory,
    },
    space::Matrices,
};

/// The most nodes on one cell. Their matrix takes 1.2 GB.
const MAX_NODES: usize = 12_288;
/// The matrices of nodal values, with a column for each function, that the solve and the forms hold at once.
const NODAL_MATRICES: usize = 32;

#[derive(Default)]
pub(crate) struct Kress {
    resolution: Resolution,
    grid: Grid,
    fourier: Fourier,
    conjugates: Conjugates,
    harmonics: Harmonics,
    forms: BoundaryForms,
    /// The error of the current matrices, once it has been asked for.
    measured_error: Option<f64>,
    #[cfg(test)]
    fault: crate::runtime::fault::Fault,
}

const NO_DIGIT: &str = "has no digit on it; raise n, or use the default engine";

/// An estimate costs a second solve, so none is made unasked.
fn verdict<'a>(results: impl IntoIterator<Item = &'a Matrix>) -> Answer {
    if results.into_iter().all(Matrix::is_finite) { Ok(ErrorEstimate::OnRequest) } else { Err(Declined(NO_DIGIT)) }
}

impl Kress {
    pub fn new(n: usize, sigma: u32) -> Self {
        Self { resolution: Resolution { n, sigma }, ..Self::default() }
    }

    fn check_size(&self, problem: &Problem<'_>) -> Result<()> {
        let (n, stretches) = (self.resolution.n, count_stretches(problem.domain));
        let (nodes, columns) = (2 * n * stretches, problem.count() + problem.domain.hole_points.len());
        if nodes > MAX_NODES {
            fail!(
                LimitExceeded,
                "n = {n} puts {nodes} nodes on this cell, and the Kress engine takes {MAX_NODES}; \
                 lower n to {}, or use the default engine",
                MAX_NODES / (2 * stretches)
            );
        }
        memory::ensure(size_of::<f64>() * (Conjugates::workspace(nodes, columns) + NODAL_MATRICES * nodes * columns))
    }

    /// Calls `visit` with the index of a point, a function, and that function there.
    fn visit_points(
        &self,
        problem: &Problem<'_>,
        points: impl Iterator<Item = Anchored>,
        mut visit: impl FnMut((usize, usize), PointValue),
    ) {
        let boundary = self.forms.boundary(problem.domain, &self.grid.nodes, &self.fourier, &self.harmonics);
        let mut formula = CauchyFormula::default();
        for (index, point) in points.enumerate() {
            let functions = formula.at(&boundary, &self.forms.bubbles, problem.count(), point);
            functions.enumerate().for_each(|(function, at)| visit((index, function), at));
        }
    }
}

impl Method for Kress {
    fn kind(&self) -> MethodKind {
        MethodKind::Kress
    }

    fn solve(&mut self, problem: &Problem<'_>, out: &mut Matrices) -> Answer {
        self.measured_error = None;
        if problem.domain.touches_itself() {
            return Err(Declined("takes no crack, pinch or cusp; use the default engine"));
        }
        self.check_size(problem)?;
        self.grid.rebuild(problem.domain, self.resolution, problem.traces.are_polynomial());
        self.fourier.rebuild(&self.grid.loops);
        self.forms.set_functions(&problem.functions, Potentials::Radial);
        self.forms.set_nodes(&problem.functions, &self.grid.nodes)?;
        #[cfg(test)]
        self.fault.pass();
        self.conjugates.solve(problem.domain, &self.grid, &self.fourier, &self.forms.traces, &mut self.harmonics);
        self.forms.set_harmonics(&problem.functions, &self.grid.nodes, &self.fourier, &self.harmonics, 0);
        self.forms.raw_matrices(out);
        self.forms.finish(&problem.functions, out);
        verdict([&out.stiffness, &out.mass])
    }

    /// From the distance between `matrices` and those of another n.
    fn measure_error(&mut self, problem: &Problem<'_>, matrices: &Matrices) -> Answer {
        let error = match self.measured_error {
            Some(error) => error,
            None => {
                let (Resolution { n, sigma }, mut others) = (self.resolution, Matrices::default());
                let can_double = 2 * self.grid.nodes.count() <= MAX_DOUBLED_NODES;
                Self::new(if can_double { 2 * n } else { n / 2 }, sigma).solve(problem, &mut others)?;
                ESTIMATE_FACTOR * others.distance(matrices, problem.domain.area) + f64::EPSILON
            }
        };
        ErrorEstimate::or_decline(*self.measured_error.insert(error), NO_DIGIT)
    }

    fn forms(&mut self, problem: &Problem<'_>, forms: &[&[Term]], out: &mut [Matrix]) -> Answer {
        self.forms.weighted(&problem.functions, (&self.grid.nodes, &self.fourier, &self.harmonics), forms, out);
        verdict(&*out)
    }

    fn moments(&mut self, problem: &Problem<'_>, polys: &[Poly], out: &mut Matrix) -> Answer {
        self.forms.moments(&problem.functions, &self.grid.nodes, polys, &mut CauchyData::default(), out);
        verdict([&*out])
    }

    fn evaluate(&mut self, problem: &Problem<'_>, points: &[Anchored], _: f64, out: &mut PointValues) -> Answer {
        out.reshape(points.len(), problem.count());
        self.visit_points(problem, points.iter().copied(), |entry, at| out.set(entry, at.value, at.gradient));
        verdict([&out.value, &out.dx, &out.dy])
    }

    fn on_boundary(
        &mut self,
        problem: &Problem<'_>,
        points: &[(usize, Param)],
        _: f64,
        out: &mut BoundaryValues,
    ) -> Answer {
        let points: Vec<_> = points.iter().map(|&(side, at)| problem.domain.point_and_tangent(side, at)).collect();
        out.normal_derivative.reset(points.len(), problem.count());
        out.conjugate.reset(points.len(), problem.count());
        self.visit_points(
            problem,
            points.iter().map(|point| point.0),
            |(point, function), PointValue { conjugate, gradient, .. }| {
                let tangent = points[point].1;
                out.normal_derivative[(point, function)] = (gradient.conj() * tangent).im / tangent.norm();
                if function < problem.traces.count() {
                    out.conjugate[(point, function)] = conjugate;
                }
            },
        );
        out.logarithms.copy_from(&self.harmonics.logarithms);
        verdict([&out.normal_derivative, &out.conjugate])
    }
}
