//! Plays sequences of C calls. `make fuzz` runs it; CURVQUAD_FUZZ_TRACE=1 prints the calls of a saved input.

#![no_main]

extern crate curvquad;

mod allocator;
mod batch;
mod callbacks;
mod caller;
mod choices;
mod functions;
mod geometry;
mod holes;
mod queries;
mod settings;
mod touching;

#[allow(non_camel_case_types)]
mod abi {
    include!(concat!(env!("OUT_DIR"), "/abi.rs"));
}

use std::ffi::CStr;

use abi::*;
use caller::Caller;

const MAX_STEPS: usize = 12;

fn play(bytes: &[u8]) {
    let cell = unsafe { cq_cell_new() };
    let s = &mut Caller::new(cell, bytes);
    settings::choose(s);
    geometry::describe(s);
    for _ in 0..MAX_STEPS {
        match s.below(18) {
            0..=3 => queries::matrices(s),
            4..=5 => queries::forms(s),
            6 => queries::edge_terms(s),
            7 => queries::points(s),
            8 => queries::unknowns(s),
            9..=10 => functions::step(s),
            11..=12 => settings::change(s),
            13 => geometry::describe(s),
            14 if s.rarely(32) => geometry::many_edges(s),
            14 if s.rarely(16) => holes::many(s),
            14 => geometry::disturb(s),
            16..=17 => queries::solids(s),
            _ => batch::step(s),
        }
        if s.is_spent() {
            break;
        }
    }
    unsafe { cq_cell_free(cell) };
}

/// The bytes that playing leaves allocated.
fn growth(bytes: &[u8]) -> isize {
    let before = allocator::live_bytes();
    play(bytes);
    allocator::live_bytes() - before
}

fn announce() {
    let [version, path] = unsafe { [cq_version(), cq_simd_path()].map(|text| CStr::from_ptr(text)) };
    eprintln!("curvquad {version:?} ({}), SIMD path {path:?}", unsafe { cq_version_number() });
    if *caller::TRACE {
        // The first call installs the hook that hides where the library panics.
        unsafe { cq_cell_free(cq_cell_new()) };
        std::panic::set_hook(Box::new(|info| eprintln!("{info}")));
    }
}

libfuzzer_sys::fuzz_target!(init: announce(), |bytes: &[u8]| {
    // Tables are built on first use and kept, so only growth that comes again is a leak.
    assert!((0..3).any(|_| growth(bytes) <= 0), "the calls leak memory");
});
