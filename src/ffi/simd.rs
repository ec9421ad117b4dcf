//! The instruction set in use.

use std::ffi::c_char;

use crate::{numerics::simd::simd_path_c, runtime::guard};

/// The instruction set that the kernels use: "avx512", "avx2", "neon" or "portable". The string is static.
/// The widest that the processor has is chosen; CURVQUAD_SIMD=avx2 or portable in the environment narrows it.
#[unsafe(no_mangle)]
pub extern "C" fn cq_simd_path() -> *const c_char {
    guard(|| Ok(simd_path_c())).unwrap_or(c"portable").as_ptr()
}
