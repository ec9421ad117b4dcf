//! How errors in the conjugates reach the results.
//!
//! A conjugate errs by δ times the charge of its function, and an entry by that times the lever of the other function.
//! δ is part model and part measurement: identities show an error that the model misses, but a symmetric cell may keep
//! them exactly.

use crate::{
    methods::conformal::{certification::modes::MAP, map::Map, rounds::Estimate},
    space::Matrices,
};

/// The norms that matter for the error of one function.
#[derive(Clone, Copy)]
pub(super) struct Gauge {
    /// That of the slopes along the boundary whose conjugate the rule must find.
    pub charge: f64,
    /// That of the trace and its conjugate, which rounding is relative to.
    pub size: f64,
    /// Those of the weights that meet another function's conjugate, in the stiffness and in the mass.
    pub levers: [f64; 2],
    /// |∮ (U + iÛ) dz|, which should be zero.
    pub closure: f64,
}

/// What is known of the errors of the conjugates.
pub(super) struct Evidence<'a> {
    pub gauges: &'a [Gauge],
    /// δ, but for what the closures show.
    pub rule_error: f64,
    /// The relative error of a conjugate from rounding.
    pub rounding: f64,
}

/// The largest gauges, each over the norm of its function: in energy, and in L².
#[derive(Default)]
pub(super) struct Sensitivity {
    charges: [f64; 2],
    /// What rounding in a conjugate is relative to.
    sizes: [f64; 2],
    levers: [f64; 2],
    delta: f64,
    rounding: f64,
    map_error: f64,
}

impl Sensitivity {
    pub fn new(evidence: &Evidence<'_>, map: &Map, matrices: &Matrices, area: f64) -> Self {
        let [mut charges, mut sizes, mut levers] = [[f64::MIN_POSITIVE; 2]; 3];
        let mut closure = 0.0_f64;
        for (function, gauge) in evidence.gauges.iter().enumerate() {
            let inverses = matrices.norms(function, area).map(f64::recip);
            for (kind, inverse) in inverses.into_iter().enumerate() {
                charges[kind] = charges[kind].max(gauge.charge * inverse);
                sizes[kind] = sizes[kind].max(gauge.size * inverse);
                levers[kind] = levers[kind].max(gauge.levers[kind] * inverse);
            }
            closure = closure.max(gauge.closure * inverses[1]);
        }
        let delta = evidence.rule_error + closure / charges[1];
        let map_error = MAP * map.last_step;
        Self { charges, sizes, levers, delta, rounding: evidence.rounding, map_error }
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
            floor: self.rounding * self.sizes[kind] * (lever + size) + self.map_error,
        }
    }
}
