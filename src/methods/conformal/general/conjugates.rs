//! Harmonic conjugates along the boundary: û(x) = ∫ ln|x − y| du(y)/π, in the half plane as in any image of it.

use std::f64::consts::FRAC_1_PI;

use super::{
    kernel::{Carrier, Kernel},
    series::Legendre,
    strip::{Strip, Strips},
};
use crate::{
    geometry::Domain,
    methods::conformal::prevertices::Prevertices,
    numerics::{
        linalg::{Block, Matrix, add_inner_products, inner_products, multiply},
        simd::{Lanes, kernel},
    },
};

/// Each matrix has a row for each node of the side.
#[derive(Default)]
struct SideValues {
    /// Each Legendre polynomial, times dt.
    charges: Matrix,
    /// The potentials of the charges of every side, below the degree of the traces.
    potentials: Matrix,
    conjugates: Matrix,
}

impl SideValues {
    fn facing<'a>(&'a mut self, source: usize, strip: &'a Strip, degree: usize) -> Carrier<'a> {
        let potentials = self.potentials.columns_mut(source * degree..(source + 1) * degree);
        Carrier { strip, charges: Block::leading(&self.charges, degree), potentials }
    }
}

#[derive(Default)]
pub(super) struct Conjugates {
    /// Spare ones at the end keep their memory.
    sides: Vec<SideValues>,
    /// The leading terms of the conjugates, whose means are zero.
    pub series: Matrix,
    kernel: Kernel,
    centred: Matrix,
    block: Matrix,
    slopes: Matrix,
    means: Vec<f64>,
}

impl Conjugates {
    /// `slopes` are the series of du/dt, for traces of `degree`.
    pub fn rebuild(
        &mut self,
        prevertices: &Prevertices,
        strips: &Strips,
        legendre: &Legendre,
        slopes: &Matrix,
        degree: usize,
    ) {
        let (log_accuracy, strips) = (strips.log_accuracy, strips.all());
        let (n, count) = (strips.len(), slopes.cols());
        self.sides.resize_with(self.sides.len().max(n), SideValues::default);
        for (values, strip) in self.sides.iter_mut().zip(strips) {
            set_charges(strip, legendre, &mut values.charges);
            values.potentials.reshape(strip.points.len(), n * degree);
        }
        self.set_potentials(&prevertices.distances, strips, degree, log_accuracy);
        self.slopes.reshape(n * degree, count);
        for function in 0..count {
            let sides = slopes.col(function).chunks_exact(legendre.terms);
            for (out, side) in self.slopes.col_mut(function).chunks_exact_mut(degree).zip(sides) {
                out.iter_mut().zip(side).for_each(|(out, slope)| *out = FRAC_1_PI * slope);
            }
        }
        legendre.reset(&mut self.series, n, count);
        for (side, values) in self.sides[..n].iter_mut().enumerate() {
            multiply(&mut values.conjugates, &values.potentials, &self.slopes);
            inner_products(&mut self.block, &values.charges, &values.conjugates);
            for function in 0..count {
                legendre.on_side_mut(&mut self.series, side, function).copy_from_slice(self.block.col(function));
            }
        }
    }

    /// The kernel is symmetric, so each pair of sides is met once.
    fn set_potentials(&mut self, distances: &Matrix, strips: &[Strip], degree: usize, log_accuracy: f64) {
        for (k, strip) in strips.iter().enumerate() {
            let (ends, (earlier, own)) = ([k, (k + 1) % strips.len()], self.sides.split_at_mut(k));
            self.kernel.apply_within(own[0].facing(k, strip, degree), distances[(ends[0], ends[1])], log_accuracy);
            for (l, other) in earlier.iter_mut().enumerate() {
                let pair = [own[0].facing(l, strip, degree), other.facing(k, &strips[l], degree)];
                let distances = ends.map(|end| [l, l + 1].map(|other_end| distances[(end, other_end)]));
                self.kernel.apply_between(pair, distances, log_accuracy);
            }
        }
    }

    /// The constant in a conjugate is free, and a large one would cost digits in the mass.
    pub fn centre(&mut self, domain: &Domain, terms: usize) {
        let perimeter: f64 = domain.sides.iter().map(|side| side.length).sum();
        self.means.clear();
        for function in 0..self.series.cols() {
            let series = self.series.col_mut(function);
            let sum: f64 = domain.sides.iter().zip(series.iter().step_by(terms)).map(|(side, c)| side.length * c).sum();
            series.iter_mut().step_by(terms).take(domain.sides.len()).for_each(|c| *c -= sum / perimeter);
            self.means.push(sum / perimeter);
        }
    }

    /// out[i, j] += ∫ (mean + slope·x) û_i û_j dt along a side.
    pub fn add_products(&mut self, strip: &Strip, side: usize, weight: [f64; 2], out: &mut Matrix) {
        weigh(&self.sides[side], strip, &self.means, weight, [&mut self.centred, &mut self.block]);
        add_inner_products(out, 1.0, &self.centred, &self.block);
    }
}

kernel! {
    /// It removes the error in the sum of each charge: far away, that would be all that is seen.
    fn set_charges<S>(simd, strip: &Strip, legendre: &Legendre, charges: &mut Matrix) {
        let (weights, zero) = (&strip.weights[..], Lanes::splat(simd, 0.0));
        charges.reshape(weights.len(), legendre.terms);
        for at in Lanes::<S>::steps(weights.len()) {
            let x = Lanes::load(simd, &strip.places, at);
            let (mut previous, mut current) = (zero, Lanes::load(simd, weights, at));
            for j in 0..legendre.terms {
                current.store(charges.col_mut(j), at);
                let next = (x * current - previous * legendre.recurrence[j]) * legendre.recurrence[j + 1].recip();
                (previous, current) = (current, next);
            }
        }
        for j in 1..legendre.terms {
            let (column, mut sum) = (charges.col_mut(j), zero);
            for at in Lanes::<S>::steps(weights.len()) {
                sum = sum + Lanes::load(simd, column, at);
            }
            let defect = sum.sum();
            column.iter_mut().zip(weights).for_each(|(charge, weight)| *charge -= defect * weight);
        }
    }
}

kernel! {
    /// The conjugates less their means, and those times (mean + slope·x) dt.
    fn weigh<S>(simd, side: &SideValues, strip: &Strip, means: &[f64], weight: [f64; 2], out: [&mut Matrix; 2]) {
        let ([centred, weighted], weights) = (out, &strip.weights[..]);
        centred.reshape(weights.len(), means.len());
        weighted.reshape(weights.len(), means.len());
        for (function, &mean) in means.iter().enumerate() {
            let values = side.conjugates.col(function);
            let (centred, weighted) = (centred.col_mut(function), weighted.col_mut(function));
            for at in Lanes::<S>::steps(weights.len()) {
                let value = Lanes::load(simd, values, at) - mean;
                value.store(centred, at);
                let height = Lanes::load(simd, &strip.places, at) * weight[1] + weight[0];
                (value * Lanes::load(simd, weights, at) * height).store(weighted, at);
            }
        }
    }
}
