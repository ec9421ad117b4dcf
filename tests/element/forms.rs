//! Forms and loads.

use std::array;

use curvquad::{
    Cell, Field, Matrix,
    Operand::{Dx, Dy, Value},
};

use crate::{cells::*, oracle::*};

fn coefficients<const N: usize>(cell: &mut Cell, degree: usize) -> ([Polynomial; N], Vec<f64>) {
    let components: [Polynomial; N] = array::from_fn(|k| Polynomial::new(cell, degree, 3 + k as u32));
    let flat = components.iter().flat_map(|component| component.coefficients.clone()).collect();
    (components, flat)
}

#[test]
fn forms_on_a_rectangle_are_those_of_the_bilinear_element() {
    let mut cell = cell(&rectangle(2.0, 1.0), 1);
    cell.set_frame([0.0, 0.0], 1.0).unwrap();
    // With the weight x: the integrals over [0, 2] of x X_i X_j′, and over [0, 1] of Y_i Y_j.
    let (in_x, in_y) = ([[-1.0 / 3.0, 1.0 / 3.0], [-2.0 / 3.0, 2.0 / 3.0]], [[2.0, 1.0], [1.0, 2.0]]);
    let corners = [(0, 0), (1, 0), (1, 1), (0, 1)];
    let expected = corners.map(|(p, q)| corners.map(|(i, j)| in_x[i][p] * in_y[j][q] / 6.0));
    let form = cell.form(Value, Dx, Field::polynomial(1, &[0.0, 1.0, 0.0])).unwrap().certified().unwrap();
    assert_close(form.as_slice(), expected.as_flattened(), 1e-9);
    let load = cell.load(Field::polynomial(1, &[0.0, 3.0, 0.0])).unwrap().certified().unwrap();
    assert_close(&load, &[1.0, 2.0, 2.0, 1.0], 1e-10);
}

#[test]
fn operators_and_loads_integrate_polynomials() {
    for (mut cell, degree) in assortment() {
        let [u, v] = [1, 2].map(|seed| Polynomial::new(&mut cell, degree, seed));
        let (us, vs) = (u.unknowns(&mut cell), v.unknowns(&mut cell));
        let (c, flat) = coefficients::<6>(&mut cell, 2);
        let terms =
            [(0, Dx, Dx), (1, Dx, Dy), (1, Dy, Dx), (2, Dy, Dy), (3, Value, Dx), (4, Value, Dy), (5, Value, Value)];
        let integrand =
            |z| terms.iter().map(|&(k, test, trial)| c[k].value(z) * v.take(test, z) * u.take(trial, z)).sum();
        let operator = cell.operator(Field::polynomial(2, &flat)).unwrap().certified().unwrap();
        assert_close(&[dot(&times(&operator, &us), &vs)], &[integral(&mut cell, 2 * degree + 2, integrand)], 1e-7);

        let f = Polynomial::new(&mut cell, 5, 7);
        let load = cell.load(f.field()).unwrap().certified().unwrap();
        assert_close(&[dot(&load, &vs)], &[integral(&mut cell, degree + 5, |z| f.value(z) * v.value(z))], 1e-9);
    }
}

fn sum(matrices: &[&Matrix]) -> Vec<f64> {
    (0..matrices[0].as_slice().len()).map(|k| matrices.iter().map(|matrix| matrix.as_slice()[k]).sum()).collect()
}

#[test]
fn the_operator_is_the_sum_of_its_parts() {
    let mut cell = host_cell(&curved(), 2);
    let (_, flat) = coefficients::<6>(&mut cell, 1);
    let operator = cell.operator(Field::polynomial(1, &flat)).unwrap().certified().unwrap();
    let diffusion = cell.diffusion(Field::polynomial(1, &flat[..9])).unwrap().certified().unwrap();
    let advection = cell.advection(Field::polynomial(1, &flat[9..15])).unwrap().certified().unwrap();
    let reaction = cell.form(Value, Value, Field::polynomial(1, &flat[15..])).unwrap().certified().unwrap();
    assert!(is_symmetric(&diffusion) && is_symmetric(&reaction));
    assert_close(operator.as_slice(), &sum(&[&diffusion, &advection, &reaction]), 1e-8);
}

