//! The analytic functions of a plan, at the nodes.

use std::{f64::consts::PI, ops::Range};

use super::{
    certification::resolution::{BRANCH_POWER_WEIGHT, CORNER_POWER_WEIGHT, pole_spread},
    kernels::{Columns, Variable, corner_powers, logarithm, offsets_from, pole_powers, polynomials, take_logarithms},
    plan::{Cut, Plan, Pole},
    powers::{EXPONENT_ROUNDING, Power, list_branch, list_powers},
    precision::Precision,
};
use crate::{
    geometry::{Anchored, Domain},
    green::Nodes,
    methods::{Problem, expansion::quadrature::Singularity},
    numerics::linalg::Matrix,
};

/// ψ_j and dψ_j, with real and imaginary parts in columns 2j and 2j + 1. A logarithm has no imaginary value.
#[derive(Default)]
pub(super) struct Samples {
    pub values: Matrix,
    pub steps: Matrix,
    /// z − p for two points p.
    offsets: [[Vec<f64>; 2]; 2],
    /// For the variable w of a family of powers: w, ln w, d ln w and w^base, as real and imaginary parts.
    variable: [[Vec<f64>; 2]; 4],
}

impl Samples {
    /// The flux of Re ψ is Im dψ, and that of Im ψ is −Re dψ.
    pub fn set_fluxes(&self, out: &mut Matrix) {
        out.reshape(self.steps.rows(), self.steps.cols());
        for col in 0..out.cols() {
            let sign = if col % 2 == 0 { 1.0 } else { -1.0 };
            out.col_mut(col).iter_mut().zip(self.steps.col(col ^ 1)).for_each(|(flux, step)| *flux = sign * step);
        }
    }
}

/// Functions that are sampled together.
#[derive(Clone)]
pub(super) enum Family {
    /// Up to this degree.
    Polynomials(usize),
    /// The powers of (z − at)/clearance from 0 to `order`.
    Monomials(Pole),
    Pole(Pole),
    Powers {
        origin: Anchored,
        cut: Cut,
        angle: f64,
        powers: Range<usize>,
    },
    Logarithm(Anchored),
}

impl Family {
    fn count(&self) -> usize {
        match self {
            Self::Polynomials(order) | Self::Monomials(Pole { order, .. }) => order + 1,
            Self::Pole(pole) => pole.order,
            Self::Powers { powers, .. } => powers.len(),
            Self::Logarithm(_) => 1,
        }
    }
}

/// The functions, loop by loop: those of a loop are singular behind it alone. The polynomials are the first of the outer
/// loop. A hole's functions vanish at infinity, but for the last, which is its logarithm.
#[derive(Default)]
pub(super) struct Functions {
    families: Vec<Family>,
    powers: Vec<Power>,
    /// The families and the columns of each loop.
    loops: Vec<[Range<usize>; 2]>,
    pub count: usize,
    pub singularities: Vec<Singularity>,
}

impl Functions {
    pub fn rebuild(&mut self, problem: &Problem<'_>, plan: &Plan, precision: Precision) {
        self.families.clear();
        self.powers.clear();
        self.loops.clear();
        self.singularities.clear();
        self.count = 0;
        for (index, sides) in problem.domain.loops.iter().enumerate() {
            let (first, column) = (self.families.len(), 2 * self.count);
            self.families.extend((index == 0).then_some(Family::Polynomials(plan.degree)));
            for &pole in plan.poles.iter().filter(|pole| sides.contains(&pole.at.corner)) {
                self.families.push(Family::Pole(pole));
                let spread = if problem.domain.loops.len() > 1 {
                    pole.clearance * pole_spread(pole.order, precision.digits)
                } else {
                    0.0
                };
                self.singularities.push(Singularity { spread, ..Singularity::new(pole.at, pole.order as f64) });
            }
            self.add_corners(problem, plan, sides, precision.squared_gradients);
            self.add_branches(plan, sides);
            self.families.extend(index.checked_sub(1).map(|hole| Family::Logarithm(problem.domain.hole_points[hole])));
            self.count += self.families[first..].iter().map(Family::count).sum::<usize>();
            self.loops.push([first..self.families.len(), column..2 * self.count]);
        }
    }

