//! Recovery from a panic, which no input can cause.

use std::{ffi::CStr, ptr};

use super::{
    functions::{definition::cq_add_function, integrals::cq_h1_product, kress::cq_use_kress},
    geometry::cq_set_polygon,
    handle::{cq_cell, cq_cell_free, cq_cell_new, cq_last_error},
    matrices::cq_local_stiffness,
    status::{CQ_INTERNAL_ERROR, CQ_OK, cq_status},
};
use crate::runtime::fault;

/// On the unit square with −Δv = 1 as function 0, `query` fails in the middle of a solve, and then gives `exact`.
fn assert_recovers(exact: f64, query: impl Fn(*mut cq_cell, &mut [f64; 16]) -> cq_status) {
    let (cell, mut out) = (cq_cell_new(), [0.0; 16]);
    // SAFETY: the handle lives to the end, and each array has its size.
    unsafe {
        assert_eq!(cq_set_polygon(cell, 4, [0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0].as_ptr()), CQ_OK);
        assert_eq!(cq_use_kress(cell, 64, 7), CQ_OK);
        assert_eq!(cq_add_function(cell, None, None, ptr::null_mut(), 0, &-1.0, &mut 0), CQ_OK);

        fault::arm();
        assert_eq!(query(cell, &mut out), CQ_INTERNAL_ERROR);
        assert!(CStr::from_ptr(cq_last_error(cell)).to_string_lossy().contains("planted fault"));
        assert_eq!(out, [0.0; 16]);

        assert_eq!(query(cell, &mut out), CQ_OK);
        assert!((out[0] - exact).abs() < 1e-10, "{} for {exact}", out[0]);
        cq_cell_free(cell);
    }
}

#[test]
fn the_solver_of_the_element_recovers_from_a_panic() {
    assert_recovers(2.0 / 3.0, |cell, out| unsafe { cq_local_stiffness(cell, out.as_mut_ptr(), 4, 4) });
}

#[test]
fn the_solver_of_the_functions_recovers_from_a_panic() {
    // ∫ |∇v|² = 1/12 − (16/π⁵) Σ tanh(kπ/2)/k⁵, over odd k.
    let pi = std::f64::consts::PI;
    let sum: f64 = (1..2000).step_by(2).map(f64::from).map(|k| (0.5 * k * pi).tanh() / k.powi(5)).sum();
    let exact = 1.0 / 12.0 - 16.0 / pi.powi(5) * sum;
    assert_recovers(exact, |cell, out| unsafe { cq_h1_product(cell, 0, 0, out.as_mut_ptr()) });
}
