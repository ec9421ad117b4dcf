//! Functions defined by a trace and a Laplacian, against closed forms, on every engine.

use std::f64::consts::{E, PI};

use curvquad::{BoundaryPoint, Cell, ErrorKind, Estimated, Fallback, Field, Mesh, Operand, Trace};

const SQUARE: [[f64; 2]; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];

/// A cell with these vertices, whose monomials are the plain xᵃyᵇ.
fn polygon(vertices: &[[f64; 2]]) -> Cell {
    let mut cell = Cell::new();
    cell.set_polygon(vertices).unwrap();
    cell.set_frame([0.0, 0.0], 1.0).unwrap();
    cell
}

fn monomial(a: usize, b: usize, coefficient: f64) -> Vec<f64> {
    let mut coefficients = vec![0.0; (a + b + 1) * (a + b + 2) / 2];
    coefficients[(a + b) * (a + b + 1) / 2 + b] = coefficient;
    coefficients
}

fn of_position<'a>(function: impl Fn(f64, f64) -> f64 + 'a) -> Trace<'a> {
    Trace::function(move |at| function(at.position[0], at.position[1]))
}

fn on_every_engine(cell: &mut Cell, check: impl Fn(&mut Cell)) {
    check(cell);
    cell.use_kress(64, 7).unwrap();
    check(cell);
    cell.set_fallback(Fallback::Always);
    check(cell);
}

#[track_caller]
fn assert_close(result: curvquad::Result<Estimated<f64>>, expected: f64) {
    let value = result.unwrap().certified().unwrap();
    assert!((value - expected).abs() <= 2e-10 * expected.abs(), "{value} for {expected}");
}

#[test]
fn products_and_moments_on_a_clockwise_rectangle() {
    let mut cell = polygon(&[[0.0, 0.0], [0.0, 3.0], [2.0, 3.0], [2.0, 0.0]]);
    let v = cell.add_function(of_position(|x, y| x.exp() * y.cos()), &[]).unwrap();
    let w = cell.add_function(of_position(|x, y| x * y * y), &monomial(1, 0, 2.0)).unwrap();
    let zero = cell.add_function(Trace::zero(), &[0.0]).unwrap();
    let (sin, cos) = 3_f64.sin_cos();
    let mixed = (E * E + 1.0) * (7.0 * sin + 6.0 * cos);
    on_every_engine(&mut cell, |cell| {
        assert_close(cell.h1_product(v, v), 1.5 * (E.powi(4) - 1.0));
        assert_close(cell.h1_product(w, w), 2.0 * 243.0 / 5.0 + 96.0);
        assert_close(cell.l2_product(w, w), 8.0 * 81.0 / 5.0);
        assert_close(cell.l2_product(v, w), mixed);
        assert_close(cell.function_moment(v, &monomial(1, 2, 1.0)), mixed);
        assert_close(cell.function_moment(w, &[1.0]), 18.0);
        assert_close(cell.l2_product(v, zero), 0.0);
    });
}

#[test]
fn polynomials_of_degree_20() {
    let mut cell = polygon(&SQUARE);
    let v = cell.add_function(of_position(|x, _| x.powi(22)), &monomial(20, 0, 462.0)).unwrap();
    assert!((cell.integrate_polynomial(&monomial(11, 9, 120.0)).unwrap() - 1.0).abs() < 1e-13);
    on_every_engine(&mut cell, |cell| {
        assert_close(cell.l2_product(v, v), 1.0 / 45.0);
        assert_close(cell.h1_product(v, v), 484.0 / 43.0);
        assert_close(cell.function_moment(v, &monomial(13, 7, 1.0)), 1.0 / 288.0);
    });
}

