//! A warm handle allocates nothing, but in the fallback, which builds a mesh for each cell.

#![allow(unsafe_code)]

#[allow(dead_code)]
mod routine;
#[path = "../benches/shapes/mod.rs"]
mod shapes;

use std::{
    alloc::{GlobalAlloc, Layout, System},
    ffi::c_void,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

use curvquad::{Cell, Field, Method};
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
fn edges_of_no_length_need_no_memory() {
    let mut cell = handle(2, 1e-10);
    cell.set_repair(1e-6).unwrap();
    let ring = [[0.0, 0.0], [2.0, 0.0], [2.0, 1e-7], [2.0, 1.0], [1.0, 2.0], [0.0, 1.0], [0.0, 0.0]];
    let [_, warm] = [(); 2].map(|()| {
        let before = ALLOCATIONS.get();
        cell.set_polygon(&ring).unwrap();
        assert!(cell.stiffness().unwrap().is_certified());
        ALLOCATIONS.get() - before
    });
    assert_eq!(warm, 0);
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

type Handle = *mut c_void;
type FormCall = unsafe extern "C" fn(Handle, i32, *const f64, *mut f64, i32, i32) -> i32;

unsafe extern "C" {
    fn cq_cell_new() -> Handle;
    fn cq_cell_free(cell: Handle);
    fn cq_cell_clear(cell: Handle) -> i32;
    fn cq_set_degree(cell: Handle, degree: i32) -> i32;
    fn cq_set_cache_size(cell: Handle, megabytes: i32) -> i32;
    fn cq_set_threads(cell: Handle, nthreads: i32) -> i32;
    fn cq_set_fallback(cell: Handle, fallback: i32) -> i32;
    fn cq_add_arc(cell: Handle, x0: f64, y0: f64, x1: f64, y1: f64, sweep: f64) -> i32;
    fn cq_begin_hole(cell: Handle) -> i32;
    fn cq_num_dofs(cell: Handle, n: *mut i32) -> i32;
    fn cq_local_diffusion(cell: Handle, degree: i32, c: *const f64, a: *mut f64, lda: i32, ncols: i32) -> i32;
    fn cq_local_advection(cell: Handle, degree: i32, c: *const f64, a: *mut f64, lda: i32, ncols: i32) -> i32;
    fn cq_local_operator(cell: Handle, degree: i32, c: *const f64, a: *mut f64, lda: i32, ncols: i32) -> i32;
    fn cq_local_elasticity(cell: Handle, degree: i32, c: *const f64, a: *mut f64, lda: i32, ncols: i32) -> i32;
    fn cq_local_load(cell: Handle, degree: i32, c: *const f64, b: *mut f64, nb: i32) -> i32;
    fn cq_batch_each(
        cell: Handle,
        base: i32,
        ncells: i32,
        task: unsafe extern "C" fn(*mut c_void, i32, Handle) -> i32,
        progress: Option<unsafe extern "C" fn(*mut c_void, i32, i32) -> i32>,
        context: *mut c_void,
    ) -> i32;
}

const CQ_FALLBACK_AUTOMATIC: i32 = 0;
const CQ_FALLBACK_NEVER: i32 = 1;
const MOST_ROWS: usize = 96;

unsafe fn describe(cell: Handle, shape: &Shape) {
    unsafe {
        assert_eq!(cq_cell_clear(cell), 0);
        for (index, corners) in shape.loops.iter().enumerate() {
            assert!(index == 0 || cq_begin_hole(cell) == 0);
            for (&(a, sweep), (b, _)) in corners.iter().zip(corners[1..].iter().chain(corners)) {
                assert_eq!(cq_add_arc(cell, a.re, a.im, b.re, b.im, sweep), 0);
            }
        }
        assert_eq!(cq_num_dofs(cell, &mut 0), 0);
    }
}

/// The allocations in four forms and a load, with coefficients of `degree`.
unsafe fn allocations_of_routine(cell: Handle, degree: usize) -> usize {
    let (c, mut out, rows) = (routine::coefficients(degree), vec![0.0; MOST_ROWS * MOST_ROWS], MOST_ROWS as i32);
    let forms: [FormCall; 4] = [cq_local_elasticity, cq_local_operator, cq_local_diffusion, cq_local_advection];
    let before = ALLOCATIONS.get();
    unsafe {
        for form in forms {
            assert_eq!(form(cell, degree as i32, c.as_ptr(), out.as_mut_ptr(), rows, rows), 0);
        }
        assert_eq!(cq_local_load(cell, degree as i32, c.as_ptr(), out.as_mut_ptr(), rows), 0);
    }
    ALLOCATIONS.get() - before
}

#[test]
fn forms_and_loads_need_no_memory() {
    let triangle = Shape::polygon(&[[0.0, 0.0], [1.0, 0.2], [0.3, 0.7]]);
    let bulged = Shape::with_arcs(&[&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.4], [1.1, 0.9, -0.3], [0.0, 1.0, 0.0]]]);
    let plates = [Shape::lattice(1, 2), Shape::lattice(1, 4)];
    let shapes: Vec<_> =
        Shape::voronoi(10).chain([triangle, Shape::square(), Shape::ell(), bulged]).chain(plates).collect();
    for degree in [1, 2] {
        unsafe {
            let cell = cq_cell_new();
            assert_eq!(cq_set_degree(cell, degree as i32), 0);
            for is_warm in [false, true] {
                for (shape, of_data) in shapes.iter().flat_map(|shape| [(shape, 0), (shape, degree)]) {
                    describe(cell, shape);
                    let count = allocations_of_routine(cell, of_data);
                    assert!(!is_warm || count == 0, "{count} allocations at degrees {degree}, {of_data} on {shape:?}");
                }
            }
            cq_cell_free(cell);
        }
    }
}

