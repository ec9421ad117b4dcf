//! The analytic functions of a plan, at the nodes.

use std::{f64::consts::PI, ops::Range};

use super::{
    certification::resolution::{BRANCH_POWER_WEIGHT, CORNER_POWER_WEIGHT},
    kernels::{Columns, Variable, corner_powers, logarithm, offsets_from, pole_powers, polynomials, take_logarithms},
    plan::{Cut, Plan, Pole},
    powers::{EXPONENT_ROUNDING, Power, list_branch, list_powers},
};
use crate::{
    geometry::{Anchored, Domain},
    green::Nodes,
    methods::{Problem, expansion::quadrature::Singularity},
    numerics::linalg::{Block, Matrix},
};

/// ψ_j and dψ_j, with real and imaginary parts in columns 2j and 2j + 1.
///
/// The order is: polynomials, poles, the powers at the corners and branch points, and last the holes' logarithms,
/// which have a real part alone.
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
    /// The first columns of the values and of the steps.
    pub fn leading(&self, columns: usize) -> [Block<'_>; 2] {
        [&self.values, &self.steps].map(|all| Block::leading(all, columns))
    }
}

#[derive(Default)]
pub(super) struct Functions {
    powers: Vec<Power>,
    /// The powers of each corner's series, and of each branch point.
    families: Vec<Range<usize>>,
    pub count: usize,
    pub singularities: Vec<Singularity>,
}

impl Functions {
    /// With `squared_gradients`, the corners ask for rules that integrate the product of two gradients.
    pub fn rebuild(&mut self, problem: &Problem<'_>, plan: &Plan, squared_gradients: bool) {
        self.powers.clear();
        self.families.clear();
        self.singularities.clear();
        let as_singularity =
            |pole: &Pole| Singularity { at: pole.at, functions: pole.order as f64, corner_exponent: None };
        self.singularities.extend(plan.poles.iter().map(as_singularity));
        for series in &plan.corner_series {
            let first = self.powers.len();
            list_powers(problem, series, &mut self.powers);
            self.families.push(first..self.powers.len());
            let Some(leading) = self.powers.get(first).map(|power| power.exponent) else { continue };
            let (at, functions) =
                (Anchored::corner(series.corner), CORNER_POWER_WEIGHT * (self.powers.len() - first) as f64);
            let lowest = if squared_gradients { 2.0 * leading - 1.0 } else { leading };
            match self.singularities.last_mut() {
                Some(last) if last.at == at => last.functions += functions,
                _ => self.singularities.push(Singularity { at, functions, corner_exponent: Some(lowest) }),
            }
        }
        for branch in &plan.branches {
            let first = self.powers.len();
            list_branch(branch, &mut self.powers);
            self.families.push(first..self.powers.len());
            let functions = BRANCH_POWER_WEIGHT * (self.powers.len() - first) as f64;
            if functions > 0.0 {
                let end = if let Cut::Segment(end) = branch.cut { Some(end) } else { None };
                self.singularities.extend([branch.at].into_iter().chain(end).map(|at| Singularity {
                    at,
                    functions,
                    corner_exponent: None,
                }));
            }
        }
        let poles: usize = plan.poles.iter().map(|pole| pole.order).sum();
        self.count = plan.degree + 1 + poles + self.powers.len() + problem.domain.hole_points.len();
    }

    pub fn sample(&self, domain: &Domain, plan: &Plan, nodes: &Nodes, samples: &mut Samples) {
        let Samples { values, steps, offsets: [near, far], variable: work } = samples;
        values.reshape(nodes.rows(), 2 * self.count);
        steps.reshape(nodes.rows(), 2 * self.count);
        let mut used = 0;
        let mut next = |count: usize| {
            used += count;
            used - count..used
        };
        // An ellipse with the cell's variances has its foci at ±2√(their difference).
        polynomials(
            nodes,
            domain.variances[0] - domain.variances[1],
            plan.degree,
            Columns::new(values, steps, next(plan.degree + 1)),
        );
        for pole in &plan.poles {
            offsets_from(domain, nodes, pole.at, near);
            pole_powers(nodes, near, pole, Columns::new(values, steps, next(pole.order)));
        }
        let corners = plan
            .corner_series
            .iter()
            .map(|series| (Anchored::corner(series.corner), series.cut, domain.sides[series.corner].angle));
        let branches = plan.branches.iter().map(|branch| (branch.at, branch.cut, branch.angle));
        for ((origin, cut, angle), powers) in
            corners.chain(branches).zip(&self.families).filter(|(_, powers)| !powers.is_empty())
        {
            offsets_from(domain, nodes, origin, near);
            let variable = match cut {
                Cut::Ray(direction) => Variable::Plain(-direction.conj()),
                Cut::Segment(pole) => {
                    offsets_from(domain, nodes, pole, far);
                    Variable::Local(far, domain.between(pole, origin))
                }
            };
            let columns = Columns::new(values, steps, next(powers.len()));
            let powers = &self.powers[powers.clone()];
            let base = (PI / angle <= powers[powers.len() - 1].exponent + EXPONENT_ROUNDING).then_some(PI / angle);
            take_logarithms(nodes, near, variable, base, work);
            corner_powers(work, PI / angle, powers, columns);
        }
        for &point in &domain.hole_points {
            offsets_from(domain, nodes, point, near);
            logarithm(nodes, near, Columns::new(values, steps, next(1)));
        }
    }
}