#[test]
fn polynomials_are_in_the_monomials_of_the_frame() {
    let mut disc = Cell::new();
    disc.add_arc([7.0, 1.0], [3.0, 1.0], PI).unwrap();
    disc.add_arc([3.0, 1.0], [7.0, 1.0], PI).unwrap();
    // The scale is √(4π), and ∫ (x − 5)² = 4π.
    assert!((disc.integrate_polynomial(&monomial(2, 0, 1.0)).unwrap() - 1.0).abs() < 1e-14);
    let bubble = disc.add_function(Trace::zero(), &[-4.0]).unwrap();
    assert_close(disc.function_moment(bubble, &[1.0]), 8.0 * PI);
}

#[test]
fn values_normal_derivatives_conjugates_and_logarithms() {
    let mut cell = polygon(&[[-2.0, -1.0], [2.0, -1.0], [2.0, 1.0], [-2.0, 1.0]]);
    cell.begin_hole().unwrap();
    cell.add_arc([0.5, 0.0], [-0.5, 0.0], PI).unwrap();
    cell.add_arc([-0.5, 0.0], [0.5, 0.0], PI).unwrap();
    let v = cell.add_function(of_position(|x, y| 1.5 * (x * x + y * y).ln() + x * x - y * y), &[]).unwrap();
    let w = cell.add_function(of_position(|x, y| x * x * y), &monomial(0, 1, 2.0)).unwrap();
    on_every_engine(&mut cell, |cell| {
        let near = |value: f64, expected: f64, tolerance: f64| {
            assert!((value - expected).abs() < tolerance, "{value} for {expected}")
        };
        let logarithm = cell.function_logarithms(v).unwrap().certified().unwrap()[0];
        near(logarithm.coefficient, 3.0, 1e-5);
        near(logarithm.centre[0].hypot(logarithm.centre[1]), 0.0, 1e-9);
        // On the right side at (2, 0.5), and on top of the hole.
        let [right, top] = [(1, 0.75), (4, 0.5)]
            .map(|(edge, t)| cell.function_on_edge(v, edge, &[t]).unwrap().certified().unwrap()[0]);
        near(right.normal_derivative, 6.0 / 4.25 + 4.0, 1e-4);
        near(right.conjugate, 2.0, 1e-5);
        near(top.normal_derivative, -5.0, 1e-4);
        near(cell.function_on_edge(w, 1, &[0.75]).unwrap().certified().unwrap()[0].normal_derivative, 2.0, 1e-4);
        let inside = cell.function_values(w, &[[1.5, 0.25]]).unwrap().certified().unwrap()[0];
        near(inside.value, 0.5625, 1e-5);
        near(inside.gradient[0], 0.75, 1e-4);
        near(inside.gradient[1], 2.25, 1e-4);
    });
}

#[test]
fn samples_resolve_four_waves_for_each_step_of_refinement() {
    for refinement in [1, 3] {
        let (mut cell, k) = (polygon(&SQUARE), 8.0 * PI * refinement as f64);
        let wave = |at: &BoundaryPoint| (k * at.position[0]).sin() * (-k * at.position[1]).exp();
        let values: Vec<_> = cell.trace_nodes(refinement).unwrap().iter().map(wave).collect();
        assert_eq!(values.len(), 4 * 400 * refinement);
        let v = cell.add_function(Trace::samples(refinement, &values), &[]).unwrap();
        assert_close(cell.h1_product(v, v), 0.5 * k);
    }
}

/// A sector of radius one, away from the origin, and r^a sin aθ on it.
struct Sector {
    angle: f64,
    exponent: f64,
}

impl Sector {
    const TIP: [f64; 2] = [3.0, -2.0];

    fn cell(&self) -> Cell {
        let [first, second] = [0.0, self.angle].map(|angle| [Self::TIP[0] + angle.cos(), Self::TIP[1] + angle.sin()]);
        let mut cell = Cell::new();
        cell.add_line(Self::TIP, first).unwrap();
        cell.add_arc(first, second, self.angle).unwrap();
        cell.add_line(second, Self::TIP).unwrap();
        cell
    }

    fn value(&self, at: &BoundaryPoint, radius: f64) -> f64 {
        radius.powf(self.exponent) * (self.exponent * self.angle * [0.0, at.t, 1.0][at.edge]).sin()
    }