    /// With `squared_gradients`, the corners ask for rules that integrate the product of two gradients.
    fn add_corners(&mut self, problem: &Problem<'_>, plan: &Plan, sides: &Range<usize>, squared_gradients: bool) {
        for series in plan.corner_series.iter().filter(|series| sides.contains(&series.corner)) {
            let first = self.powers.len();
            list_powers(problem, series, &mut self.powers);
            let Some(leading) = self.powers.get(first).map(|power| power.exponent) else { continue };
            let (at, powers) = (Anchored::corner(series.corner), first..self.powers.len());
            let (angle, functions) = (problem.domain.sides[at.corner].angle, CORNER_POWER_WEIGHT * powers.len() as f64);
            self.families.push(Family::Powers { origin: at, cut: series.cut, angle, powers });
            let lowest = if squared_gradients { 2.0 * leading - 1.0 } else { leading };
            match self.singularities.last_mut() {
                Some(last) if last.at == at => last.functions += functions,
                _ => self
                    .singularities
                    .push(Singularity { corner_exponent: Some(lowest), ..Singularity::new(at, functions) }),
            }
            // Every power has a pole at the end of its cut, which in a hole is as near as the corner.
            if let (Cut::Segment(at), true) = (series.cut, sides.start > 0 && leading < 1.0 - EXPONENT_ROUNDING) {
                self.singularities.push(Singularity::new(at, series.order));
            }
        }
    }

    fn add_branches(&mut self, plan: &Plan, sides: &Range<usize>) {
        for branch in plan.branches.iter().filter(|branch| sides.contains(&branch.at.corner)) {
            let first = self.powers.len();
            list_branch(branch, &mut self.powers);
            let powers = first..self.powers.len();
            if !powers.is_empty() {
                let functions = BRANCH_POWER_WEIGHT * powers.len() as f64;
                let end = if let Cut::Segment(end) = branch.cut { Some(end) } else { None };
                let singularity = |at| Singularity::new(at, functions);
                self.singularities.extend([branch.at].into_iter().chain(end).map(singularity));
                self.families.push(Family::Powers { origin: branch.at, cut: branch.cut, angle: branch.angle, powers });
            }
        }
    }

    pub fn all(&self) -> &[Family] {
        &self.families
    }

    pub fn of_loop(&self, index: usize) -> &[Family] {
        &self.families[self.loops[index][0].clone()]
    }

    /// The places of a loop's functions among all the columns.
    pub fn columns(&self, index: usize) -> Range<usize> {
        self.loops[index][1].clone()
    }

    /// The column of each hole's logarithm.
    pub fn logarithms(&self) -> impl ExactSizeIterator<Item = usize> {
        self.loops[1..].iter().map(|[_, columns]| columns.end - 2)
    }

    pub fn sample(&self, domain: &Domain, families: &[Family], nodes: &Nodes, samples: &mut Samples) {
        let Samples { values, steps, offsets: [near, far], variable: work } = samples;
        let (count, mut used) = (families.iter().map(Family::count).sum::<usize>(), 0);
        values.reshape(nodes.rows(), 2 * count);
        steps.reshape(nodes.rows(), 2 * count);
        for family in families {
            let columns = Columns::new(values, steps, used..used + family.count());
            used += family.count();
            match *family {
                Family::Polynomials(degree) => {
                    // An ellipse with the cell's variances has its foci at ±2√(their difference).
                    let c = domain.variances[0] - domain.variances[1];
                    polynomials(nodes, [&nodes.x, &nodes.y], 1.0, c, degree, columns);
                }
                Family::Monomials(Pole { at, clearance, order }) => {
                    offsets_from(domain, nodes, at, near);
                    polynomials(nodes, [&near[0], &near[1]], clearance.recip(), 0.0, order, columns);
                }
                Family::Pole(ref pole) => {
                    offsets_from(domain, nodes, pole.at, near);
                    pole_powers(nodes, near, pole, columns);
                }
                Family::Powers { origin, cut, angle, ref powers } => {
                    offsets_from(domain, nodes, origin, near);
                    let variable = match cut {
                        Cut::Ray(direction) => Variable::Plain(-direction.conj()),
                        Cut::Segment(pole) => {
                            offsets_from(domain, nodes, pole, far);
                            Variable::Local(far, domain.between(pole, origin))
                        }
                    };
                    let (powers, base) = (&self.powers[powers.clone()], PI / angle);
                    let is_used = base <= powers[powers.len() - 1].exponent + EXPONENT_ROUNDING;
                    take_logarithms(nodes, near, variable, is_used.then_some(base), work);
                    corner_powers(work, base, powers, columns);
                }
                Family::Logarithm(point) => {
                    offsets_from(domain, nodes, point, near);
                    logarithm(nodes, near, columns);
                }
            }
        }
    }
}
