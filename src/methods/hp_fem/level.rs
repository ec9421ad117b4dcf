//! The finite element solutions for one plan of layers and degrees.

use super::{
    certification::{
        CURVED_CANCELLATION, HORN_ANGLE, ROUNDING, VALUE_ROUNDING, curved_amplification, share_of_energy,
        tolerable_cancellation,
    },
    element::{FiniteElement, Samples},
    elimination::{Elimination, Pass},
    mesh::{CoarseMesh, Mesh, Plan},
    tree::Tree,
    unknowns::Unknowns,
};
use crate::{
    methods::Problem,
    numerics::{
        linalg::Matrix,
        poly::{Poly, exponents},
    },
    runtime::{error::Result, memory},
    space::Matrices,
};

/// The bounds of one level, which `docs/theory/methods.md` promises.
const MAX_ELEMENTS: usize = 200_000;
const MAX_BYTES: usize = 1 << 30;
/// A bound on [`Tree::work`]: some tens of seconds.
const MAX_WORK: f64 = 1e11;
/// A generous size of one element's share of the mesh, the unknowns and the tree.
const BYTES_PER_ELEMENT: usize = 4096;
/// A level stores less of its elimination as it nears this size, so that two and the mesh of a third fit in 1 GB.
const LEVEL_BYTES: usize = 280 << 20;
/// What a level holds for each element beside that, as measured.
const KEPT_BYTES_PER_ELEMENT: usize = 1200;
/// Room beside the elimination, for the tables and the matrices of single elements.
const SPARE_BYTES: usize = 8 << 20;

/// A level after the symbolic phase of the elimination, which is known to fit the bounds.
pub struct SymbolicLevel {
    plan: Plan,
    mesh: Mesh,
    unknowns: Vec<Unknowns>,
    tree: Tree,
}

pub struct Level {
    pub plan: Plan,
    pub mesh: Mesh,
    pub unknowns: Vec<Unknowns>,
    elimination: Elimination,
    sources: Vec<Poly>,
    pub matrices: Matrices,
    /// Those of the monomials up to the problem's degree, if a load would otherwise have to eliminate again. Else empty.
    pub low_moments: Matrix,
    /// The functions whose energy is a small difference of large terms, such as the one at the tip of a needle.
    ill_conditioned: Vec<usize>,
    /// The error from rounding the traces and the curves. All levels share it, so no two of them show it.
    pub rounding: Rounding,
}

/// Gradients across a thin part are small differences of values, so they lose more.
#[derive(Clone, Copy, Default)]
pub struct Rounding {
    pub of_values: f64,
    pub of_gradients: f64,
}

impl SymbolicLevel {
    /// Gives nothing if the plan is past the bounds on time and memory.
    pub fn new(problem: &Problem<'_>, coarse: &CoarseMesh, plan: Plan) -> Result<Option<Self>> {
        let elements: usize = plan.degrees.iter().map(Vec::len).sum();
        if elements > MAX_ELEMENTS {
            return Ok(None);
        }
        memory::ensure(elements * BYTES_PER_ELEMENT)?;
        let mesh = Mesh::new(problem.domain, coarse, &plan);
        let unknowns = Unknowns::of_all_elements(problem, &mesh)?;
        let mut tree = Tree::new(&mesh, &unknowns);
        tree.fit_into(LEVEL_BYTES.saturating_sub(elements * KEPT_BYTES_PER_ELEMENT) / size_of::<f64>());
        let bytes = tree.storage() * size_of::<f64>();
        if bytes > MAX_BYTES || tree.work() > MAX_WORK {
            return Ok(None);
        }
        memory::ensure(bytes + SPARE_BYTES)?;
        Ok(Some(Self { plan, mesh, unknowns, tree }))
    }

