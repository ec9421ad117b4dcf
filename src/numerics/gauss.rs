//! Gauss–Legendre rules and Gauss–Lobatto points on [0, 1].

use std::f64::consts::PI;

use once_cell::race::OnceBox;

/// The largest rule.
pub(crate) const MAX_POINTS: usize = 128;

/// Increasing nodes in (0, 1), with their weights.
pub(crate) struct GaussRule {
    pub nodes: Vec<f64>,
    pub weights: Vec<f64>,
}

impl GaussRule {
    pub fn iter(&self) -> impl Iterator<Item = (f64, f64)> + Clone + '_ {
        self.nodes.iter().copied().zip(self.weights.iter().copied())
    }
}

/// The Legendre polynomials P₀(x), P₁(x), … on [−1, 1].
pub(crate) fn legendre_values(x: f64) -> impl Iterator<Item = f64> {
    (0..).scan((0.0, 1.0), move |(previous, current), k| {
        let (value, k) = (*current, f64::from(k));
        *current = ((2.0 * k + 1.0) * x * value - k * *previous) / (k + 1.0);
        *previous = value;
        Some(value)
    })
}

/// Pₙ(x) and Pₙ′(x), for n ≥ 1 and |x| < 1.
fn legendre_with_slope(n: usize, x: f64) -> (f64, f64) {
    let (previous, value) = legendre_values(x).take(n + 1).fold((0.0, 0.0), |(_, last), next| (last, next));
    (value, n as f64 * (previous - x * value) / ((1.0 - x) * (1.0 + x)))
}

fn newton(guess: f64, step: impl Fn(f64) -> f64) -> f64 {
    (0..8).fold(guess, |x, _| x - step(x))
}

/// The rule of `n` points, exact to degree 2n − 1.
pub(crate) fn gauss_legendre(n: usize) -> &'static GaussRule {
    static RULES: [OnceBox<GaussRule>; MAX_POINTS + 1] = [const { OnceBox::new() }; MAX_POINTS + 1];
    RULES[n].get_or_init(|| {
        let node = |k: usize| {
            let x = newton(-(PI * (k as f64 + 0.75) / (n as f64 + 0.5)).cos(), |x| {
                let (value, slope) = legendre_with_slope(n, x);
                value / slope
            });
            (0.5 * (1.0 + x), 1.0 / ((1.0 - x) * (1.0 + x) * legendre_with_slope(n, x).1.powi(2)))
        };
        let (nodes, weights) = (0..n).map(node).unzip();
        Box::new(GaussRule { nodes, weights })
    })
}

/// The `n` ≥ 2 Gauss–Lobatto points, from 0 to 1.
pub(crate) fn lobatto_points(n: usize) -> &'static [f64] {
    static POINTS: [OnceBox<Vec<f64>>; MAX_POINTS + 1] = [const { OnceBox::new() }; MAX_POINTS + 1];
    POINTS[n].get_or_init(|| {
        let degree = n - 1;
        let inner = (1..degree).map(|k| {
            let x = newton(-(PI * k as f64 / degree as f64).cos(), |x| {
                let (value, slope) = legendre_with_slope(degree, x);
                slope * (1.0 - x * x) / (2.0 * x * slope - (degree * n) as f64 * value)
            });
            0.5 * (1.0 + x)
        });
        Box::new([0.0].into_iter().chain(inner).chain([1.0]).collect())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gauss_rules_have_their_degree() {
        for n in [1, 2, 7, 24, MAX_POINTS] {
            let sum: f64 = gauss_legendre(n).iter().map(|(t, w)| w * t.powi(2 * n as i32 - 1)).sum();
            assert!((sum * 2.0 * n as f64 - 1.0).abs() < 1e-13, "{n} points");
        }
    }

    #[test]
    fn five_lobatto_points() {
        assert!((lobatto_points(5)[1] - 0.5 * (1.0 - (3.0_f64 / 7.0).sqrt())).abs() < 1e-16);
        assert_eq!(lobatto_points(5)[2], 0.5);
    }
}
