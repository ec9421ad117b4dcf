//! Degree 1 on triangles and rectangles, where the functions are linear or bilinear.

use num_complex::Complex64;

use super::{Answer, COPY_ERROR_LIMIT, ErrorEstimate, Method, MethodKind, Problem, Refusal::Declined};
use crate::{
    geometry::{Domain, Param, plane::dot},
    space::{FunctionSet, Matrices},
};

const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// A matrix for the functions that are one at a corner. A triangle leaves the last row and column zero.
type Nodal = [[f64; 4]; 4];

const NO_FORMULA: &str = "serves triangles and rectangles at degree 1 alone";

pub(crate) struct ClosedForm;

impl Method for ClosedForm {
    fn kind(&self) -> MethodKind {
        MethodKind::ClosedForm
    }

    fn is_cheaper_than_cache(&self) -> bool {
        true
    }

    fn solve(&mut self, problem: &Problem<'_>, out: &mut Matrices) -> Answer {
        let FunctionSet { domain, traces, .. } = problem.functions;
        let is_linear = problem.degree == 1 && problem.sources.is_empty() && traces.are_polynomial();
        if !is_linear || domain.loops.len() > 1 || !domain.sides.iter().all(|side| side.is_straight()) {
            return Err(Declined(NO_FORMULA));
        }
        let (estimate, [stiffness, mass]) = match domain.sides.len() {
            3 => (ROUNDING, triangle(domain)),
            4 => match ROUNDING + rectangle_error(domain) {
                error if error <= problem.tolerance.min(COPY_ERROR_LIMIT) => (error, bilinear(domain)),
                _ => return Err(Declined(NO_FORMULA)),
            },
            _ => return Err(Declined(NO_FORMULA)),
        };
        out.stiffness.reset(traces.count(), traces.count());
        out.mass.reset(traces.count(), traces.count());
        // Function, corner and value, wherever that is not zero.
        let mut values = [(0, 0, 0.0); 16];
        let mut count = 0;
        for (corner, side) in domain.sides.iter().enumerate() {
            for (member, &function) in traces.support(side.edge).iter().enumerate() {
                let mut value = [0.0];
                traces.sample(domain, corner, member, &[Param::START], &mut value)?;
                let Some(place) = values.get_mut(count) else { return Err(Declined(NO_FORMULA)) };
                *place = (function, corner, value[0]);
                count += usize::from(value[0] != 0.0);
            }
        }
        for &(i, a, u) in &values[..count] {
            for &(j, b, v) in &values[..count] {
                out.stiffness[(i, j)] += u * v * stiffness[a][b];
                out.mass[(i, j)] += u * v * mass[a][b];
            }
        }
        out.stiffness.symmetrise();
        out.mass.symmetrise();
        Ok(ErrorEstimate::Value(estimate))
    }
}

/// The gradient of a corner's function is the opposite side, turned, over twice the area.
fn triangle(domain: &Domain) -> [Nodal; 2] {
    let opposite = |corner: usize| domain.sides[domain.sides[corner].next].chord;
    let [mut stiffness, mut mass] = [Nodal::default(); 2];
    for a in 0..3 {
        for b in 0..3 {
            stiffness[a][b] = dot(opposite(a), opposite(b)) / (4.0 * domain.area);
            mass[a][b] = domain.area / if a == b { 6.0 } else { 12.0 };
        }
    }
    [stiffness, mass]
}

/// A bound on the error of the bilinear element.
///
/// Let F be the bilinear map onto the cell from a rectangle, and |DF − I| ≤ ε. Each side counts relative to its own
/// length, so a thin cell must be the more exact. The harmonic functions differ from the mapped bilinear ones by 2ε in
/// energy, and by 2.3ε in L² through Poincaré's inequality; a product of two has twice that error.
fn rectangle_error(domain: &Domain) -> f64 {
    let [a, b, c, d] = [0, 1, 2, 3].map(|side| domain.sides[side].chord);
    // The longer pair of sides has the more accurate direction.
    let (long, short) = if a.norm_sqr() >= b.norm_sqr() { ([a, -c], [b, -d]) } else { ([b, -d], [c, -a]) };
    let along = 0.5 * (long[0] + long[1]);
    let across = Complex64::new(0.0, domain.area / along.norm_sqr()) * along;
    let strain = |sides: [Complex64; 2], ideal: Complex64| {
        (sides[0] - ideal).norm_sqr().max((sides[1] - ideal).norm_sqr()) / ideal.norm_sqr()
    };
    5.0 * (strain(long, along) + strain(short, across)).sqrt()
}

/// The isoparametric element by the 2 × 2 Gauss rule, which passes the patch test on any quadrilateral.
fn bilinear(domain: &Domain) -> [Nodal; 2] {
    let [bottom, right, top, left] = [0, 1, 2, 3].map(|side| domain.sides[side].chord);
    let near = 0.5 - 0.5 / 3.0_f64.sqrt();
    let far = 1.0 - near;
    let [mut stiffness, mut mass] = [Nodal::default(); 2];
    for (s, t) in [(near, near), (far, near), (far, far), (near, far)] {
        let (by_s, by_t) = (bottom * (1.0 - t) - top * t, right * s - left * (1.0 - s));
        let jacobian = (by_s.conj() * by_t).im;
        let values = [(1.0 - s) * (1.0 - t), s * (1.0 - t), s * t, (1.0 - s) * t];
        let slopes = [(t - 1.0, s - 1.0), (1.0 - t, -s), (t, s), (-t, 1.0 - s)];
        // The gradients, turned by a right angle and multiplied by the Jacobian.
        let gradients = slopes.map(|(in_s, in_t)| by_t * in_s - by_s * in_t);
        let weight = 0.25 / jacobian;
        for a in 0..4 {
            for b in 0..4 {
                stiffness[a][b] += weight * dot(gradients[a], gradients[b]);
                mass[a][b] += 0.25 * jacobian * (values[a] * values[b]);
            }
        }
    }
    [stiffness, mass]
}