    /// Gives nothing if an element is folded or the system is singular to rounding.
    pub fn solve(self, problem: &Problem<'_>) -> Option<Level> {
        let Self { plan, mesh, unknowns, tree } = self;
        let (count, harmonic) = (problem.count(), problem.traces.count());
        let mut gross_energies = vec![0.0; count];
        let wanted = exponents(problem.degree).filter(|_| tree.has_forgotten());
        let monomials: Vec<_> = wanted.map(|(a, b)| Poly::monomial(a, b)).collect();
        let rows = [None, None, Some(monomials.len())];
        let (elimination, [mut stiffness, mut mass, low_moments]) = Elimination::new(tree, count, rows, |index| {
            let own = &unknowns[index];
            let fe = FiniteElement { mesh: &mesh, element: &mesh.elements[index], shapes: &own.shapes };
            let stiffness = fe.stiffness();
            for (col, &function) in own.functions.iter().enumerate() {
                let terms = (own.free_count()..).zip(own.lifting.col(col)).map(|(k, c)| c * c * stiffness[(k, k)]);
                gross_energies[function] += terms.sum::<f64>();
            }
            let moments =
                if monomials.is_empty() { Matrix::default() } else { own.on_columns(&fe.moments(&monomials)) };
            [with_loads(problem.sources, fe, own, own.on_both(stiffness)), own.on_both(fe.mass()), moments]
        })?;
        // A bubble's minimum of ∫ |∇u|² − 2 f u is minus its energy, and it is orthogonal to harmonic functions.
        for bubble in harmonic..count {
            for other in 0..count {
                stiffness[(other, bubble)] = if other < harmonic { 0.0 } else { -stiffness[(other, bubble)] };
            }
            (0..harmonic).for_each(|other| stiffness[(bubble, other)] = 0.0);
        }
        let tolerable_loss = tolerable_cancellation(problem.tolerance);
        let ill_conditioned =
            (0..harmonic).filter(|&k| gross_energies[k] > tolerable_loss * stiffness[(k, k)]).collect();
        let (sources, matrices, rounding) = (problem.sources.to_vec(), Matrices::default(), Rounding::default());
        let mut level =
            Level { plan, mesh, unknowns, elimination, sources, matrices, low_moments, ill_conditioned, rounding };
        level.recompute_ill_conditioned(&mut stiffness, 0, Samples::stiffness);
        stiffness.symmetrise();
        mass.symmetrise();
        level.matrices = Matrices { stiffness, mass };
        let factor = if problem.domain.sides.iter().all(|side| side.is_straight()) { 1.0 } else { CURVED_CANCELLATION };
        let loss = |k: usize| factor * gross_energies[k].sqrt() / level.matrices.norms(k, problem.domain.area)[0];
        let of_curves = curved_amplification(level.curved_aspect(problem), problem.degree);
        let of_cusps = problem.domain.error_of_cusps(problem.degree);
        level.rounding = Rounding {
            of_values: ROUNDING * of_curves.max(VALUE_ROUNDING) + of_cusps,
            of_gradients: ROUNDING * (0..harmonic).map(loss).fold(of_curves, f64::max) + of_cusps,
        };
        (level.matrices.stiffness.is_finite() && level.matrices.mass.is_finite()).then_some(level)
    }
}

/// Turns the matrix of ∫ |∇u|² on an element's unknowns into that of ∫ |∇u|² − 2 f u.
fn with_loads(sources: &[Poly], fe: FiniteElement<'_>, unknowns: &Unknowns, mut front: Matrix) -> Matrix {
    if !sources.is_empty() {
        let loads = fe.moments(sources);
        for (source, place) in (front.rows() - loads.rows()..front.rows()).enumerate() {
            for shape in 0..unknowns.free_count() {
                front[(shape, place)] = -loads[(source, shape)];
                front[(place, shape)] = -loads[(source, shape)];
            }
        }
    }
    front
}

