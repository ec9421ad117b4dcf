//! The default floating-point environment, for the length of a call.
//!
//! Hosts trap on invalid operations, round upwards or flush subnormals to zero. Rust code is compiled for none of
//! these, and the error estimates hold only without them.

/// Runs `work` with traps masked, rounding to nearest and subnormals kept; then restores the modes and the flags.
#[inline]
pub(super) fn with_default_environment<T>(work: impl FnOnce() -> T) -> T {
    let saved = arch::hold();
    let outcome = apart(work);
    arch::restore(saved);
    outcome
}

/// The compiler may move arithmetic past a change of modes, but not out of a call that it does not inline.
#[inline(never)]
fn apart<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// All arithmetic in `f64`, libm's included, obeys MXCSR; the x87 unit is never used.
#[cfg(target_arch = "x86_64")]
mod arch {
    use std::arch::asm;

    const FLAGS: u32 = 0x3f;
    const DEFAULT_MODES: u32 = 0x1f80;

    fn read() -> u32 {
        let mut register = 0;
        // SAFETY: writes four bytes to a local.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut register, options(nostack, preserves_flags)) };
        register
    }

    fn write(register: u32) {
        // SAFETY: the value is the default, or the caller's own on the way back to the caller.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const register, options(nostack)) };
    }

    pub fn hold() -> u32 {
        let saved = read();
        if saved & !FLAGS != DEFAULT_MODES {
            write(DEFAULT_MODES);
        }
        saved
    }

    pub fn restore(saved: u32) {
        if read() != saved {
            write(saved);
        }
    }
}

#[cfg(target_arch = "aarch64")]
mod arch {
    use std::arch::asm;

    const DEFAULT_MODES: u64 = 0;

    fn set_modes(modes: u64) {
        // SAFETY: the value is the default, or the caller's own on the way back to the caller.
        unsafe { asm!("msr fpcr, {}", in(reg) modes, options(nostack, preserves_flags)) };
    }

    pub fn hold() -> (u64, u64) {
        let (modes, flags);
        // SAFETY: reads two registers.
        unsafe { asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) modes, out(reg) flags, options(nostack)) };
        if modes != DEFAULT_MODES {
            set_modes(DEFAULT_MODES);
        }
        (modes, flags)
    }

    pub fn restore((modes, flags): (u64, u64)) {
        // SAFETY: sets the sticky flags to what they were.
        unsafe { asm!("msr fpsr, {}", in(reg) flags, options(nostack)) };
        if modes != DEFAULT_MODES {
            set_modes(modes);
        }
    }
}

/// C's `fenv.h`, which is slower and knows nothing of flushing to zero. The `libc` crate does not declare it.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod arch {
    use std::ffi::c_int;

    /// Larger than any `fenv_t`.
    #[repr(C, align(16))]
    pub struct Environment([u8; 64]);

    const FE_TONEAREST: c_int = 0;

    unsafe extern "C" {
        safe fn feholdexcept(saved: &mut Environment) -> c_int;
        safe fn fesetround(mode: c_int) -> c_int;
        safe fn fesetenv(saved: &Environment) -> c_int;
    }

    pub fn hold() -> Environment {
        let mut saved = Environment([0; 64]);
        feholdexcept(&mut saved);
        fesetround(FE_TONEAREST);
        saved
    }

    pub fn restore(saved: Environment) {
        fesetenv(&saved);
    }
}
