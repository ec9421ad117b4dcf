//! The powers of the distance with which a trace starts at a corner, found from its values.
//!
//! At the distances 2⁻ᵏ each power is a geometric sequence. Richardson's elimination removes the powers that are known,
//! and the ratio of what is left gives the next.
//!
//! The constants here are chosen. They certify nothing: a power that is missed shows in the residual of the method.

use super::graded::{DEEPEST, Graded};

/// Higher powers are smooth enough to need no functions of their own.
const HIGHEST: f64 = 5.0;
/// An estimate that is less sure than this is no use.
const LOOSEST: f64 = 1e-3;
const MOST_PER_SIDE: usize = 4;
/// The integer powers up to this one are eliminated first.
const SMOOTH_DEGREE: u32 = 6;
/// An estimate that is surer than this is rounded to a fraction, with at most this denominator.
const FRACTION_ERROR: f64 = 1e-5;
const LARGEST_DENOMINATOR: u32 = 64;
/// Exact exponents that differ by an integer do so to this rounding.
const ROUNDING: f64 = 1e-12;
/// The error of a rate, for each unit of its drift from one depth to the next.
const DRIFT_FACTOR: f64 = 8.0;
/// The error of a pair of rates, for each unit of relative noise in their Hankel determinant.
const PRONY_NOISE_FACTOR: f64 = 8.0;
/// Two rates that are closer than this are one.
const LEAST_SEPARATION: f64 = 10.0 * LOOSEST;

#[derive(Clone, Copy, Debug)]
pub(super) struct Exponent {
    pub value: f64,
    pub error: f64,
}

impl Exponent {
    pub fn exact(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    fn is_usable(&self) -> bool {
        self.error < LOOSEST && self.value > LOOSEST && self.value < HIGHEST
    }

    /// The simplest fraction within the error, as exponents usually are one.
    fn rounded(self) -> Self {
        let fractions = (1..=LARGEST_DENOMINATOR)
            .map(|denominator| (self.value * f64::from(denominator)).round() / f64::from(denominator));
        let mut near =
            fractions.filter(|fraction| self.error < FRACTION_ERROR && (fraction - self.value).abs() <= self.error);
        Self { value: near.next().unwrap_or(self.value), ..self }
    }

    /// Joins a list in which each exponent stands for itself and for those that exceed it by an integer.
    pub fn merge_into(self, list: &mut Vec<Self>) {
        for known in list.iter_mut() {
            let gap = self.value - known.value;
            if (gap - gap.round()).abs() <= self.error + known.error + ROUNDING {
                let best = if self.error < known.error { self } else { *known };
                *known = Self { value: best.value - (best.value - self.value.min(known.value)).round(), ..best };
                return;
            }
        }
        list.push(self);
    }
}

/// Terms of a sum of powers at the depths 1, 2, …, each with a bound on its error.
#[derive(Clone)]
struct Sequence(Vec<(f64, f64)>);

impl Sequence {
    fn eliminate(&mut self, exponent: Exponent) {
        let ratio = (-exponent.value).exp2();
        for k in 1..self.0.len() {
            let [(value, noise), (next, next_noise)] = [self.0[k - 1], self.0[k]];
            self.0[k - 1] = (next - ratio * value, next_noise + ratio * (noise + exponent.error * value.abs()));
        }
        self.0.pop();
    }

    /// What is left without these powers, and without their products with the distance and its square.
    fn without<'a>(&self, exponents: impl IntoIterator<Item = &'a Exponent>) -> Self {
        let mut rest = self.clone();
        for exponent in exponents {
            (0..3).for_each(|j| rest.eliminate(Exponent { value: exponent.value + f64::from(j), ..*exponent }));
        }
        rest
    }

    /// The rate of decay where it is steadiest.
    fn rate(&self) -> Option<Exponent> {
        let estimate = |terms: &[(f64, f64)]| {
            let noise: f64 = terms.iter().map(|(value, noise)| noise / value.abs()).sum();
            let rates = (noise < LOOSEST).then(|| [0, 1, 2].map(|k| (terms[k].0 / terms[k + 1].0).log2()))?;
            let error = noise + DRIFT_FACTOR * ((rates[0] - rates[1]).abs() + (rates[1] - rates[2]).abs());
            Some(Exponent { value: rates[1], error }).filter(Exponent::is_usable)
        };
        self.0.windows(4).filter_map(estimate).min_by(|a, b| a.error.total_cmp(&b.error))
    }

