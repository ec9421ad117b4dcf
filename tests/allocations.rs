//! A warm handle allocates nothing, but in the fallback, which builds a mesh for each cell.

#![allow(unsafe_code)]

#[path = "../benches/shapes/mod.rs"]
mod shapes;

use std::alloc::{GlobalAlloc, Layout, System};

use curvquad::{Cell, Method};
use num_complex::Complex64;
use shapes::{Shape, handle};

thread_local! {
    static ALLOCATIONS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

struct Counting;

// SAFETY: all work is left to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Solves all shapes twice, and checks the second round.
fn assert_no_allocations(cell: &mut Cell, shapes: &[Shape]) {
    let mut fallbacks = 0;
    for is_warm in [false, true] {
        for shape in shapes {
            let before = ALLOCATIONS.get();
            shape.solve(cell);
            let count = ALLOCATIONS.get() - before;
            match cell.method().unwrap() {
                Method::Fallback => fallbacks += usize::from(is_warm),
                method => assert!(!is_warm || count == 0, "{count} allocations by {method:?} on {shape:?}"),
            }
        }
    }
    assert!(fallbacks <= shapes.len() / 8, "{fallbacks} cells took the fallback");
}

#[test]
fn polygons_need_no_memory() {
    let shapes: Vec<_> = Shape::voronoi(50).chain([Shape::square(), Shape::hexagon(), Shape::ell()]).collect();
    for degree in [1, 2] {
        assert_no_allocations(&mut handle(degree, 1e-10), &shapes);
    }
}

#[test]
fn holes_need_no_memory() {
    let ell = Shape::ell().with_circular_hole(Complex64::new(0.25, 0.25), 0.1);
    let hexagon = Shape::hexagon().with_circular_hole(Complex64::new(0.1, 0.0), 0.3);
    let shapes = [Shape::square_with_hole(), ell, hexagon];
    for degree in [1, 2] {
        assert_no_allocations(&mut handle(degree, 1e-10), &shapes);
    }
}

#[test]
fn arcs_need_no_memory() {
    let bulged = Shape::with_arcs(&[&[[0.0, 0.0, 0.0], [1.0, 0.0, 1.2], [1.1, 0.9, -0.7], [0.0, 1.0, 0.0]]]);
    for degree in [1, 2] {
        assert_no_allocations(&mut handle(degree, 1e-10), &[bulged.clone(), Shape::hexagon()]);
    }
}

#[test]
fn copies_from_the_cache_need_no_memory() {
    let copies: Vec<_> = Shape::hexagon().copies().take(5).chain(Shape::ell().copies().take(5)).collect();
    for degree in [1, 2] {
        let mut cell = handle(degree, 1e-10);
        cell.set_cache_size(1 << 20);
        assert_no_allocations(&mut cell, &copies);
        assert_eq!(cell.method().unwrap(), Method::Cached);
    }
}

#[test]
fn a_warm_handle_allocates_nothing_on_thin_cells() {
    let layer = Shape::with_arcs(&[&[[0.0, 0.0, 0.1], [1.0, 0.0, 0.0], [1.0, 0.0021, -0.1], [0.0, 0.002, 0.0]]]);
    let shapes = [layer, Shape::polygon(&[[0.0, 0.0], [1.0, 0.0], [0.4, 0.001]])];
    (1..=3).for_each(|degree| assert_no_allocations(&mut handle(degree, 1e-8), &shapes));
}