impl Level {
    pub fn finite_element(&self, element: usize) -> FiniteElement<'_> {
        FiniteElement {
            mesh: &self.mesh,
            element: &self.mesh.elements[element],
            shapes: &self.unknowns[element].shapes,
        }
    }

    pub fn function_count(&self) -> usize {
        self.matrices.mass.rows()
    }

    pub fn pass(&self) -> Pass<'_, impl Fn(usize) -> Matrix> {
        self.elimination.pass(|element| {
            let (fe, own) = (self.finite_element(element), &self.unknowns[element]);
            with_loads(&self.sources, fe, own, own.on_both(fe.stiffness()))
        })
    }

    /// A bilinear form of the functions, from its matrix on the shapes of each element.
    pub fn bilinear(&self, of_element: impl Fn(FiniteElement<'_>) -> Matrix) -> Matrix {
        self.pass().bilinear(|element| self.unknowns[element].on_both(of_element(self.finite_element(element))))
    }

    /// Visits the wanted elements with the coefficients of their shapes, for each column's combination of functions.
    pub fn visit(
        &self,
        combinations: &Matrix,
        is_wanted: impl Fn(usize) -> bool,
        mut visit: impl FnMut(usize, &Matrix),
    ) {
        self.pass().descend(combinations, is_wanted, |element, values| {
            visit(element, &self.unknowns[element].coefficients(values));
        });
    }

    /// Replaces a form's entries between ill-conditioned functions by sums over their gradients. On an element of
    /// aspect ratio a, these lose a factor a to rounding, where the elimination loses a².
    pub fn recompute_ill_conditioned(
        &self,
        form: &mut Matrix,
        weight_degree: usize,
        integrate: impl Fn(&Samples) -> Matrix,
    ) {
        if self.ill_conditioned.is_empty() {
            return;
        }
        let mut sum = Matrix::zeros(self.ill_conditioned.len(), self.ill_conditioned.len());
        self.visit(
            &selection(form.rows(), &self.ill_conditioned),
            |_| true,
            |element, coefficients| {
                let samples = self.finite_element(element).samples(weight_degree).combined(coefficients);
                sum.add_scaled(1.0, &integrate(&samples));
            },
        );
        for (col, &trial) in self.ill_conditioned.iter().enumerate() {
            self.ill_conditioned.iter().zip(sum.col(col)).for_each(|(&test, &entry)| form[(test, trial)] = entry);
        }
    }

    /// The largest distance of a curved element from its corner, over its thickness. In a horn it counts by the
    /// share of the energy that can lie so near the tip.
    fn curved_aspect(&self, problem: &Problem<'_>) -> f64 {
        let curved = self.mesh.boundary.iter().filter(|edge| !problem.domain.sides[edge.span.side].is_straight());
        let relative_shift = curved.map(|edge| {
            let element = &self.mesh.elements[self.mesh.edges[edge.edge].elements[0]];
            let (distance, sides) = (edge.span.offset(problem.domain, 0.5).rounded().norm(), &problem.domain.sides);
            let side = &sides[edge.span.corner(problem.domain)];
            let is_horn = side.angle < HORN_ANGLE && problem.traces.are_analytic();
            let share = share_of_energy(distance / side.length.min(sides[side.previous].length), problem.degree);
            distance / element.thickness() * if is_horn { share } else { 1.0 }
        });
        relative_shift.fold(0.0, f64::max)
    }
}

/// The combinations that pick the given ones of `count` functions.
pub fn selection(count: usize, functions: &[usize]) -> Matrix {
    let mut selection = Matrix::zeros(count, functions.len());
    functions.iter().enumerate().for_each(|(col, &function)| selection[(function, col)] = 1.0);
    selection
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::methods::{hp_fem::planning::first_plan, testing::TestCell};

    #[test]
    fn a_level_that_forgets_branches_has_the_same_moments() {
        let cell = TestCell::curved(2);
        let problem = cell.problem(1e-10);
        let coarse = CoarseMesh::new(&problem, 0).unwrap().unwrap();
        let [whole, trunk] = [usize::MAX, 0].map(|room| {
            let mut symbolic = SymbolicLevel::new(&problem, &coarse, first_plan(&problem, &coarse)).unwrap().unwrap();
            symbolic.tree.fit_into(room);
            symbolic.solve(&problem).unwrap()
        });
        assert_eq!([whole.low_moments.rows(), trunk.low_moments.rows()], [0, 6]);
        let polys = [Poly::new(2, &[1.0, -2.0, 3.0, 0.5, -1.5, 2.5]), Poly::constant(2.0), Poly::monomial(1, 2)];
        for polys in [&polys[..2], &polys] {
            let distance = whole.moment_distance(&problem, polys, &whole.moments(polys), &trunk.moments(polys));
            assert!(distance < 1e-13, "{distance:e}");
        }
    }
}