#[test]
fn constant_isotropic_coefficients_reuse_stiffness_and_mass() {
    let mut cell = host_cell(&l_shape(), 2);
    let stiffness = cell.stiffness().unwrap().certified().unwrap().clone();
    let mass = cell.mass().unwrap().certified().unwrap().clone();
    let operator = cell.operator(Field::constant(&[1.0, 0.0, 1.0, 0.0, 0.0, 1.0])).unwrap().certified().unwrap();
    assert_eq!(operator.as_slice(), sum(&[&stiffness, &mass]));
    let [xx, yy] = [Dx, Dy].map(|d| cell.form(d, d, Field::constant(&[1.0])).unwrap().certified().unwrap());
    assert_close(&sum(&[&xx, &yy]), stiffness.as_slice(), 1e-8);
}

#[test]
fn elasticity_has_the_strain_energy_of_polynomials_and_none_for_a_rotation() {
    for (mut cell, degree) in [(cell(&holed(), 1), 1), (host_cell(&curved(), 2), 2)] {
        let (d, flat) = coefficients::<6>(&mut cell, 1);
        let matrix = cell.elasticity(Field::polynomial(1, &flat)).unwrap().certified().unwrap();
        assert!(is_symmetric(&matrix));
        let interleave = |x: Vec<f64>, y: Vec<f64>| x.into_iter().zip(y).flat_map(<[f64; 2]>::from).collect::<Vec<_>>();
        let [ux, uy] = [1, 2].map(|seed| Polynomial::new(&mut cell, degree, seed));
        let energy = |z| {
            let strain = [ux.take(Dx, z), uy.take(Dy, z), ux.take(Dy, z) + uy.take(Dx, z)];
            let stress = [[0, 1, 2], [1, 3, 4], [2, 4, 5]].map(|row| dot(&row.map(|k| d[k].value(z)), &strain));
            dot(&stress, &strain)
        };
        let u = interleave(ux.unknowns(&mut cell), uy.unknowns(&mut cell));
        assert_close(&[dot(&times(&matrix, &u), &u)], &[integral(&mut cell, 2 * degree, energy)], 1e-7);

        let [x, y] = [[0.0, 0.0, -1.0], [0.0, 1.0, 0.0]].map(|c| cell.interpolate(Field::polynomial(1, &c)).unwrap());
        assert_close(&times(&matrix, &interleave(x, y)), &vec![0.0; u.len()], 1e-6);
    }
}

#[test]
fn sampled_polynomials_give_what_their_coefficients_give() {
    for loops in [holed(), rotated(rectangle(1.0, 1e-3), 0.7)] {
        let mut cell = cell(&loops, 2);
        let (c, flat) = coefficients::<6>(&mut cell, 2);
        let sampled = cell.operator(Field::function(3, |z| c.each_ref().map(|c| c.value(z)))).unwrap();
        let exact = cell.operator(Field::polynomial(2, &flat)).unwrap();
        assert_close(sampled.certified().unwrap().as_slice(), exact.certified().unwrap().as_slice(), 1e-8);
    }
}

#[test]
fn a_smooth_load_converges_with_the_degree_of_its_projection() {
    for height in [1.0, 1e-4] {
        let mut cell = cell(&rectangle(1.0, height), 1);
        let (falling, rising) = (0.5 * (1.0_f64.exp() - 2.0), 0.5);
        for (degree, tolerance) in [(0, 1e-1), (2, 1e-5), (8, 1e-9)] {
            let load = cell.load(Field::function(degree, |[x, _]| [x.exp() / height])).unwrap().certified().unwrap();
            assert_close(&load, &[falling, rising, rising, falling], tolerance);
        }
    }
}

#[test]
fn the_units_of_length_and_of_the_data_do_not_matter() {
    let results = |length: f64, data: f64| {
        let scaled = pentagon()[0].iter().map(|&[x, y, sweep]| [x * length, y * length, sweep]).collect();
        let mut cell = host_cell(&vec![scaled], 2);
        let c = [data, 0.5 * data, -data];
        let mut all = Vec::new();
        for (test, trial, power) in [(Value, Value, 2), (Value, Dy, 1), (Dx, Dy, 0)] {
            let form = cell.form(test, trial, Field::polynomial(1, &c)).unwrap().certified().unwrap();
            all.extend(form.as_slice().iter().map(|entry| entry / data / length.powi(power)));
        }
        let load = cell.load(Field::polynomial(1, &c)).unwrap().certified().unwrap();
        all.extend(load.iter().map(|entry| entry / data / length.powi(2)));
        all
    };
    for (length, data) in [(1e-12, 1e200), (1e12, 1e-200)] {
        assert_close(&results(length, data), &results(1.0, 1.0), 1e-8);
    }
}