    fn rounded_radius(at: &BoundaryPoint) -> f64 {
        (at.position[0] - Self::TIP[0]).hypot(at.position[1] - Self::TIP[1])
    }

    fn radius(at: &BoundaryPoint) -> f64 {
        if at.vertex == 0 { at.offset[0].hypot(at.offset[1]) } else { Self::rounded_radius(at) }
    }

    fn energy(&self) -> f64 {
        0.5 * self.exponent * self.angle
    }
}

#[test]
fn singular_traces_need_no_hint() {
    for (angle, exponent) in [(1.75 * PI, 2.0 / 7.0), (0.5 * PI, 0.2), (1.0, 0.7171), (PI, 0.5), (2.0, 1.3)] {
        let sector = Sector { angle, exponent };
        let (mut cell, trace) = (sector.cell(), |at: &BoundaryPoint| sector.value(at, Sector::radius(at)));
        let samples: Vec<_> = cell.trace_nodes(1).unwrap().iter().map(trace).collect();
        let v = cell.add_function(Trace::function(trace), &[]).unwrap();
        let w = cell.add_function(Trace::samples(1, &samples), &[]).unwrap();
        cell.set_fallback(Fallback::Never);
        assert_close(cell.h1_product(v, w), sector.energy());
        assert_close(
            cell.l2_product(v, w),
            (angle - (2.0 * exponent * angle).sin() / (2.0 * exponent)) / (4.0 * exponent + 4.0),
        );
    }
}

#[test]
fn a_hint_or_the_derivative_gives_the_exponent() {
    let sector = Sector { angle: 2.0, exponent: 0.3456 };
    let trace = || Trace::function(|at| 1.0 + sector.value(at, Sector::radius(at)));
    let slope = |at: &BoundaryPoint| match at.edge {
        1 => sector.exponent * (sector.exponent * sector.angle * at.t).cos(),
        _ => -sector.exponent * sector.value(at, Sector::radius(at)) / Sector::radius(at),
    };
    let mut cell = sector.cell();
    let v = cell.add_function(trace().with_derivative(Trace::function(slope)), &[]).unwrap();
    assert_close(cell.h1_product(v, v), sector.energy());
    cell.clear_functions();
    let v = cell.add_function(trace(), &[]).unwrap();
    cell.hint_exponent(0, sector.exponent).unwrap();
    assert_close(cell.h1_product(v, v), sector.energy());
}

#[test]
fn digits_that_a_trace_has_lost_show_in_the_estimate() {
    for exponent in [2.0 / 7.0, 0.5, 0.8] {
        let sector = Sector { angle: 2.0, exponent };
        let mut cell = sector.cell();
        let v = cell.add_function(Trace::function(|at| sector.value(at, Sector::rounded_radius(at))), &[]).unwrap();
        let error = (cell.h1_product(v, v).unwrap().best_effort() / sector.energy() - 1.0).abs();
        let estimate = cell.function_error_estimate().unwrap();
        assert!(error <= estimate.max(1e-13) && estimate < 1e-6, "{exponent}: {error:e} against {estimate:e}");
    }
}

