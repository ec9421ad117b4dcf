//! Quadrature rules for one panel, with the weights of their running integrals.
//!
//! A Gaussian rule of k points is exact on 2k functions, and values and derivatives at its points determine a
//! combination of the same 2k. So running integrals from both are as accurate as the rule itself.

mod power_rule;

use once_cell::race::OnceBox;

pub(super) use self::power_rule::PowerRule;
use super::corner_rules::{MILD, REENTRANT, SEVERE};
use crate::numerics::{
    gauss::{gauss_legendre, legendre_values},
    linalg::{Matrix, padded},
};

/// The most points on a panel.
pub(super) const MAX_PANEL_POINTS: usize = 32;

pub(crate) struct PanelRule {
    pub nodes: &'static [f64],
    pub weights: &'static [f64],
    /// ∫ g up to point i is Σ_j running[i, j] w_j g_j + running[i, k + j] w_j² g′_j. The second matrix is for the panel
    /// run backwards, with the points in reverse. Rows are padded.
    pub running: [Matrix; 2],
}

impl PanelRule {
    pub fn gauss(points: usize) -> &'static Self {
        static RULES: [OnceBox<PanelRule>; MAX_PANEL_POINTS + 1] = [const { OnceBox::new() }; MAX_PANEL_POINTS + 1];
        let rule = gauss_legendre(points);
        let legendre = |degree: usize, t: f64| {
            let values: Vec<_> = legendre_values(2.0 * t - 1.0).take(degree + 2).collect();
            let slope: f64 = (0..degree).rev().step_by(2).map(|k| (4 * k + 2) as f64 * values[k]).sum();
            let integral =
                if degree == 0 { t } else { (values[degree + 1] - values[degree - 1]) / (4 * degree + 2) as f64 };
            [values[degree], slope, integral]
        };
        RULES[points].get_or_init(|| Box::new(Self::new(&rule.nodes, &rule.weights, legendre)))
    }

    /// A rule of at least `points`, or else the largest, for powers t^(ν − 1) with ν ≥ `lowest`.
    pub fn corner(lowest: f64, points: usize) -> &'static Self {
        const SIZES: usize = MILD.len();
        static RULES: [[OnceBox<PanelRule>; SIZES]; 3] = [const { [const { OnceBox::new() }; SIZES] }; 3];
        let families = [&MILD, &REENTRANT, &SEVERE];
        let family = families.iter().position(|rules| rules[0].exponents[0] <= lowest).unwrap_or(2);
        let size = families[family].iter().position(|rule| rule.nodes.len() >= points).unwrap_or(SIZES - 1);
        let rule = &families[family][size];
        let power = |index: usize, t: f64| {
            let nu = rule.exponents[index];
            [nu * t.powf(nu - 1.0), nu * (nu - 1.0) * t.powf(nu - 2.0), t.powf(nu)]
        };
        RULES[family][size].get_or_init(|| Box::new(Self::new(rule.nodes, rule.weights, power)))
    }

    /// The smallest ν that any corner rule serves.
    pub fn lowest_exponent() -> f64 {
        SEVERE[0].exponents[0]
    }

    /// `function(index, t)` gives the value, slope and integral from zero of each of the 2k functions.
    fn new(nodes: &'static [f64], weights: &'static [f64], function: impl Fn(usize, f64) -> [f64; 3]) -> Self {
        let k = nodes.len();
        // Powers crowd towards zero, where a slope is best measured against the distance.
        let scale = |j: usize| if j < k { weights[j] } else { weights[j - k] * weights[j - k].min(nodes[j - k]) };
        let equation = |index: usize| {
            let unknowns = (0..2 * k).map(|j| scale(j) * function(index, nodes[j % k])[j / k]);
            unknowns.chain(nodes.iter().map(|&t| function(index, t)[2])).collect()
        };
        let solution = solve_truncated((0..2 * k).map(equation).collect());
        let mut running = [Matrix::zeros(padded(k), 2 * k), Matrix::zeros(padded(k), 2 * k)];
        for (i, j) in (0..k).flat_map(|i| (0..k).map(move |j| (i, j))) {
            let (of_value, of_slope) = (solution[j][i], solution[k + j][i] * scale(k + j) / weights[j].powi(2));
            (running[0][(i, j)], running[0][(i, k + j)]) = (of_value, of_slope);
            (running[1][(k - 1 - i, k - 1 - j)], running[1][(k - 1 - i, 2 * k - 1 - j)]) = (1.0 - of_value, of_slope);
        }
        Self { nodes, weights, running }
    }
}

