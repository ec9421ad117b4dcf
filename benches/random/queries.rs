//! The questions that a case is asked, and the error that the manual allows in each answer.

use curvquad::{Cell, Estimated, Field, Matrix, Result};
use num_complex::Complex64;

use super::dice::Dice;

/// Forms are certified to this many tolerances.
const FORM_SLACK: f64 = 100.0;
/// D₁₁, D₁₂, D₁₃, D₂₂, D₂₃ and D₃₃ of an anisotropic material.
const MODULI: [f64; 6] = [3.0, 1.2, 0.4, 2.0, 0.3, 0.9];
/// Points near the boundary are sampled on at most this many edges.
const PROBED_EDGES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Query {
    Matrices,
    Load,
    Elasticity,
    Transport,
    Points,
}

pub const QUERIES: [Query; 5] = [Query::Matrices, Query::Load, Query::Elasticity, Query::Transport, Query::Points];

impl Query {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

#[derive(PartialEq)]
pub struct Answer {
    pub is_certified: bool,
    /// Column after column.
    pub entries: Vec<f64>,
}

/// The default point accuracy at the default tolerance.
pub fn point_accuracy(tolerance: f64) -> f64 {
    0.1 * tolerance.sqrt()
}

/// The data of the queries on one cell, and their sizes.
pub struct Questions {
    degree: usize,
    source: Vec<f64>,
    source_norm: f64,
    coefficients: Vec<f64>,
    /// Of A_xx, A_xy, A_yy, b_x, b_y and c.
    coefficient_maxima: Vec<f64>,
    points: Vec<[f64; 2]>,
    area: f64,
}

fn exponents(degree: usize) -> impl Iterator<Item = (i32, i32)> {
    (0..=degree as i32).flat_map(|total| (0..=total).map(move |of_y| (total - of_y, of_y)))
}

fn answer<T>(found: Estimated<T>, entries: impl FnOnce(T) -> Vec<f64>) -> Answer {
    Answer { is_certified: found.is_certified(), entries: entries(found.best_effort()) }
}

/// The entries of a square matrix, column after column.
fn square(size: usize, entry: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    (0..size * size).map(|k| entry(k % size, k / size)).collect()
}

impl Questions {
    /// Solves nothing.
    pub fn new(cell: &mut Cell, degree: usize, edges: usize) -> Result<Self> {
        let (mut dice, complex) = (Dice::new(edges as u64), |[x, y]: [f64; 2]| Complex64::new(x, y));
        let (centre, scale) = cell.frame()?;
        let rule = cell.cubature(2 * degree + 1)?;
        let (inner, weights): (Vec<_>, _) = (rule.points.iter().copied().map(complex).collect(), rule.weights.clone());
        let mut outline = Vec::new();
        for edge in 0..edges {
            for t in [0.0, 0.25, 0.5, 0.75] {
                outline.push(complex(cell.edge_point(edge, t)?.0));
            }
        }
        let mut points = inner.clone();
        for on_edge in outline.chunks(4).step_by(edges.div_ceil(PROBED_EDGES)) {
            for start in [on_edge[0], on_edge[dice.count(1, 3)]] {
                let inwards = inner[dice.count(0, inner.len() - 1)] - start;
                points.extend([start, start + dice.scale(1e-6, 0.3) * inwards]);
            }
        }

        // Every monomial, and every term of the operator, is of a size that counts.
        let radius = outline.iter().map(|z| (z - complex(centre)).norm()).fold(0.0, f64::max);
        let mut polynomial = |size: f64| -> Vec<f64> {
            exponents(degree).map(|(a, b)| size * dice.between(-1.0, 1.0) * (scale / radius).powi(a + b)).collect()
        };
        let value = |polynomial: &[f64], point: &Complex64| -> f64 {
            let z = (point - complex(centre)) / scale;
            exponents(degree).zip(polynomial).map(|((a, b), c)| c * z.re.powi(a) * z.im.powi(b)).sum()
        };
        let maximum = |polynomial: &Vec<f64>| {
            outline.iter().chain(&inner).map(|point| value(polynomial, point).abs()).fold(0.0, f64::max)
        };
        let (source, components) = (polynomial(1.0), [0, 0, 0, 1, 1, 2].map(|power| polynomial(radius.powi(-power))));
        Ok(Self {
            degree,
            source_norm: inner.iter().zip(&weights).map(|(z, w)| w * value(&source, z).powi(2)).sum::<f64>().sqrt(),
            source,
            coefficients: components.concat(),
            coefficient_maxima: components.iter().map(maximum).collect(),
            points: points.into_iter().map(|z| [z.re, z.im]).collect(),
            area: weights.iter().sum(),
        })
    }

    pub fn ask(&self, query: Query, cell: &mut Cell) -> Result<Answer> {
        let entries = |matrix: Matrix| matrix.as_slice().to_vec();
        Ok(match query {
            Query::Matrices => {
                let stiffness = cell.stiffness()?.best_effort().as_slice().to_vec();
                answer(cell.mass()?, |mass| [&stiffness, mass.as_slice()].concat())
            }
            Query::Load => answer(cell.load(Field::polynomial(self.degree, &self.source))?, |load| load),
            Query::Elasticity => answer(cell.elasticity(Field::constant(&MODULI))?, entries),
            Query::Transport => answer(cell.operator(Field::polynomial(self.degree, &self.coefficients))?, entries),
            Query::Points => answer(cell.evaluate(&self.points)?, |basis| entries(basis.values)),
        })
    }

    /// The error allowed in each entry of `exact`. Maxima are sampled, which can only make the bounds stricter.
    pub fn bounds(&self, query: Query, tolerance: f64, matrices: &[Matrix; 2], exact: &[f64]) -> Vec<f64> {
        let count = matrices[0].rows();
        let [gradients, values] = matrices.each_ref().map(|a| (0..count).map(|i| a[(i, i)].sqrt()).collect::<Vec<_>>());
        let form_tolerance = FORM_SLACK * tolerance;
        match query {
            Query::Matrices => {
                [gradients, values].map(|norms| square(count, |i, j| tolerance * norms[i] * norms[j])).concat()
            }
            Query::Load => values.iter().map(|norm| tolerance * self.source_norm * norm).collect(),
            Query::Elasticity => {
                let [d11, d12, d13, d22, d23, d33] = MODULI;
                let blocks = [d11 + 2.0 * d13 + d33, d12 + d13 + d23 + d33, d22 + 2.0 * d23 + d33];
                square(2 * count, |i, j| form_tolerance * blocks[i % 2 + j % 2] * gradients[i / 2] * gradients[j / 2])
            }
            Query::Transport => square(count, |i, j| {
                let c = &self.coefficient_maxima;
                let tested = (c[0] + 2.0 * c[1] + c[2]) * gradients[i] + (c[3] + c[4]) * values[i];
                form_tolerance * (tested * gradients[j] + c[5] * values[i] * values[j])
            }),
            Query::Points => {
                let first_bubble = count - self.degree * (self.degree - 1) / 2;
                let bound = |i: usize| {
                    // A function of the boundary is one at its node; a bubble reaches its root mean square.
                    let known = if i < first_bubble { 1.0 } else { values[i] / self.area.sqrt() };
                    let largest = exact[i..].iter().step_by(count).fold(known, |most, value| value.abs().max(most));
                    point_accuracy(tolerance) * largest
                };
                (0..count).map(bound).collect::<Vec<_>>().repeat(self.points.len())
            }
        }
    }
}
