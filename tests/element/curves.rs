//! Closed edges and general curves, in every option.

use std::f64::consts::{PI, TAU};

use curvquad::{Cell, CurvedTraces, EdgeDofs, EdgeField, ErrorKind, InteriorDofs, Mean, Operand};

use crate::{cells::*, oracle::*};

/// A square with a flat elliptic hole, which is one closed edge.
fn with_elliptic_hole(degree: usize) -> Cell {
    let mut cell = cell(&rectangle(1.0, 1.0), degree);
    cell.begin_hole().unwrap();
    cell.add_ellipse([0.5, 0.45], [0.3, 0.1], 0.4).unwrap();
    cell
}

/// The unit square under a wave of whole periods, which is odd about its middle.
fn under_a_wave(degree: usize, periods: f64) -> Cell {
    let mut cell = Cell::new();
    cell.set_degree(degree).unwrap();
    let rate = TAU * periods;
    cell.add_curve([0.0, 1.0], |t| ([t, 1.0 + 0.1 * (rate * t).sin()], [1.0, 0.1 * rate * (rate * t).cos()])).unwrap();
    for (start, end) in [([1.0, 1.0], [1.0, 0.0]), ([1.0, 0.0], [0.0, 0.0]), ([0.0, 0.0], [0.0, 1.0])] {
        cell.add_line(start, end).unwrap();
    }
    cell
}

#[test]
fn cubature_is_exact_on_them() {
    let spread = |[x, y]: [f64; 2]| (x - 0.5).powi(2) + (y - 0.45).powi(2);
    let exact = 1.0 / 6.0 + 0.0025 - PI * 0.03 * (0.09 + 0.01) / 4.0;
    assert_close(&[integral(&mut with_elliptic_hole(1), 2, spread)], &[exact], 1e-13);
    for periods in [1.0, 7.0] {
        // The mean of (1 + 0.1 sin)⁴/4.
        let exact = (1.0 + 6.0 * 0.01 / 2.0 + 1e-4 * 3.0 / 8.0) / 4.0;
        assert_close(&[integral(&mut under_a_wave(1, periods), 6, |[_, y]| y.powi(3))], &[exact], 1e-12);
    }
}

#[test]
fn edge_terms_and_projectors_keep_polynomials() {
    for degree in [1, 3] {
        for edge_dofs in [EdgeDofs::Values, EdgeDofs::Moments] {
            for (mut cell, curve, edges) in [(with_elliptic_hole(degree), 4, 5), (under_a_wave(degree, 1.0), 0, 4)] {
                cell.set_edge_dofs(edge_dofs);
                cell.set_edge_reversed(curve, true).unwrap();
                let u = Polynomial::new(&mut cell, degree, 1);
                let us = u.unknowns(&mut cell);
                let flux = |edge| dot(&cell.edge_load(edge, EdgeField::function(0, |_, [_, ny]| ny)).unwrap(), &us);
                let total = (0..edges).map(flux).sum();
                assert_close(&[total], &[integral(&mut cell, degree, |z| u.take(Operand::Dy, z))], 1e-10);
                if degree == 1 {
                    let projector = cell.energy_projector(Mean::Boundary, 1).unwrap().certified().unwrap();
                    assert_close(&times(&projector, &us), &u.coefficients, 1e-11);
                }
            }
        }
    }
}

#[test]
fn a_disc_of_one_edge_takes_moments_but_not_traces_in_the_parameter() {
    let mut cell = Cell::new();
    cell.set_degree(2).unwrap();
    cell.add_circle([0.0, 0.0], 1.0).unwrap();
    cell.set_edge_dofs(EdgeDofs::Moments);
    cell.set_interior_dofs(InteriorDofs::Moments);
    assert_eq!(cell.num_dofs().unwrap(), 6);
    // The last function is 2(1 − r²).
    assert_close(&[cell.stiffness().unwrap().certified().unwrap()[(5, 5)]], &[8.0 * PI], 1e-10);
    assert_close(&[cell.mass().unwrap().certified().unwrap()[(5, 5)]], &[4.0 * PI / 3.0], 1e-10);
    cell.set_curved_traces(CurvedTraces::Parameter);
    assert_eq!(cell.num_dofs().unwrap_err().kind(), ErrorKind::InvalidArgument);
}
