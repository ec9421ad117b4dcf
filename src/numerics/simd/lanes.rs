//! Real and complex arithmetic on a register of doubles.

use std::{
    iter::StepBy,
    ops::{Add, Div, Mul, Neg, Range, Sub},
};

use num_complex::Complex64;
use pulp::{Simd, bytemuck};

#[derive(Clone, Copy)]
pub(crate) struct Lanes<S: Simd> {
    pub simd: S,
    pub raw: S::f64s,
}

impl<S: Simd> Lanes<S> {
    /// The first index of each register in an array whose length is padded.
    #[inline(always)]
    pub fn steps(len: usize) -> StepBy<Range<usize>> {
        (0..len).step_by(S::F64_LANES)
    }

    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self { simd, raw: simd.splat_f64s(value) }
    }

    #[inline(always)]
    pub fn load(simd: S, array: &[f64], at: usize) -> Self {
        Self { simd, raw: S::as_simd_f64s(&array[at..at + S::F64_LANES]).0[0] }
    }

    #[inline(always)]
    pub fn store(self, array: &mut [f64], at: usize) {
        S::as_mut_simd_f64s(&mut array[at..at + S::F64_LANES]).0[0] = self.raw;
    }

    #[inline(always)]
    fn with(self, raw: S::f64s) -> Self {
        Self { raw, ..self }
    }

    #[inline(always)]
    pub fn constant(self, value: f64) -> Self {
        Self::splat(self.simd, value)
    }

    /// `self * factor + addend`, fused where the processor can.
    #[inline(always)]
    pub fn mul_add(self, factor: Self, addend: Self) -> Self {
        self.with(self.simd.mul_add_e_f64s(self.raw, factor.raw, addend.raw))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        self.with(self.simd.abs_f64s(self.raw))
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.if_above(other, other, self)
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.if_above(other, self, other)
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        self.with(self.simd.sqrt_f64s(self.raw))
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        self.simd.reduce_sum_f64s(self.raw)
    }

    #[inline(always)]
    pub fn largest(self) -> f64 {
        self.simd.reduce_max_f64s(self.raw)
    }

    /// `then` in the lanes where `self > other`, and `otherwise` in the rest.
    #[inline(always)]
    pub fn if_above(self, other: Self, then: Self, otherwise: Self) -> Self {
        self.with(self.simd.select_f64s(self.simd.greater_than_f64s(self.raw, other.raw), then.raw, otherwise.raw))
    }

    /// Applies an integer operation to the bits of each lane.
    #[inline(always)]
    pub fn map_bits(mut self, operation: impl Fn(u64) -> u64) -> Self {
        for bits in bytemuck::cast_slice_mut::<S::f64s, u64>(std::slice::from_mut(&mut self.raw)) {
            *bits = operation(*bits);
        }
        self
    }

    /// Σ coefficients[k] selfᵏ.
    #[inline(always)]
    pub fn series<const N: usize>(self, coefficients: &[f64; N]) -> Self {
        let mut sum = self.constant(coefficients[N - 1]);
        for k in (0..N - 1).rev() {
            sum = sum.mul_add(self, self.constant(coefficients[k]));
        }
        sum
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $instruction:ident) => {
        impl<S: Simd> $trait for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.with(self.simd.$instruction(self.raw, other.raw))
            }
        }

        impl<S: Simd> $trait<f64> for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.constant(other))
            }
        }
    };
}
operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);
operator!(Div, div, div_f64s);

impl<S: Simd> Neg for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self.with(self.simd.neg_f64s(self.raw))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct ComplexLanes<S: Simd> {
    pub re: Lanes<S>,
    pub im: Lanes<S>,
}

impl<S: Simd> ComplexLanes<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: Complex64) -> Self {
        Self { re: Lanes::splat(simd, value.re), im: Lanes::splat(simd, value.im) }
    }

    #[inline(always)]
    pub fn load(simd: S, re: &[f64], im: &[f64], at: usize) -> Self {
        Self { re: Lanes::load(simd, re, at), im: Lanes::load(simd, im, at) }
    }

    #[inline(always)]
    pub fn store(self, re: &mut [f64], im: &mut [f64], at: usize) {
        self.re.store(re, at);
        self.im.store(im, at);
    }

    #[inline(always)]
    pub fn norm_sqr(self) -> Lanes<S> {
        self.re.mul_add(self.re, self.im * self.im)
    }

    #[inline(always)]
    pub fn scale(self, factor: Lanes<S>) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    #[inline(always)]
    pub fn inv(self) -> Self {
        Self { re: self.re, im: -self.im }.scale(self.re.constant(1.0) / self.norm_sqr())
    }

    /// For moduli from 1e-300 on, and zero for zero.
    #[inline(always)]
    pub fn inverse_or_zero(self) -> Self {
        let (zero, one) = (self.re.constant(0.0), self.re.constant(1.0));
        let inverse_size = one / self.l1_norm().max(one * 1e-300);
        let unit = self.scale(inverse_size);
        let square = unit.norm_sqr();
        Self { im: -unit.im, ..unit }.scale(inverse_size / square.if_above(zero, square, one))
    }

    #[inline(always)]
    pub fn l1_norm(self) -> Lanes<S> {
        self.re.abs() + self.im.abs()
    }

    /// `self * factor + addend`.
    #[inline(always)]
    pub fn mul_add(self, factor: Self, addend: Self) -> Self {
        Self {
            re: self.re.mul_add(factor.re, (-self.im).mul_add(factor.im, addend.re)),
            im: self.re.mul_add(factor.im, self.im.mul_add(factor.re, addend.im)),
        }
    }
}

impl<S: Simd> Add for ComplexLanes<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<S: Simd> Sub for ComplexLanes<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<S: Simd> Mul for ComplexLanes<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self { re: self.re.mul_add(other.re, -(self.im * other.im)), im: self.re.mul_add(other.im, self.im * other.re) }
    }
}

impl<S: Simd> Mul<f64> for ComplexLanes<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self.scale(self.re.constant(factor))
    }
}