#[test]
fn bad_input_is_refused_and_leaves_the_cell_usable() {
    let mut cell = polygon(&SQUARE);
    let one = cell.add_function(of_position(|_, _| 1.0), &[]).unwrap();
    let refused = |result: curvquad::Result<()>, kind: ErrorKind, words: &str| {
        let error = result.unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{error}");
    };
    let mut add = |trace: Trace<'_>, laplacian: &[f64]| cell.add_function(trace, laplacian).map(drop);
    refused(add(of_position(|_, y| (0.9 - y).sqrt()), &[]), ErrorKind::NotFinite, "on edge 1");
    refused(add(Trace::function(|at| f64::from(at.edge == 2)), &[]), ErrorKind::InvalidArgument, "edge 2");
    refused(add(of_position(|x, _| f64::from(x > 0.3)), &[]), ErrorKind::InvalidArgument, "near t = 0.3000");
    refused(add(of_position(|x, y| x.hypot(y).ln()), &[]), ErrorKind::InvalidArgument, "no limit at vertex 0");
    refused(add(Trace::samples(1, &[0.0; 7]), &[]), ErrorKind::InvalidArgument, "1600 nodes");
    refused(add(Trace::samples(1, &[f64::NAN; 1600]), &[]), ErrorKind::NotFinite, "on edge 0");
    refused(add(Trace::samples(0, &[]), &[]), ErrorKind::LimitExceeded, "refinement");
    refused(add(Trace::zero(), &[1.0, 2.0]), ErrorKind::InvalidArgument, "degree 1 needs 3");
    refused(add(Trace::zero(), &monomial(21, 0, 1.0)), ErrorKind::LimitExceeded, "at most 20");
    refused(cell.hint_exponent(4, 0.5), ErrorKind::InvalidArgument, "vertex is 4");
    refused(cell.l2_product(one, 1).map(drop), ErrorKind::InvalidArgument, "w is 1");
    refused(cell.function_on_edge(one, 0, &[1.5]).map(drop), ErrorKind::InvalidArgument, "t[0]");
    refused(cell.function_values(one, &[[2.0, 0.0]]).map(drop), ErrorKind::InvalidArgument, "point 0");
    refused(cell.use_kress(1, 7), ErrorKind::LimitExceeded, "n is 1");
    refused(cell.use_kress(16, 17), ErrorKind::LimitExceeded, "sigma is 17");
    cell.use_kress(2048, 7).unwrap();
    refused(cell.mass().map(drop), ErrorKind::LimitExceeded, "lower n to 1536");
    cell.use_kress(0, 0).unwrap();
    assert_close(cell.l2_product(one, one), 1.0);
    cell.set_polygon(&SQUARE[..3]).unwrap();
    refused(cell.l2_product(one, one).map(drop), ErrorKind::InvalidArgument, "change of geometry");
}

#[test]
fn a_cell_outlives_its_callbacks_and_moves_between_threads() {
    let (mut cell, height) = (polygon(&SQUARE), std::rc::Rc::new(2.0));
    let v = cell.add_function(of_position(|_, _| *height), &[]).unwrap();
    drop(height);
    std::thread::spawn(move || assert_close(cell.l2_product(v, v), 4.0)).join().unwrap();
}

const ELL: [[f64; 2]; 6] = [[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 1.0], [1.0, 2.0], [0.0, 2.0]];

/// Either the result is certified and within `bound` of `expected`, or its message has these words.
#[track_caller]
fn is_right_or_says(result: curvquad::Result<f64>, expected: f64, bound: f64, words: &str) -> bool {
    match &result {
        Ok(value) => assert!((value - expected).abs() <= bound, "{value} for {expected}"),
        Err(error) => {
            assert!(error.kind() == ErrorKind::ToleranceNotMet && error.to_string().contains(words), "{error}")
        }
    }
    result.is_ok()
}

