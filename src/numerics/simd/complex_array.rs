//! Complex arrays as registers. Arrays that are cut to one length before a loop need no check of bounds inside it.

use pulp::Simd;

use super::{ComplexLanes, Lanes};

#[derive(Clone, Copy)]
pub(crate) struct ComplexArray<'a, S: Simd> {
    simd: S,
    parts: [&'a [S::f64s]; 2],
}

pub(crate) struct ComplexArrayMut<'a, S: Simd> {
    parts: [&'a mut [S::f64s]; 2],
}

impl<'a, S: Simd> ComplexArray<'a, S> {
    /// The first `count` registers of the real and the imaginary parts.
    #[inline(always)]
    pub fn new(simd: S, [re, im]: [&'a [f64]; 2], count: usize) -> Self {
        Self { simd, parts: [&S::as_simd_f64s(re).0[..count], &S::as_simd_f64s(im).0[..count]] }
    }

    #[inline(always)]
    pub fn at(&self, register: usize) -> ComplexLanes<S> {
        let (simd, [re, im]) = (self.simd, self.parts);
        ComplexLanes { re: Lanes { simd, raw: re[register] }, im: Lanes { simd, raw: im[register] } }
    }
}

impl<'a, S: Simd> ComplexArrayMut<'a, S> {
    #[inline(always)]
    pub fn new([re, im]: [&'a mut [f64]; 2], count: usize) -> Self {
        Self { parts: [&mut S::as_mut_simd_f64s(re).0[..count], &mut S::as_mut_simd_f64s(im).0[..count]] }
    }

    #[inline(always)]
    pub fn at(&self, simd: S, register: usize) -> ComplexLanes<S> {
        ComplexLanes {
            re: Lanes { simd, raw: self.parts[0][register] },
            im: Lanes { simd, raw: self.parts[1][register] },
        }
    }

    #[inline(always)]
    pub fn set(&mut self, register: usize, value: ComplexLanes<S>) {
        (self.parts[0][register], self.parts[1][register]) = (value.re.raw, value.im.raw);
    }
}
