//! Kernels written once and compiled for each instruction set; the widest that the processor has is chosen at run time.

mod arrays;
mod complex_array;
mod elementary;
mod lanes;
mod reduce;

pub(crate) use arrays::{ALL_DIGITS, exponentials, logarithms};
pub(crate) use complex_array::{ComplexArray, ComplexArrayMut};
pub(crate) use lanes::{ComplexLanes, Lanes};
use once_cell::race::OnceBox;
use pulp::Arch;
pub(crate) use reduce::sum_four;

use crate::runtime::setup;

/// The instruction set in use. `CURVQUAD_SIMD=avx2` or `portable` in the environment narrows it.
pub(crate) fn arch() -> Arch {
    static ARCH: OnceBox<Arch> = OnceBox::new();
    *ARCH.get_or_init(|| Box::new(choose_arch()))
}

#[cold]
fn choose_arch() -> Arch {
    // Rust locks the environment to read it.
    match setup::exclusively(|| std::env::var("CURVQUAD_SIMD")).as_deref() {
        Ok("portable") => Arch::Scalar,
        #[cfg(target_arch = "x86_64")]
        Ok("avx2") => pulp::x86::V3::try_new().map_or(Arch::Scalar, Arch::V3),
        _ => Arch::new(),
    }
}

/// The instruction set that the kernels use: `avx512`, `avx2`, `neon` or `portable`.
pub fn simd_path() -> &'static str {
    simd_path_c().to_str().unwrap_or_default()
}

pub(crate) fn simd_path_c() -> &'static std::ffi::CStr {
    match arch() {
        #[cfg(target_arch = "x86_64")]
        Arch::V4(_) => c"avx512",
        #[cfg(target_arch = "x86_64")]
        Arch::V3(_) => c"avx2",
        #[cfg(target_arch = "aarch64")]
        Arch::Neon(_) => c"neon",
        _ => c"portable",
    }
}

/// Makes a closure `FnOnce` alone. Any other is called through a shim that need not be inlined, and loses its SIMD.
#[inline(always)]
pub(crate) fn once<R, F: FnOnce() -> R>(closure: F) -> F {
    closure
}

/// Defines a function whose body is compiled for each instruction set `S`. Callers omit the first parameter.
///
/// All that the body calls with `S` must be `#[inline(always)]`, and closures are not.
macro_rules! kernel {
    ($(#[$meta:meta])* $vis:vis fn $name:ident<$S:ident>($simd:tt $(, $arg:ident: $ty:ty)* $(,)?) $(-> $ret:ty)? $body:block) => {
        $(#[$meta])*
        $vis fn $name($($arg: $ty),*) $(-> $ret)? {
            #[inline(always)]
            fn body<$S: pulp::Simd>($simd: $S, $($arg: $ty),*) $(-> $ret)? $body
            match $crate::numerics::simd::arch() {
                #[cfg(target_arch = "x86_64")]
                pulp::Arch::V4(simd) => pulp::Simd::vectorize(simd, $crate::numerics::simd::once(#[inline(always)] || body(simd, $($arg),*))),
                #[cfg(target_arch = "x86_64")]
                pulp::Arch::V3(simd) => pulp::Simd::vectorize(simd, $crate::numerics::simd::once(#[inline(always)] || body(simd, $($arg),*))),
                #[cfg(target_arch = "aarch64")]
                pulp::Arch::Neon(simd) => pulp::Simd::vectorize(simd, $crate::numerics::simd::once(#[inline(always)] || body(simd, $($arg),*))),
                _ => body(pulp::Scalar, $($arg),*),
            }
        }
    };
}
pub(crate) use kernel;
