//! Neumann and Robin terms.

use std::f64::consts::PI;

use curvquad::{Cell, CurvedTraces, EdgeField, Field, Operand};

use crate::{cells::*, oracle::*};

#[test]
fn a_line_has_the_matrices_of_a_quadratic_element() {
    let mut cell = cell(&rectangle(3.0, 2.0), 2);
    let mass = cell.edge_mass(1, Field::constant(&[15.0])).unwrap();
    let mut expected = [[0.0; 9]; 9];
    for (i, j, entry) in [(1, 1, 4.0), (2, 2, 4.0), (5, 5, 16.0), (1, 2, -1.0), (1, 5, 2.0), (2, 5, 2.0)] {
        (expected[i][j], expected[j][i]) = (entry, entry);
    }
    assert_close(mass.as_slice(), expected.as_flattened(), 1e-14);
    let load = cell.edge_load(1, Field::constant(&[3.0])).unwrap();
    assert_close(&load, &[0.0, 1.0, 1.0, 0.0, 0.0, 4.0, 0.0, 0.0, 0.0], 1e-14);
}

#[test]
fn fluxes_obey_the_divergence_theorem() {
    for (mut cell, degree) in assortment() {
        let [u, v, c] = [1, 2, 3].map(|seed| Polynomial::new(&mut cell, degree, seed));
        let (us, vs) = (u.unknowns(&mut cell), v.unknowns(&mut cell));
        let edges = cell.dofs().unwrap().iter().filter_map(|dof| dof.edge).max().unwrap() + 1;
        let (mut from_loads, mut from_masses) = (0.0, 0.0);
        for edge in 0..edges {
            let flux = EdgeField::function(2 * degree, |point, [nx, _]| c.value(point) * v.value(point) * nx);
            from_loads += dot(&cell.edge_load(edge, flux).unwrap(), &us);
            let mass = cell.edge_mass(edge, EdgeField::function(degree, |point, [nx, _]| c.value(point) * nx)).unwrap();
            assert!(is_symmetric(&mass));
            from_masses += dot(&times(&mass, &vs), &us);
        }
        let divergence = |point| {
            let ([u, v, c], [du, dv, dc]) =
                ([&u, &v, &c].map(|p| p.value(point)), [&u, &v, &c].map(|p| p.take(Operand::Dx, point)));
            du * v * c + u * dv * c + u * v * dc
        };
        assert_close(&[from_loads, from_masses], &[integral(&mut cell, 3 * degree, divergence); 2], 1e-12);
    }
}

#[test]
fn a_long_arc_is_resolved_at_the_highest_degree() {
    let segment = |sweep: f64| cell(&vec![vec![[1.0, 0.0, sweep], [sweep.cos(), sweep.sin(), 0.0]]], 8);
    let wave = |[x, y]: [f64; 2]| (8.0 * y.atan2(x)).cos();
    let unknowns = |cell: &mut Cell| cell.interpolate(Field::function(8, |point| [wave(point)])).unwrap();

    let (mut cell, sweep) = (segment(6.2), 6.2_f64);
    let load = cell.edge_load(0, EdgeField::function(8, |point, _| wave(point))).unwrap();
    assert_close(&[dot(&load, &unknowns(&mut cell))], &[sweep / 2.0 + (16.0 * sweep).sin() / 32.0], 1e-11);

    // On the longer arc, entries of the mass matrix reach 1e9 and their rounding would hide the error of the rule.
    let (mut cell, sweep) = (segment(5.0), 5.0_f64);
    let (mass, u) = (cell.edge_mass(0, EdgeField::function(8, |point, _| wave(point))).unwrap(), unknowns(&mut cell));
    let exact = (3.0 * (8.0 * sweep).sin() / 8.0 + (24.0 * sweep).sin() / 24.0) / 4.0;
    assert_close(&[dot(&times(&mass, &u), &u)], &[exact], 1e-12);
}

#[test]
fn traces_in_the_parameter_see_an_arc_as_a_line() {
    let mut cell = cell(&vec![vec![[1.0, 0.0, PI], [-1.0, 0.0, 0.0]]], 2);
    cell.set_curved_traces(CurvedTraces::Parameter);
    let load = cell.edge_load(0, Field::constant(&[6.0 / PI])).unwrap();
    assert_close(&load, &[1.0, 1.0, 4.0, 0.0, 0.0], 1e-14);
}

#[test]
fn data_on_an_axis_are_sampled_on_it() {
    let mut cell = cell(&vec![vec![[0.0, 0.0, 0.0], [0.7, 0.0, 0.0], [0.3, 0.9, 0.0]]], 3);
    let load = cell.edge_load(0, EdgeField::function(4, |[_, y], _| y.sqrt() + (-y).sqrt())).unwrap();
    assert!(load.iter().all(|&entry| entry == 0.0));
}