#[test]
fn a_constant_costs_only_the_digits_that_it_takes_from_the_trace() {
    // On the L, ∫ 1, ∫ x, ∫ x², ∫ x³ and ∫ x⁴.
    let [area, first, second, third, fourth] = [3.0, 2.5, 3.0, 4.25, 6.6];
    for fallback in [Fallback::Automatic, Fallback::Always] {
        for constant in [0.0, 10.0, -300.0, 1e4, -1e5, 1e6, 1e8, 1e11, 1e13, 1e15] {
            let mut cell = polygon(&ELL);
            cell.set_fallback(fallback);
            let v = cell.add_function(of_position(|x, _| constant + x * x), &[2.0]).unwrap();
            let w = cell.add_function(of_position(|x, y| constant + 2.0 * x * y), &[]).unwrap();
            let energy = cell.h1_product(v, v).unwrap().certified();
            let is_certified = is_right_or_says(energy, 4.0 * second, 24e-10, "subtract its constant");
            assert!(is_certified || constant.abs() > 1e5, "{constant}");
            assert_close(cell.l2_product(v, v), constant * constant * area + 2.0 * constant * second + fourth);
            assert_close(cell.function_moment(v, &monomial(1, 0, 1.0)), constant * first + third);
            assert_eq!(cell.l2_product(v, w).unwrap().best_effort(), cell.l2_product(w, v).unwrap().best_effort());

            let inside = cell.function_values(v, &[[0.5, 0.75]]).unwrap().certified().map(|values| values[0]);
            let on_edge = cell.function_on_edge(w, 0, &[0.25, 0.75]).unwrap().certified();
            let results = [
                (inside.clone().map(|at| at.value - constant), 0.25),
                (inside.map(|at| at.gradient[0]), 1.0),
                (on_edge.clone().map(|at| at[1].conjugate - at[0].conjugate), -2.0),
                (on_edge.map(|at| at[1].normal_derivative), -3.0),
            ];
            for (result, expected) in results {
                assert_eq!(is_right_or_says(result, expected, 1e-5, "subtract its constant"), constant <= 1e8);
            }
        }
    }
}

#[test]
fn a_constant_leaves_the_energy_of_a_singular_function_as_it_is() {
    let mut cell = polygon(&ELL);
    cell.set_fallback(Fallback::Always);
    cell.set_tolerance(1e-11).unwrap();
    let v = cell.add_function(of_position(|x, _| x * x), &[]).unwrap();
    let energy = cell.h1_product(v, v).unwrap().certified().unwrap();
    let mut cell = polygon(&ELL);
    let v = cell.add_function(of_position(|x, _| 1e4 + x * x), &[]).unwrap();
    assert_close(cell.h1_product(v, v), energy);
}

#[test]
fn a_trace_that_varies_by_rounding_alone_is_a_constant() {
    let mut disc = Cell::new();
    disc.add_circle([0.0, 0.0], 1.0).unwrap();
    let bubble = disc.add_function(of_position(|x, y| 1.0 - x * x - y * y), &[-4.0]).unwrap();
    let one = disc.add_function(of_position(|x, y| x * x + y * y), &[]).unwrap();
    let two = disc.add_function(of_position(|_, _| 2.0), &[]).unwrap();
    assert_close(disc.h1_product(bubble, bubble), 2.0 * PI);
    assert_close(disc.l2_product(bubble, one), 0.5 * PI);
    assert_close(disc.l2_product(one, two), 2.0 * PI);
    assert_close(disc.h1_product(two, bubble), 0.0);
    assert!(!disc.h1_product(one, one).unwrap().is_certified());
}

/// Their energy is far below their mean square.
#[test]
fn functions_that_vary_along_a_sliver_or_a_neck_meet_the_tolerance() {
    let width = 1e-4;
    let mut sliver = polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, width], [0.0, width]]);
    let v = sliver.add_function(of_position(|x, y| 5.0 + x.exp() * y.cos()), &[]).unwrap();
    assert_close(sliver.h1_product(v, v), 0.5 * (E * E - 1.0) * width);

    // The function is 0 on one square and 1 on the other. The reference is the same matrix from the basis.
    let half = [[-1.0, -width], [-1.0, -1.0], [-3.0, -1.0], [-3.0, 1.0], [-1.0, 1.0], [-1.0, width]];
    let vertices = [half, half.map(|[x, y]| [-x, -y])].concat();
    let mut dumbbell = polygon(&vertices);
    dumbbell.set_tolerance(1e-6).unwrap();
    let v = dumbbell.add_function(of_position(|x, _| 0.5 + 0.5 * x.clamp(-1.0, 1.0)), &[]).unwrap();
    let energy = dumbbell.h1_product(v, v).unwrap().certified().unwrap();
    dumbbell.set_tolerance(1e-12).unwrap();
    let stiffness = dumbbell.stiffness().unwrap().best_effort();
    let expected: f64 = (6..12).flat_map(|i| (6..12).map(move |j| stiffness[(i, j)])).sum();
    assert!((energy / expected - 1.0).abs() < 1e-6, "{energy} for {expected}");
}

