//! Triangles and rectangles at degree 1.

mod routine;
#[path = "../benches/shapes/mod.rs"]
mod shapes;

use curvquad::{Cell, Fallback, Field, Method, Operand};
use num_complex::Complex64;
use routine::Routine;
use shapes::{Shape, distance, handle, matrices};

/// Turns and scales by five, without rounding any coordinate used here.
const EXACT_TURN: Complex64 = Complex64::new(3.0, 4.0);

fn rectangle(width: f64) -> Shape {
    Shape::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, width], [0.0, width]])
}

fn assert_entries(cell: &mut Cell, exact: impl Fn(usize, usize) -> [f64; 2]) {
    assert_eq!(cell.method().unwrap(), Method::ClosedForm);
    let estimate = cell.error_estimate().unwrap();
    assert!(estimate < 1e-14, "estimate {estimate:e}");
    for (kind, matrix) in matrices(cell).iter().enumerate() {
        for (i, j) in (0..matrix.rows()).flat_map(|i| (0..matrix.rows()).map(move |j| (i, j))) {
            let error = (matrix[(i, j)] - exact(i, j)[kind]).abs() / (exact(i, i)[kind] * exact(j, j)[kind]).sqrt();
            assert!(error <= estimate, "entry {i}, {j} of matrix {kind} is off by {error:e}");
            assert_eq!(matrix[(i, j)], matrix[(j, i)]);
        }
    }
}

#[test]
fn thin_turned_rectangles_have_the_tensor_product_matrices() {
    let mut cell = Cell::new();
    for width in [0, 1, 10, 25, 40].map(|power| 0.5_f64.powi(power)) {
        for first in 0..4 {
            rectangle(width).renumbered(first).moved(EXACT_TURN, Complex64::new(-7.0, 2.0)).load(&mut cell);
            assert_entries(&mut cell, |i, j| {
                let [a, b] = [i, j].map(|vertex| [[0, 0], [1, 0], [1, 1], [0, 1]][(vertex + first) % 4]);
                let [(slope_x, value_x), (slope_y, value_y)] =
                    [0, 1].map(|axis| if a[axis] == b[axis] { (1.0, 1.0 / 3.0) } else { (-1.0, 1.0 / 6.0) });
                [width * slope_x * value_y + value_x * slope_y / width, 25.0 * width * value_x * value_y]
            });
        }
    }
}

#[test]
fn needles_and_caps_have_the_cotangent_matrices() {
    let mut cell = Cell::new();
    for height in [0, 10, 36].map(|power| 0.5_f64.powi(power)) {
        for apex in [0.0, 0.25, 3.0] {
            let triangle = Shape::polygon(&[[0.0, 0.0], [1.0, 0.0], [apex, height]]);
            triangle.moved(EXACT_TURN, Complex64::new(1.0, 1.0)).load(&mut cell);
            let gradients = [[-1.0, (apex - 1.0) / height], [1.0, -apex / height], [0.0, 1.0 / height]];
            assert_entries(&mut cell, |i, j| {
                let product = gradients[i][0] * gradients[j][0] + gradients[i][1] * gradients[j][1];
                [0.5 * height * product, 25.0 * height / if i == j { 12.0 } else { 24.0 }]
            });
        }
    }
}

fn by_fallback(shape: &Shape) -> [curvquad::Matrix; 2] {
    let mut cell = handle(1, 1e-12);
    cell.set_fallback(Fallback::Always);
    shape.load(&mut cell);
    assert_eq!(cell.method().unwrap(), Method::Fallback);
    matrices(&mut cell)
}

#[test]
fn clockwise_cells_keep_the_callers_order() {
    let mut cell = Cell::new();
    for shape in [rectangle(0.3), Shape::polygon(&[[0.0, 0.0], [1.0, 0.2], [0.3, 0.7]])] {
        let shape = shape.reversed().renumbered(1);
        shape.load(&mut cell);
        assert_eq!(cell.method().unwrap(), Method::ClosedForm);
        assert!(distance(&matrices(&mut cell), &by_fallback(&shape)) < 1e-12);
    }
}

#[test]
fn a_near_rectangle_is_judged_by_its_width() {
    let mut cell = Cell::new();
    for (width, defect, is_served) in
        [(1.0, 1e-12, true), (1.0, 1e-9, false), (1e-3, 1e-15, true), (1e-3, 1e-12, false)]
    {
        for direction in [Complex64::ONE, Complex64::I] {
            let mut shape = rectangle(width);
            shape.loops[0][2].0 += direction * defect;
            shape.load(&mut cell);
            assert_eq!(cell.method().unwrap() == Method::ClosedForm, is_served, "width {width}, defect {defect}");
        }
    }
}

#[test]
fn the_estimate_of_a_near_rectangle_covers_its_error() {
    let mut cell = Cell::new();
    for shear in [0.0, 1.0] {
        let mut shape = rectangle(0.25);
        shape.loops[0][2].0 += Complex64::new(2e-12, 2e-12 * (1.0 - shear));
        shape.loops[0][3].0 += 2e-12 * shear;
        shape.load(&mut cell);
        assert_eq!(cell.method().unwrap(), Method::ClosedForm);
        assert!(distance(&matrices(&mut cell), &by_fallback(&shape)) < cell.error_estimate().unwrap());
    }
}

