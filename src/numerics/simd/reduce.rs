//! Sums across the lanes of several registers at once.

use pulp::Simd;

/// The sum of the lanes of each register. Transposing as it adds needs a third of the shuffles of four separate sums.
#[inline(always)]
pub(crate) fn sum_four<S: Simd>(simd: S, registers: [S::f64s; 4]) -> [f64; 4] {
    #[cfg(target_arch = "x86_64")]
    if S::F64_LANES >= 4 {
        use std::arch::x86_64::*;

        use pulp::{bytemuck::cast_slice, cast};
        // SAFETY: registers of four or eight doubles exist only where AVX does.
        #[allow(unsafe_code)]
        return unsafe {
            let parts: &[[f64; 4]] = cast_slice(&registers);
            let mut folded = [_mm256_setzero_pd(); 4];
            for (k, register) in folded.iter_mut().enumerate() {
                *register = match S::F64_LANES {
                    8 => _mm256_add_pd(cast(parts[2 * k]), cast(parts[2 * k + 1])),
                    _ => cast(parts[k]),
                };
            }
            let [a, b, c, d] = folded;
            let ab = _mm256_add_pd(_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b));
            let cd = _mm256_add_pd(_mm256_unpacklo_pd(c, d), _mm256_unpackhi_pd(c, d));
            cast(_mm256_add_pd(_mm256_permute2f128_pd::<0x21>(ab, cd), _mm256_blend_pd::<0b1100>(ab, cd)))
        };
    }
    let [a, b, c, d] = registers;
    [simd.reduce_sum_f64s(a), simd.reduce_sum_f64s(b), simd.reduce_sum_f64s(c), simd.reduce_sum_f64s(d)]
}
