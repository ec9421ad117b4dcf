//! Values and gradients at points.

use curvquad::{
    DofKind,
    Operand::{Dx, Dy, Value},
};

use crate::{cells::*, oracle::*};

#[test]
fn a_rectangle_has_the_bilinear_functions_and_reports_outside_points() {
    let points = [[0.5, 0.25], [2.0 + 1e-9, 0.5], [2.0, 0.5], [-1e300, 1e300]];
    let basis = cell(&rectangle(2.0, 1.0), 1).evaluate(&points).unwrap().certified().unwrap();
    assert_eq!(basis.inside, [true, false, true, false]);
    let values = [[0.5625, 0.1875, 0.0625, 0.1875], [0.0; 4], [0.0, 0.5, 0.5, 0.0], [0.0; 4]];
    assert_close(basis.values.as_slice(), values.as_flattened(), 1e-6);
    assert_close(basis.dx.col(0), &[-0.375, 0.375, 0.125, -0.125], 1e-5);
    assert_close(basis.dy.col(0), &[-0.75, -0.25, 0.25, 0.75], 1e-5);
}

#[test]
fn a_point_in_a_hole_is_outside() {
    let basis = cell(&holed(), 1).evaluate(&[[0.45, 0.45]]).unwrap().certified().unwrap();
    assert_eq!(basis.inside, [false]);
}

#[test]
fn polynomials_are_reproduced_in_any_unknowns() {
    for (mut cell, degree) in assortment() {
        let u = Polynomial::new(&mut cell, degree, 1);
        let (us, points) = (u.unknowns(&mut cell), cell.cubature(3).unwrap().points.clone());
        let basis = cell.evaluate(&points).unwrap().certified().unwrap();
        for (matrix, operand, tolerance) in [(&basis.values, Value, 1e-6), (&basis.dx, Dx, 1e-4), (&basis.dy, Dy, 1e-4)]
        {
            let sums: Vec<f64> = (0..points.len()).map(|point| dot(matrix.col(point), &us)).collect();
            assert_close(&sums, &points.iter().map(|&z| u.take(operand, z)).collect::<Vec<_>>(), tolerance);
        }
    }
}

#[test]
fn each_function_is_one_at_its_own_node_to_the_accuracy_asked_for() {
    for (loops, accuracy) in [(l_shape(), 1e-6), (curved(), 1e-6), (pentagon(), 1e-8)] {
        let mut cell = cell(&loops, 2);
        cell.set_point_accuracy(accuracy).unwrap();
        let dofs = cell.dofs().unwrap();
        let nodes: Vec<_> = dofs.iter().filter(|dof| dof.kind != DofKind::Bubble).map(|dof| dof.position).collect();
        let basis = cell.evaluate(&nodes).unwrap().certified().unwrap();
        for node in 0..nodes.len() {
            let expected: Vec<f64> = (0..dofs.len()).map(|function| f64::from(function == node)).collect();
            assert_close(basis.values.col(node), &expected, accuracy);
        }
    }
}
