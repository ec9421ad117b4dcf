//! Π⁰, Π∇ and the moments behind them.

use curvquad::{
    Field, Mean,
    Operand::{Dx, Dy, Value},
};

use crate::{cells::*, oracle::*};

#[test]
fn projectors_keep_polynomials() {
    for (mut cell, degree) in assortment() {
        let u = Polynomial::new(&mut cell, degree, 1);
        let us = u.unknowns(&mut cell);
        for mean in [Mean::Vertices, Mean::Boundary, Mean::Cell] {
            let projector = cell.energy_projector(mean, degree).unwrap().certified().unwrap();
            assert_close(&times(&projector, &us), &u.coefficients, 1e-7);
        }
        for operand in [Value, Dx, Dy] {
            let mut projection = Polynomial::new(&mut cell, degree, 0);
            projection.coefficients = times(&cell.l2_projector(operand, degree).unwrap().certified().unwrap(), &us);
            let points = cell.cubature(4).unwrap().points.clone();
            points.iter().for_each(|&z| assert_close(&[projection.value(z)], &[u.take(operand, z)], 1e-7));
        }
    }
}

#[test]
fn moments_integrate_polynomials() {
    for (mut cell, degree) in assortment() {
        let (u, p) = (Polynomial::new(&mut cell, degree, 1), Polynomial::new(&mut cell, 3, 2));
        let us = u.unknowns(&mut cell);
        for operand in [Value, Dx, Dy] {
            let moments = times(&cell.moments(operand, 3).unwrap().certified().unwrap(), &us);
            let exact = integral(&mut cell, degree + 3, |z| p.value(z) * u.take(operand, z));
            assert_close(&[dot(&moments, &p.coefficients)], &[exact], 1e-9);
        }
        let moments = times(&cell.energy_moments(3).unwrap().certified().unwrap(), &us);
        let exact = integral(&mut cell, degree + 3, |z| p.take(Dx, z) * u.take(Dx, z) + p.take(Dy, z) * u.take(Dy, z));
        assert_close(&[dot(&moments, &p.coefficients)], &[exact], 1e-9);
    }
}

#[test]
fn the_energy_projector_of_a_square_drops_the_hourglass() {
    let projector = cell(&rectangle(2.0, 2.0), 1).energy_projector(Mean::Vertices, 1).unwrap().certified().unwrap();
    let expected = [[0.25, -0.5, -0.5], [0.25, 0.5, -0.5], [0.25, 0.5, 0.5], [0.25, -0.5, 0.5]];
    assert_close(projector.as_slice(), expected.as_flattened(), 1e-14);
}

#[test]
fn what_a_projector_drops_is_orthogonal_to_polynomials() {
    let mut cell = host_cell(&l_shape(), 2);
    let p = Polynomial::new(&mut cell, 2, 1);
    let ps = p.unknowns(&mut cell);
    let energy = cell.energy_projector(Mean::Cell, 2).unwrap().certified().unwrap();
    let l2 = cell.l2_projector(Value, 2).unwrap().certified().unwrap();
    let stiffness = cell.stiffness().unwrap().certified().unwrap().clone();
    let mass = cell.mass().unwrap().certified().unwrap().clone();
    let ones = cell.interpolate(Field::constant(&[1.0])).unwrap();
    for (projector, tested) in
        [(&energy, times(&stiffness, &ps)), (&energy, times(&mass, &ones)), (&l2, times(&mass, &ps))]
    {
        let projection = |j| cell.interpolate(Field::polynomial(2, projector.col(j))).unwrap();
        let products: Vec<f64> = (0..ps.len()).map(projection).map(|unknowns| dot(&unknowns, &tested)).collect();
        assert_close(&products, &tested, 1e-8);
    }
}