    /// Two rates at once, by Prony's method, for powers so close that neither ever dominates.
    fn pair_of_rates(&self) -> Option<[Exponent; 2]> {
        let estimate = |terms: &[(f64, f64)]| {
            let minor = |k: usize| terms[k].0 * terms[k + 2].0 - terms[k + 1].0.powi(2);
            let noise: f64 =
                terms.iter().map(|(value, noise)| PRONY_NOISE_FACTOR * (noise * value / minor(1)).abs()).sum();
            // The ratios are the roots of x² − 2 mean x + product.
            let rates = [0, 1, 2].map(|k| {
                let mean = 0.5 * (terms[k].0 * terms[k + 3].0 - terms[k + 1].0 * terms[k + 2].0) / minor(k);
                let spread = (mean * mean - minor(k + 1) / minor(k)).sqrt();
                [mean + spread, mean - spread].map(|ratio| -ratio.log2())
            });
            let pair = [0, 1].map(|j| {
                let drift = (rates[0][j] - rates[1][j]).abs() + (rates[1][j] - rates[2][j]).abs();
                Exponent { value: rates[1][j], error: noise + DRIFT_FACTOR * drift }
            });
            (pair.iter().all(Exponent::is_usable) && pair[1].value - pair[0].value > LEAST_SEPARATION).then_some(pair)
        };
        self.0.windows(6).filter_map(estimate).min_by(|a, b| a[1].error.total_cmp(&b[1].error))
    }
}

/// The exponents of a function at its corner. An integer among them stands for that power times a logarithm.
pub(super) fn detect(function: &Graded) -> Vec<Exponent> {
    let mut singular = Sequence((1..DEEPEST as u32).map(|depth| function.at_depth(depth.into())).collect());
    (0..=SMOOTH_DEGREE).for_each(|power| singular.eliminate(Exponent::exact(power.into())));
    let mut found = Vec::new();
    for _ in 0..MOST_PER_SIDE {
        let rest = singular.without(&found);
        match (rest.rate(), rest.pair_of_rates()) {
            (Some(next), pair) if pair.is_none_or(|pair| next.error <= pair[1].error) => next.merge_into(&mut found),
            (_, Some(pair)) => pair.iter().for_each(|next| next.merge_into(&mut found)),
            _ => break,
        }
        // Each estimate was disturbed by the other powers, which are now known better.
        for index in 0..found.len() {
            let others = found[..index].iter().chain(&found[index + 1..]);
            if let Some(better) =
                singular.without(others).rate().filter(|new| (new.value - found[index].value).abs() < LOOSEST)
            {
                better.merge_into(&mut found);
            }
        }
    }
    found.into_iter().map(Exponent::rounded).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_finds(function: impl Fn(f64) -> f64, expected: &[f64], tolerance: f64) {
        let mut found = detect(&Graded::sample(&mut |r| Ok(function(r))).unwrap());
        found.sort_by(|a, b| a.value.total_cmp(&b.value));
        assert_eq!(found.len(), expected.len(), "{found:?}");
        assert!(found.iter().zip(expected).all(|(got, want)| (got.value - want).abs() <= tolerance), "{found:?}");
    }

    #[test]
    fn smooth_functions_have_none() {
        for function in [|_| 0.0, |_| 3.0, |r| r, |r| r * r * r, f64::exp, |r: f64| (9.0 * r).sin()] {
            assert_finds(function, &[], 0.0);
        }
    }

    #[test]
    fn finds_powers_under_smooth_terms() {
        assert_finds(|r| r.powf(2.0 / 7.0), &[2.0 / 7.0], 0.0);
        assert_finds(|r| r.cos() + r.powf(0.4321) * r.exp(), &[0.4321], 1e-9);
        assert_finds(|r| 1.0 + r + r.powf(1.5), &[1.5], 0.0);
        assert_finds(|r| r * r.ln(), &[1.0], 0.0);
    }

    #[test]
    fn separates_several_powers() {
        assert_finds(|r| r.sqrt() - 3.0 * r.powf(2.0 / 3.0), &[0.5, 2.0 / 3.0], 0.0);
        assert_finds(|r| 1.0 + r.powf(0.31) + r.powf(0.77), &[0.31, 0.77], 1e-6);
    }
}