/// A small solution of a system that may be singular to rounding: elimination with full pivoting, cut off at that
/// level. (The pivots of faer's `full_piv_lu` do not reveal the rank.) Each row ends with its right-hand sides.
fn solve_truncated(mut rows: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    let (n, mut pivots) = (rows.len(), Vec::new());
    let mut solution = vec![vec![0.0; rows[0].len() - n]; n];
    while let Some((i, col)) = (0..rows.len())
        .flat_map(|i| (0..n).map(move |col| (i, col)))
        .max_by(|&(i, j), &(p, q)| rows[i][j].abs().total_cmp(&rows[p][q].abs()))
        .filter(|&(i, col)| rows[i][col].abs() > f64::EPSILON)
    {
        let pivot = rows.swap_remove(i);
        for row in &mut rows {
            let factor = row[col] / pivot[col];
            row.iter_mut().zip(&pivot).for_each(|(entry, other)| *entry -= factor * other);
            row[col] = 0.0;
        }
        pivots.push((col, pivot));
    }
    for (col, row) in pivots.iter().rev() {
        for right in 0..solution[0].len() {
            let known: f64 = row.iter().zip(&solution).map(|(entry, unknown)| entry * unknown[right]).sum();
            solution[*col][right] = (row[n + right] - known) / row[*col];
        }
    }
    solution
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The errors of the whole integral of t^(ν − 1), and the largest of its running integrals.
    fn errors(rule: &PanelRule, nu: f64) -> (f64, f64) {
        let k = rule.nodes.len();
        let value = |j: usize| rule.weights[j] * rule.nodes[j].powf(nu - 1.0);
        let slope = |j: usize| value(j) * (nu - 1.0) * rule.weights[j] / rule.nodes[j];
        let up_to = |i: usize| {
            (0..k).map(|j| rule.running[0][(i, j)] * value(j) + rule.running[0][(i, k + j)] * slope(j)).sum::<f64>()
        };
        let running = (0..k).map(|i| (up_to(i) - rule.nodes[i].powf(nu) / nu).abs()).fold(0.0, f64::max);
        (((0..k).map(value).sum::<f64>() - 1.0 / nu).abs(), running)
    }

    #[test]
    fn every_rule_is_exact_on_polynomials() {
        let corner_rules = [1.0, 0.5, 0.1]
            .into_iter()
            .flat_map(|lowest| MILD.iter().map(move |rule| PanelRule::corner(lowest, rule.nodes.len())));
        for rule in (3..=MAX_PANEL_POINTS).map(PanelRule::gauss).chain(corner_rules) {
            for nu in 1..=6 {
                let (whole, running) = errors(rule, f64::from(nu));
                assert!(
                    whole < 2e-15 && running < 1e-14,
                    "{} points, ν = {nu}: {whole:e} {running:e}",
                    rule.nodes.len()
                );
            }
        }
    }

    #[test]
    fn corner_rules_integrate_the_powers_between_their_own() {
        for (lowest, points, bound) in [(0.9, 16, 1e-13), (0.5, 20, 1e-14), (0.1, 32, 1e-13)] {
            for nu in (0..100).map(|k| lowest + 0.07 * f64::from(k)) {
                let (whole, running) = errors(PanelRule::corner(lowest, points), nu);
                assert!(
                    whole < bound && (nu < 1.0 || running < bound),
                    "{points} points, ν = {nu}: {whole:e} {running:e}"
                );
            }
        }
    }
}