/// A large fit asks the allocator whether there is room before it starts, and that is all.
#[test]
fn many_holes_only_probe_the_memory() {
    let (mut cell, c) = (handle(1, 1e-10), routine::coefficients(1));
    let [_, warm] = [(); 2].map(|()| {
        Shape::lattice(3, 2).load(&mut cell);
        let before = ALLOCATIONS.get();
        assert!(cell.stiffness().unwrap().is_certified());
        assert!(cell.operator(Field::polynomial(1, &c)).unwrap().is_certified());
        ALLOCATIONS.get() - before
    });
    // A probe for each of the two fits, and the form that is returned.
    assert_eq!(warm, 3);
}

#[test]
fn a_rust_method_allocates_its_result_alone() {
    let (mut cell, c) = (handle(2, 1e-10), routine::coefficients(2));
    let counts = [(); 2].map(|()| {
        Shape::hexagon().load(&mut cell);
        let before = ALLOCATIONS.get();
        assert!(cell.operator(Field::polynomial(2, &c)).unwrap().is_certified());
        assert!(cell.load(Field::polynomial(2, &c[..6])).unwrap().is_certified());
        ALLOCATIONS.get() - before
    });
    assert!(counts[0] > 2 && counts[1] == 2, "{counts:?}");
}

/// A change of the fallback drops the methods with their memory, so any solve after it allocates.
unsafe fn is_solved(cell: Handle, shape: &Shape, of_data: usize) -> bool {
    unsafe {
        assert_eq!([CQ_FALLBACK_NEVER, CQ_FALLBACK_AUTOMATIC].map(|choice| cq_set_fallback(cell, choice)), [0, 0]);
        describe(cell, shape);
        allocations_of_routine(cell, of_data) > 0
    }
}

#[test]
fn copies_get_forms_and_loads_without_a_solve() {
    let bulged = Shape::with_arcs(&[&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.4], [1.1, 0.9, -0.3], [0.0, 1.0, 0.0]]]);
    for shape in [Shape::hexagon(), Shape::ell(), bulged] {
        for (degree, of_data) in [(1, 0), (2, 0), (1, 1), (2, 2), (3, 1)] {
            let solved: Vec<_> = unsafe {
                let cell = cq_cell_new();
                assert_eq!([cq_set_degree(cell, degree), cq_set_cache_size(cell, 8)], [0, 0]);
                let solved = shape.copies().take(16).map(|copy| is_solved(cell, &copy, of_data)).collect();
                cq_cell_free(cell);
                solved
            };
            let learning = if of_data == 0 { 3 } else { 6 };
            assert!(solved[0] && !solved[learning..].contains(&true), "{degree}, {of_data}: {solved:?} on {shape:?}");
        }
    }
}

#[test]
fn the_threads_of_a_batch_share_the_kept_forms() {
    struct Job(Vec<Shape>, AtomicUsize);
    unsafe extern "C" fn task(context: *mut c_void, k: i32, cell: Handle) -> i32 {
        let Job(copies, solves) = unsafe { &*context.cast::<Job>() };
        // A thread's first copy gives its handle the memory for all that is not a solve.
        let is_solved = || unsafe { is_solved(cell, &copies[k as usize], 1) };
        solves.fetch_add(usize::from(is_solved() && k >= 32 && is_solved()), Relaxed);
        0
    }
    let job = Job(Shape::ell().copies().take(500).collect(), AtomicUsize::new(0));
    let mut solves = [0; 2];
    for (megabytes, solves) in [0, 4].into_iter().zip(&mut solves) {
        unsafe {
            let cell = cq_cell_new();
            assert_eq!([cq_set_threads(cell, 3), cq_set_cache_size(cell, megabytes)], [0, 0]);
            assert_eq!(cq_batch_each(cell, 0, 500, task, None, (&raw const job).cast_mut().cast()), 0);
            cq_cell_free(cell);
        }
        *solves = job.1.swap(0, Relaxed);
    }
    assert_eq!(solves, [500 - 32, 0]);
}
