//! The options cost the default path nothing: a warm handle builds its basis without allocating.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};

thread_local! {
    static ALLOCATIONS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: all the work is the system allocator's.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[test]
fn a_warm_handle_builds_its_basis_in_place() {
    let mut cell = curvquad::Cell::new();
    let mut allocations = |shift: f64| {
        let before = ALLOCATIONS.get();
        for (degree, count) in [(4, 22), (1, 4), (2, 9), (3, 15)] {
            cell.set_degree(degree).unwrap();
            cell.set_polygon(&[[0.0, 0.0], [1.0, shift], [1.2, 1.0], [0.0, 0.8]]).unwrap();
            assert_eq!(cell.num_dofs().unwrap(), count);
        }
        ALLOCATIONS.get() - before
    };
    assert!(allocations(0.0) > 0);
    assert_eq!(allocations(0.1), 0);
}