#[test]
fn data_on_a_distant_cell_are_right_or_say_what_they_have_lost() {
    for distance in [0.0_f64, 30.0, 1e3, 1e5, 1e7, 1e10] {
        // The corners are exact, and the coefficients of (x − root)² in plain x are rounded.
        let (mut cell, root) = (polygon(&ELL.map(|[x, y]| [x + distance, y])), distance + 1.0 / 3.0);
        let offset = root - distance;
        let (expanded, exact) =
            ([root * root, -2.0 * root, 0.0, 1.0, 0.0, 0.0], 3.0 - 5.0 * offset + 3.0 * offset * offset);
        let sum = |entries: &[f64]| entries.iter().sum::<f64>();
        let one = cell.add_function(of_position(|_, _| 1.0), &[]).unwrap();
        let field = || Field::polynomial(2, &expanded);
        let weighted_mass = cell.form(Operand::Value, Operand::Value, field()).unwrap();
        let results = [
            (cell.integrate_polynomial(&expanded), 3e-10),
            (cell.function_moment(one, &expanded).unwrap().certified(), 3e-10),
            (cell.load(field()).unwrap().certified().map(|load| sum(&load)), 3e-10),
            (weighted_mass.certified().map(|matrix| sum(matrix.as_slice())), 3e-8),
        ];
        for (result, bound) in results {
            assert!(is_right_or_says(result, exact, bound, "frame that is centred") || distance > 30.0);
        }
        // Along the bottom, from x = 0 to 2, and at its start.
        let (along, at_start) = (((2.0 - offset).powi(3) + offset.powi(3)) / 3.0, offset * offset);
        let results = [
            (cell.edge_load(0, field()).map(|load| sum(&load)), along),
            (cell.edge_mass(0, field()).map(|matrix| sum(matrix.as_slice())), along),
            (cell.interpolate(field()).map(|unknowns| unknowns[0]), at_start),
        ];
        for (result, exact) in results {
            assert!(is_right_or_says(result, exact, 3e-10, "frame that is centred") || distance > 30.0);
        }
        let load = cell.load(Field::function(2, |[x, _]| [(x - root).powi(2)])).unwrap().certified();
        assert!(is_right_or_says(load.map(|load| sum(&load)), exact, 3e-10, "move the origin") || distance > 1e3);
        // Data that vary on the scale of the coordinates lose nothing.
        assert!(cell.load(Field::function(1, |[x, _]| [x])).unwrap().is_certified());

        let v = cell.add_function(of_position(|x, _| (x - root).powi(2)), &[2.0]).unwrap();
        let energy = cell.h1_product(v, v).unwrap().certified();
        assert!(is_right_or_says(energy, 4.0 * exact, 1e-9, "from the offset") || distance > 1e3);
        cell.clear_functions();
        let from_offset = Trace::function(|at| (ELL[at.vertex][0] + at.offset[0] - offset).powi(2));
        let v = cell.add_function(from_offset, &[2.0]).unwrap();
        assert_close(cell.h1_product(v, v), 4.0 * exact);
    }
}

#[test]
fn a_repeated_vertex_changes_no_function() {
    let mut cell = Cell::new();
    cell.set_mesh_cell(&Mesh::new(&SQUARE, &[0, 6], &[0, 1, 1, 2, 3, 0]), 0).unwrap();
    let from_offset = |at: &BoundaryPoint| [0.0, 1.0, 1.0, 1.0, 0.0, 0.0][at.vertex] + at.offset[0];
    let v = cell.add_function(Trace::function(|at| from_offset(at).powi(2)), &[2.0]).unwrap();
    cell.hint_exponent(1, 1.5).unwrap();
    assert_close(cell.h1_product(v, v), 4.0 / 3.0);
    let error = cell.function_on_edge(v, 1, &[0.5]).unwrap_err();
    assert!(error.to_string().contains("edge 1 has no length"), "{error}");
}
