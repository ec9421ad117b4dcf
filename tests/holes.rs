//! Cells with holes, against the fallback and against polynomials, which are in the space.

#[path = "../benches/shapes/mod.rs"]
mod shapes;

use curvquad::{Cell, Fallback, Field, Matrix};
use num_complex::Complex64;
use shapes::{Shape, distance, handle, largest, matrices};

const TOLERANCE: f64 = 1e-10;
/// A_xx, A_xy, A_yy, b_x, b_y and c, each linear.
const OPERATOR: [f64; 18] =
    [2.0, 0.3, 0.1, 0.4, 0.1, -0.2, 1.5, -0.2, 0.3, 1.0, 0.5, 0.2, -1.0, 0.1, 0.6, 3.0, 0.4, 0.3];

fn loaded(shape: &Shape, degree: usize, tolerance: f64, fallback: Fallback) -> Cell {
    let mut cell = handle(degree, tolerance);
    cell.set_fallback(fallback);
    shape.load(&mut cell);
    cell
}

fn relative_difference(found: &[f64], exact: &[f64]) -> f64 {
    largest(found.iter().zip(exact).map(|(a, b)| (a - b).abs())) / largest(exact.iter().map(|b| b.abs()))
}

fn product(matrix: &Matrix, vector: &[f64]) -> Vec<f64> {
    (0..matrix.cols()).map(|j| matrix.col(j).iter().zip(vector).map(|(a, b)| a * b).sum()).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[test]
fn every_query_agrees_with_the_fallback() {
    let near_the_wall = Shape::square().with_circular_hole(Complex64::new(0.3, 0.6), 0.22);
    for (shape, degree) in [(near_the_wall, 2), (Shape::lattice(3, 2), 1), (Shape::scattered(4, &[2, 4, 2, 3], 5), 1)] {
        let mut cells = [(TOLERANCE, Fallback::Never), (1e-11, Fallback::Always)]
            .map(|(tolerance, fallback)| loaded(&shape, degree, tolerance, fallback));
        // A form comes first, so that it has no matrices to start from.
        let [found, exact] = cells.each_mut().map(|cell| cell.operator(Field::polynomial(1, &OPERATOR)).unwrap());
        let error = relative_difference(found.certified().unwrap().as_slice(), exact.best_effort().as_slice());
        assert!(error <= 100.0 * TOLERANCE, "form: {error:e} on {shape:?}");

        let [found, exact] = cells.each_mut().map(|cell| cell.load(Field::polynomial(1, &OPERATOR[..3])).unwrap());
        let error = relative_difference(&found.certified().unwrap(), &exact.best_effort());
        assert!(error <= TOLERANCE, "load: {error:e} on {shape:?}");

        let [found, exact] = cells.each_mut().map(|cell| cell.evaluate(&[[0.99, 0.5], [0.02, 0.03]]).unwrap());
        let error = relative_difference(found.best_effort().values.as_slice(), exact.best_effort().values.as_slice());
        assert!(error <= 1e-6, "values: {error:e} on {shape:?}");

        assert!(cells[0].mass().unwrap().is_certified(), "{shape:?}");
        let [found, exact] = cells.each_mut().map(matrices);
        let error = distance(&found, &exact);
        assert!(error <= TOLERANCE, "matrices: {error:e} on {shape:?}");
    }
}

#[test]
fn the_matrices_do_not_depend_on_an_earlier_form() {
    let mut cells = [(); 2].map(|()| loaded(&Shape::lattice(3, 2), 1, TOLERANCE, Fallback::Automatic));
    assert!(cells[0].operator(Field::polynomial(1, &OPERATOR)).unwrap().is_certified());
    let [after, alone] = cells.each_mut().map(matrices);
    assert_eq!(after, alone);
}

/// The iteration between the holes stops at the tolerance, which must not show in polynomials.
#[test]
fn polynomials_are_exact_at_a_loose_tolerance() {
    let shape = Shape::lattice(5, 4);
    let mut cell = loaded(&shape, 1, 1e-4, Fallback::Never);
    let x: Vec<_> = shape.loops.iter().flatten().map(|(vertex, _)| vertex.re).collect();
    // ∮ φ_i n_x ds is half the rise between the vertices on either side.
    let flux = |corners: &Vec<(Complex64, f64)>| {
        [0, 1, 2, 3].map(|k| 0.5 * (corners[(k + 1) % 4].0 - corners[(k + 3) % 4].0).im)
    };
    let exact: Vec<_> = shape.loops.iter().flat_map(flux).collect();
    let error = relative_difference(&product(&matrices(&mut cell)[0], &x), &exact);
    assert!(error < 1e-12, "{error:e}");
}

/// A loose series about a tiny hole needs few terms, but a polynomial needs all of its own.
#[test]
fn cubics_are_exact_among_tiny_holes_at_a_loose_tolerance() {
    let centre = |k: u8| Complex64::new(0.2 + 0.3 * f64::from(k % 3), 0.2 + 0.3 * f64::from(k / 3));
    let radii = [0.05, 1e-2, 3e-3, 1e-3, 3e-4, 1e-4, 0.1, 2e-3, 5e-4];
    let shape =
        (0..).zip(radii).fold(Shape::square(), |shape, (k, radius)| shape.with_circular_hole(centre(k), radius));
    let mut cell = loaded(&shape, 3, 1e-4, Fallback::Never);
    // Re z³ is harmonic, so its energy with any function is a sum over the boundary, whatever the tolerance.
    let cubic = Field::polynomial(3, &[0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, -3.0, 0.0]);
    let cubic = cell.interpolate(cubic).unwrap();
    let loose = product(&matrices(&mut cell)[0], &cubic);
    let tight = product(&matrices(&mut loaded(&shape, 3, TOLERANCE, Fallback::Never))[0], &cubic);
    let error = relative_difference(&loose, &tight);
    assert!(error < 1e-11, "{error:e}");
}

/// Its bound is then above one, which is less than no digits.
#[test]
fn a_form_at_the_loosest_tolerance_takes_a_hole_with_a_tiny_edge() {
    let mut shape = Shape::square();
    let hole = [[0.6, 0.5], [0.6 - 2e-12, 0.5 + 1e-12], [0.45, 0.6], [0.35, 0.45], [0.55, 0.35]];
    shape.loops.push(hole.map(|[x, y]| (Complex64::new(x, y), 0.0)).to_vec());
    let [loose, tight] = [curvquad::MAX_TOLERANCE, 1e-6].map(|tolerance| {
        let mut cell = loaded(&shape, 1, tolerance, Fallback::Automatic);
        cell.operator(Field::polynomial(1, &OPERATOR)).unwrap().certified().unwrap()
    });
    let error = relative_difference(loose.as_slice(), tight.as_slice());
    assert!(error < 0.5, "{error:e}");
}

#[test]
fn a_hundred_holes_are_certified() {
    let (shape, radius) = (Shape::lattice(10, 2), 0.025_f64);
    let mut cell = loaded(&shape, 1, TOLERANCE, Fallback::Never);
    assert!(cell.mass().unwrap().is_certified());
    let [stiffness, mass] = matrices(&mut cell);

    // The frame's x is measured from the centre of the plate.
    let (scale, disc) = (cell.frame().unwrap().1, std::f64::consts::PI * radius * radius);
    let x = cell.interpolate(Field::polynomial(1, &[0.0, scale, 0.0])).unwrap();
    let of_hole =
        |corners: &Vec<(Complex64, f64)>| disc * ((corners[0].0.re - radius - 0.5).powi(2) + radius * radius / 4.0);
    let second_moment = 1.0 / 12.0 - shape.loops[1..].iter().map(of_hole).sum::<f64>();
    for (matrix, exact) in [(&stiffness, 1.0 - 100.0 * disc), (&mass, second_moment)] {
        let error = dot(&x, &product(matrix, &x)) / exact - 1.0;
        assert!(error.abs() < TOLERANCE, "{error:e}");
    }

    // The mirror in y = 1/2 keeps each vertex of a hole in its place there.
    let vertex = |k: usize, is_mirrored: bool| 4 + k % 20 + 20 * if is_mirrored { 9 - k / 20 } else { k / 20 };
    for (matrix, i, j) in
        [&stiffness, &mass].into_iter().flat_map(|m| (0..200 * 200).map(move |k| (m, k % 200, k / 200)))
    {
        let [entry, image] = [false, true].map(|is_mirrored| matrix[(vertex(i, is_mirrored), vertex(j, is_mirrored))]);
        let size = (matrix[(4 + i, 4 + i)] * matrix[(4 + j, 4 + j)]).sqrt();
        assert!((entry - image).abs() <= 2.0 * TOLERANCE * size, "{i}, {j}: {entry} and {image}");
    }
}
