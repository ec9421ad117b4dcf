//! How errors in the conjugates reach the results.
//!
//! A conjugate errs by δ times the charge of its function, and an entry by that times the lever of the other function.
//! δ is part model and part measurement: identities show an error that the model misses, but a symmetric cell may keep
//! them exactly.

use super::map::Map;
use crate::space::Matrices;

/// The norms that matter for the error of one function.
#[derive(Clone, Copy)]
pub(super) struct Gauge {
    /// That of the slopes along the boundary whose conjugate the rule must find.
    pub charge: f64,
    /// That of the trace and its conjugate, which rounding is relative to.
    pub size: f64,
    /// At most one, and for a function that lives on short sides a few times their length. Its terms in the mass are
    /// smaller by this than `charge` and `size` suggest, and cancel to about its square.
    pub extent: f64,
    /// Those of the weights that meet another function's conjugate, in the stiffness and in the mass.
    pub levers: [f64; 2],
    /// |∮ (U + iÛ) dz|, which should be zero.
    pub closure: f64,
}

/// What a way of finding the conjugates knows of its errors. The factors in it are empirical: see docs/conformal.md.
pub(super) struct Evidence<'a> {
    pub gauges: &'a [Gauge],
    /// δ, but for what the closures show.
    pub rule_error: f64,
    /// The δ that a closure of one unit of charge stands for.
    pub closure_weight: f64,
    /// The relative error of a conjugate from rounding.
    pub rounding: f64,
}

/// In the measure of the tolerance.
#[derive(Clone, Copy)]
pub(super) struct Estimate {
    /// The part that a finer rule lowers.
    pub rule: f64,
    /// The part that a comparison of two rules may not show.
    pub floor: f64,
}

/// The largest gauges, each over the norm of its function: in energy, and in L².
pub(super) struct Sensitivity {
    charges: [f64; 2],
    /// What rounding in a conjugate is relative to.
    noises: [f64; 2],
    /// In the mass, times the extent.
    sizes: [f64; 2],
    levers: [f64; 2],
    delta: f64,
    rounding: f64,
    map_error: f64,
}

impl Sensitivity {
    pub fn new(evidence: &Evidence<'_>, map: &Map, matrices: &Matrices, area: f64) -> Self {
        let [mut charges, mut noises, mut sizes, mut levers] = [[f64::MIN_POSITIVE; 2]; 4];
        let (mut closure, mut least_extent) = (0.0_f64, 1.0_f64);
        for (function, gauge) in evidence.gauges.iter().enumerate() {
            let inverses = matrices.norms(function, area).map(f64::recip);
            for (kind, inverse) in inverses.into_iter().enumerate() {
                charges[kind] = charges[kind].max(gauge.charge * inverse);
                let size = gauge.size * [1.0, gauge.extent][kind];
                // Away from its short sides a conjugate is small, but it is still the sum of all the charges.
                noises[kind] = noises[kind].max(size.max(gauge.size.min(0.25 * gauge.charge)) * inverse);
                sizes[kind] = sizes[kind].max(size * inverse);
                levers[kind] = levers[kind].max(gauge.levers[kind] * inverse);
            }
            closure = closure.max(gauge.closure * inverses[1]);
            least_extent = least_extent.min(gauge.extent);
        }
        let delta = evidence.rule_error + evidence.closure_weight * closure / charges[1];
        let map_error = 2.0 * map.last_step / least_extent;
        Self { charges, noises, sizes, levers, delta, rounding: evidence.rounding, map_error }
    }

    pub fn of_matrices(&self) -> Estimate {
        let [stiffness, mass] = [0, 1].map(|kind| self.through(kind, self.levers[kind], self.sizes[kind]));
        Estimate { rule: stiffness.rule.max(mass.rule), floor: stiffness.floor.max(mass.floor) }
    }

    /// `lever` is the largest of the polynomials', each over its norm.
    pub fn of_moments(&self, lever: f64) -> Estimate {
        self.through(1, lever, 1.0)
    }

    fn through(&self, kind: usize, lever: f64, size: f64) -> Estimate {
        Estimate {
            rule: self.delta * self.charges[kind] * lever,
            floor: self.rounding * self.noises[kind] * (lever + size) + self.map_error,
        }
    }
}