#[test]
fn no_formula_serves_other_cells_or_other_methods() {
    let bent = Shape::with_arcs(&[&[[0.0, 0.0, 0.3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]]);
    let rhombus = Shape::polygon(&[[0.0, 0.0], [5.0, 0.0], [8.0, 4.0], [3.0, 4.0]]);
    for (shape, degree) in [(bent, 1), (rhombus, 1), (Shape::square(), 2)] {
        let mut cell = handle(degree, 1e-1);
        shape.load(&mut cell);
        assert_ne!(cell.method().unwrap(), Method::ClosedForm, "degree {degree}: {shape:?}");
    }
    let mut cell = Cell::new();
    cell.use_kress(16, 7).unwrap();
    Shape::square().load(&mut cell);
    assert_eq!(cell.method().unwrap(), Method::Kress);
}

#[test]
fn forms_and_loads_agree_with_the_fallback() {
    let mut near = rectangle(0.25);
    near.loops[0][2].0 += Complex64::new(2e-12, 2e-12);
    let triangle = Shape::polygon(&[[0.0, 0.0], [1.0, 0.2], [0.3, 0.7]]);
    for shape in [triangle.reversed(), triangle, rectangle(0.3).renumbered(1), near] {
        let (mut cell, mut fallback) = (Cell::new(), handle(1, 1e-11));
        fallback.set_fallback(Fallback::Always);
        for degree in [0, 1, 3, 8] {
            let [exact, solved] = [&mut cell, &mut fallback].map(|cell| {
                shape.moved(EXACT_TURN, Complex64::ONE).load(cell);
                Routine::new(cell, degree)
            });
            assert_eq!(cell.method().unwrap(), Method::ClosedForm);
            let errors = exact.distance(&solved, &mut cell);
            assert!(errors.iter().all(|&error| error < 2e-11), "{errors:?} at degree {degree} on {shape:?}");
        }
    }
}

/// With λ the function of the apex, ∫ λᵃ φ = 2 area a!/(a + 3)!, and a + 1 times that for φ = λ.
#[test]
fn needles_have_exact_loads_forms_and_values() {
    let mut cell = handle(1, 1e-13);
    cell.set_point_accuracy(1e-12).unwrap();
    for (height, apex) in [0, 10, 36].into_iter().flat_map(|k| [0.0, 0.25, 3.0].map(|apex| (0.5_f64.powi(k), apex))) {
        cell.set_polygon(&[[0.0, 0.0], [1.0, 0.0], [apex, height]]).unwrap();
        cell.set_frame([0.0, 0.0], 1.0).unwrap();
        let square = [0.0, 0.0, 0.0, 0.0, 0.0, height.powi(-2)];
        let load = cell.load(Field::polynomial(2, &square)).unwrap().certified().unwrap();
        assert!(
            load.iter().zip([1.0, 1.0, 3.0]).all(|(b, share)| (60.0 * b / height - share).abs() < 1e-13),
            "{load:?}"
        );

        let slopes = [apex - 1.0, -apex, 1.0].map(|slope| slope / height);
        let form = cell.form(Operand::Value, Operand::Dy, Field::polynomial(2, &square)).unwrap().certified().unwrap();
        let point = [0.25 + 0.5 * apex, 0.5 * height];
        let basis = cell.evaluate(&[point]).unwrap().certified().unwrap();
        for (j, value) in [0.25, 0.25, 0.5].into_iter().enumerate() {
            assert!((0..3).all(|i| (form[(i, j)] - load[i] * slopes[j]).abs() < 1e-14), "{form:?}");
            assert!(
                (basis.values[(j, 0)] - value).abs() < 1e-14 && (basis.dy[(j, 0)] - slopes[j]).abs() * height < 1e-14
            );
        }
    }
}

#[test]
fn thin_rectangles_have_bilinear_values() {
    let mut cell = Cell::new();
    for width in [0, 10, 40].map(|power| 0.5_f64.powi(power)) {
        rectangle(width).moved(EXACT_TURN, Complex64::ZERO).load(&mut cell);
        for (s, t) in [(0.25, 0.75), (1.0, 0.5), (0.0, 0.0)] {
            let z = EXACT_TURN * Complex64::new(s, t * width);
            let basis = cell.evaluate(&[[z.re, z.im]]).unwrap().certified().unwrap();
            let values = [(1.0 - s) * (1.0 - t), s * (1.0 - t), s * t, (1.0 - s) * t];
            assert!((0..4).all(|j| (basis.values[(j, 0)] - values[j]).abs() < 1e-14), "{width:e}: {basis:?}");
            let gradient = Complex64::new(t, s / width) / EXACT_TURN.conj();
            assert!((Complex64::new(basis.dx[(2, 0)], basis.dy[(2, 0)]) - gradient).norm() * width < 1e-14);
        }
    }
}
