//! A Rust program written against release 0.1. It never changes: see README.md.

use std::{
    f64::consts::{FRAC_1_SQRT_2, PI, SQRT_2},
    ops::ControlFlow,
};

use curvquad::{
    BasisValues, BatchOutput, BoundaryPoint, BoundaryValue, Cell, Cubature, CurvedTraces, Dof, DofKind, EdgeDofs,
    EdgeField, Error, ErrorKind, Estimated, Fallback, Field, FunctionValue, InteriorDofs, Logarithm, Matrix, Mean,
    Mesh, Method, Operand, Result, Trace, arc_sweep, simd_path,
};

const TIGHT: f64 = 1e-9;
/// Forms are certified to 100 times the tolerance of 1e-10, and their factors here have norms of a few units.
const LOOSE: f64 = 1e-7;

const HOUSE: [[f64; 2]; 5] = [[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 2.0], [0.0, 1.0]];
// The integrals of 1, y, x² and y² over the house. That of xy is that of y.
const AREA: f64 = 3.0;
const OF_Y: f64 = 7.0 / 3.0;
const OF_XX: f64 = 23.0 / 6.0;
const OF_YY: f64 = 2.5;
// The unknowns of 1, x and y on it at degree 1.
const ONE: &[f64] = &[1.0; 5];
const X: &[f64] = &[0.0, 2.0, 2.0, 1.0, 0.0];
const Y: &[f64] = &[0.0, 0.0, 1.0, 2.0, 1.0];

#[track_caller]
fn assert_near(found: &[f64], exact: &[f64], tolerance: f64) {
    assert_eq!(found.len(), exact.len());
    assert!(found.iter().zip(exact).all(|(a, b)| (a - b).abs() < tolerance), "{found:?} against {exact:?}");
}

fn dot(u: &[f64], v: &[f64]) -> f64 {
    u.iter().zip(v).map(|(u, v)| u * v).sum()
}

fn times(a: &Matrix, u: &[f64]) -> Vec<f64> {
    (0..a.rows()).map(|i| (0..a.cols()).map(|j| a[(i, j)] * u[j]).sum()).collect()
}

fn pairings(a: Estimated<Matrix>, pairs: &[(&[f64], &[f64])]) -> Result<Vec<f64>> {
    let a = a.certified()?;
    Ok(pairs.iter().map(|(test, trial)| dot(test, &times(&a, trial))).collect())
}

/// With plain powers of x and y as its monomials.
fn house() -> Result<Cell> {
    let mut cell = Cell::new();
    cell.set_polygon(&HOUSE)?;
    cell.set_frame([0.0, 0.0], 1.0)?;
    Ok(cell)
}

/// The components y, 2y, …, as polynomials or as a function.
fn multiples_of_y<const N: usize>(by_function: bool) -> Field<'static, N> {
    const COEFFICIENTS: &[[f64; 3]] =
        &[[0.0, 0.0, 1.0], [0.0, 0.0, 2.0], [0.0, 0.0, 3.0], [0.0, 0.0, 4.0], [0.0, 0.0, 5.0], [0.0, 0.0, 6.0]];
    if by_function {
        Field::function(1, |[_, y]| std::array::from_fn(|k| (k + 1) as f64 * y))
    } else {
        Field::polynomial(1, COEFFICIENTS[..N].as_flattened())
    }
}

/// Clears the cell afterwards.
#[track_caller]
fn check_area(cell: &mut Cell, area: f64, unknowns: usize) -> Result<()> {
    assert_eq!(cell.num_dofs()?, unknowns);
    assert_near(&[cell.mass()?.certified()?.as_slice().iter().sum::<f64>() / area], &[1.0], TIGHT);
    cell.clear();
    Ok(())
}

#[test]
fn limits_only_widen() {
    use curvquad::*;
    let counts: [(usize, usize); 8] = [
        (MAX_DEGREE, 8),
        (MAX_FIELD_DEGREE, 8),
        (MAX_CUBATURE_DEGREE, 20),
        (MAX_POLYNOMIAL_DEGREE, 20),
        (MAX_FUNCTIONS, 256),
        (MAX_TRACE_REFINEMENT, 16),
        (MAX_KRESS_N, 2048),
        (MAX_THREADS, 1024),
    ];
    assert!(counts.iter().all(|(now, then)| now >= then));
    assert!((0..=MAX_KRESS_SIGMA).contains(&16_u32));
    assert!([1e-14, 0.1].iter().all(|tolerance| (MIN_TOLERANCE..=MAX_TOLERANCE).contains(tolerance)));
}

#[test]
fn cells_and_errors_can_go_to_other_threads() {
    let mut cell = house().unwrap();
    let outcome = std::thread::spawn(move || cell.set_degree(0)).join().unwrap();
    let error: Box<dyn std::error::Error + Send + Sync> = outcome.unwrap_err().into();
    assert!(!error.to_string().is_empty() && !simd_path().is_empty());
}

#[test]
fn edges_of_every_kind() -> Result<()> {
    let (apex, mut cell) = ([[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0]], Cell::default());
    let close_and_check_area = |cell: &mut Cell, area| {
        cell.add_line(apex[2], apex[0])?;
        check_area(cell, area, 3)
    };
    cell.add_arc(apex[0], apex[2], arc_sweep(apex[0], apex[1], apex[2])?)?;
    let (point, tangent) = cell.edge_point(0, 0.5)?;
    assert_near(&[point, tangent].concat(), &[0.0, 1.0, -PI, 0.0], TIGHT);
    close_and_check_area(&mut cell, PI / 2.0)?;
    cell.add_elliptic_arc([0.0, 0.0], [1.0, 2.0], 0.0, [0.0, PI])?;
    close_and_check_area(&mut cell, PI)?;
    cell.add_bezier(&apex)?;
    close_and_check_area(&mut cell, 2.0 / 3.0)?;
    cell.add_curve_through(&apex)?;
    close_and_check_area(&mut cell, 4.0 / 3.0)?;
    cell.add_nurbs(2, &apex, Some(&[1.0, FRAC_1_SQRT_2, 1.0]), &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0], [0.0, 1.0])?;
    close_and_check_area(&mut cell, PI / 2.0 - 1.0)?;
    cell.add_curve([-1.0, 1.0], |t| ([-t, 1.0 - t * t], [-1.0, -2.0 * t]))?;
    close_and_check_area(&mut cell, 4.0 / 3.0)?;
    cell.add_ellipse([3.0, 4.0], [2.0, 1.5], 0.3)?;
    cell.begin_hole()?;
    cell.add_circle([3.0, 4.0], 0.5)?;
    let ([x, y], scale) = cell.frame()?;
    assert_near(&[x, y, scale * scale], &[3.0, 4.0, 2.75 * PI], TIGHT);
    check_area(&mut cell, 2.75 * PI, 6)
}

#[test]
fn refusals() -> Result<()> {
    let kind = |error: Error| error.kind();
    let mut cell = Cell::new();
    assert_eq!(cell.num_dofs().map_err(kind), Err(ErrorKind::NoGeometry));
    assert_eq!(cell.set_tolerance(1e-300).map_err(kind), Err(ErrorKind::LimitExceeded));
    assert_eq!(cell.add_line([0.0, 0.0], [f64::NAN, 0.0]).map_err(kind), Err(ErrorKind::NotFinite));
    assert_eq!(cell.set_polygon(&HOUSE[..2]).map_err(kind), Err(ErrorKind::InvalidArgument));
    (0..3).try_for_each(|k| cell.add_line(HOUSE[k], HOUSE[k + 1]))?;
    assert_eq!(cell.num_dofs().map_err(kind), Err(ErrorKind::OpenLoop));
    cell.set_polygon(&[0, 1, 1, 2].map(|k| HOUSE[k]))?;
    assert_eq!(cell.num_dofs().map_err(kind), Err(ErrorKind::RepeatedVertex));
    cell.set_polygon(&[0, 2, 1, 3].map(|k| HOUSE[k]))?;
    assert_eq!(cell.num_dofs().map_err(kind), Err(ErrorKind::CrossingEdges));
    cell.set_polygon(&HOUSE)?;
    cell.begin_hole()?;
    cell.add_circle([9.0, 9.0], 1.0)?;
    assert_eq!(cell.num_dofs().map_err(kind), Err(ErrorKind::MisplacedHole));
    Ok(())
}

#[test]
fn numbering() -> Result<()> {
    use DofKind::{Bubble, EdgeMoment, EdgeValue, InteriorMoment, Vertex};
    let described = |dofs: &[Dof]| dofs.iter().map(|dof| (dof.kind, dof.edge, dof.index)).collect::<Vec<_>>();
    let (square, mut cell) = ([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], Cell::new());
    cell.set_degree(2)?;
    (0..4).try_for_each(|k| cell.add_arc(square[k], square[(k + 1) % 4], if k == 2 { PI } else { 0.0 }))?;
    let vertices = [0, 1, 2, 3].map(|edge| (Vertex, Some(edge), 0));
    let nodes = [(0, 0), (1, 0), (2, 0), (2, 1), (2, 2), (3, 0)].map(|(edge, index)| (EdgeValue, Some(edge), index));
    assert_eq!(described(&cell.dofs()?), [&vertices[..], &nodes, &[(Bubble, None, 0)]].concat());
    let offset_of_lobatto_point = 0.5 * (PI / 2.0 * (3.0_f64 / 7.0).sqrt()).sin();
    assert_near(&cell.dofs()?[6].position[..1], &[0.5 + offset_of_lobatto_point], TIGHT);
    cell.set_edge_reversed(2, true)?;
    assert_near(&cell.dofs()?[6].position[..1], &[0.5 - offset_of_lobatto_point], TIGHT);

    cell.set_curved_traces(CurvedTraces::Parameter);
    cell.set_edge_dofs(EdgeDofs::Moments);
    cell.set_interior_dofs(InteriorDofs::Moments);
    cell.set_permutation(&[0, 2, 4, 6, 1, 3, 5, 7, 8])?;
    let boundary = (0..4).flat_map(|edge| [(Vertex, Some(edge), 0), (EdgeMoment, Some(edge), 0)]);
    assert_eq!(described(&cell.dofs()?), boundary.chain([(InteriorMoment, None, 0)]).collect::<Vec<_>>());

    cell.set_permutation(&[])?;
    cell.set_curved_traces(CurvedTraces::Full);
    cell.set_edge_dofs(EdgeDofs::Values);
    cell.set_interior_dofs(InteriorDofs::Bubbles);
    assert_eq!(described(&cell.dofs()?)[4..10], nodes);
    Ok(())
}

/// The entries of a re-entrant vertex, an edge beside it and the bubble, which no polynomial determines.
#[test]
fn matrices_by_each_choice_of_method() -> Result<()> {
    let check = |cell: &mut Cell| {
        let entries = |a: &Matrix| [a[(3, 3)], a[(3, 7)], a[(10, 10)]];
        let stiffness = cell.stiffness()?;
        assert!(stiffness.is_certified());
        assert_near(&stiffness.map(entries).best_effort(), &[1.313960426514, -0.177857639598, 0.021920899204], TIGHT);
        assert_near(&entries(cell.mass()?.certified()?), &[0.023823300885, 0.008973501857, 0.000491776401], TIGHT);
        assert!(cell.error_estimate()? >= 0.0);
        cell.method()
    };
    let mut cell = Cell::new();
    cell.set_degree(2)?;
    cell.set_tolerance(1e-10)?;
    cell.set_polygon(&[[0.0, 0.0], [1.1, 0.0], [1.0, 0.9], [0.6, 0.45], [0.1, 1.0]])?;
    check(&mut cell)?;
    cell.set_fallback(Fallback::Never);
    assert_ne!(check(&mut cell)?, Method::Fallback);
    cell.set_fallback(Fallback::Always);
    assert_eq!(check(&mut cell)?, Method::Fallback);
    cell.set_fallback(Fallback::Automatic);
    cell.use_kress(64, 7)?;
    assert_eq!(check(&mut cell)?, Method::Kress);
    Ok(())
}

#[test]
fn forms() -> Result<()> {
    let x_along_x: &[f64] = &X.iter().flat_map(|&x| [x, 0.0]).collect::<Vec<_>>();
    let y_along_y: &[f64] = &Y.iter().flat_map(|&y| [0.0, y]).collect::<Vec<_>>();
    let mut cell = house()?;
    for by_function in [false, true] {
        let form = cell.form(Operand::Value, Operand::Dx, multiples_of_y(by_function))?;
        assert_near(&pairings(form, &[(ONE, X), (X, ONE)])?, &[OF_Y, 0.0], LOOSE);
        let diffusion = cell.diffusion(multiples_of_y(by_function))?;
        assert_near(&pairings(diffusion, &[(X, X), (X, Y), (Y, Y)])?, &[OF_Y, 2.0 * OF_Y, 3.0 * OF_Y], LOOSE);
        let advection = cell.advection(multiples_of_y(by_function))?;
        assert_near(&pairings(advection, &[(ONE, X), (ONE, Y)])?, &[OF_Y, 2.0 * OF_Y], LOOSE);
        let operator = cell.operator(multiples_of_y(by_function))?;
        assert_near(&pairings(operator, &[(X, ONE), (ONE, X)])?, &[6.0 * OF_Y, 10.0 * OF_Y], LOOSE);
        let elasticity = cell.elasticity(multiples_of_y(by_function))?;
        let strains = [(x_along_x, y_along_y), (y_along_y, y_along_y)];
        assert_near(&pairings(elasticity, &strains)?, &[2.0 * OF_Y, 4.0 * OF_Y], LOOSE);
        let load = cell.load(multiples_of_y(by_function))?.certified()?;
        assert_near(&[dot(&load, ONE), dot(&load, Y)], &[OF_Y, OF_YY], TIGHT);
        assert_near(&cell.interpolate(multiples_of_y(by_function))?, Y, TIGHT);
    }
    assert_near(cell.edge_mass(1, Field::constant(&[6.0]))?.col(2), &[0.0, 1.0, 2.0, 0.0, 0.0], TIGHT);
    let flux = EdgeField::function(1, |[_, y], [nx, _]| 6.0 * y * nx);
    assert_near(&cell.edge_load(1, flux)?, &[0.0, 1.0, 2.0, 0.0, 0.0], TIGHT);
    Ok(())
}

#[test]
fn points_and_projectors() -> Result<()> {
    let mut cell = house()?;
    let Cubature { points, weights, .. } = cell.cubature(2)?;
    assert_near(&[points.iter().zip(weights).map(|([x, _], weight)| weight * x * x).sum()], &[OF_XX], TIGHT);
    cell.set_point_accuracy(1e-9)?;
    let BasisValues { values, dx, dy, inside, .. } = cell.evaluate(&[[0.75, 0.5], [5.0, 5.0]])?.certified()?;
    assert_eq!(inside, [true, false]);
    assert_near(&[values, dx, dy].map(|matrix| dot(matrix.col(0), X)), &[0.75, 1.0, 0.0], LOOSE);
    assert_near(&times(&cell.moments(Operand::Value, 1)?.certified()?, X), &[AREA, OF_XX, OF_Y], TIGHT);
    assert_near(&times(&cell.energy_moments(1)?.certified()?, Y), &[0.0, 0.0, AREA], TIGHT);
    assert_near(&times(&cell.l2_projector(Operand::Dy, 0)?.certified()?, Y), &[1.0], TIGHT);
    let on_boundary = (1.0 + 3.0 * SQRT_2) / (4.0 + 2.0 * SQRT_2);
    for (mean, of_y) in [(Mean::Vertices, 0.8), (Mean::Boundary, on_boundary), (Mean::Cell, OF_Y / AREA)] {
        assert_near(&times(&cell.energy_projector(mean, 0)?.certified()?, Y), &[of_y], TIGHT);
    }
    Ok(())
}

#[test]
fn general_functions() -> Result<()> {
    let mut cell = house()?;
    let height = |&BoundaryPoint { edge, t, position, vertex, offset, .. }: &BoundaryPoint| {
        assert_near(&[(1.0 - t) * Y[edge] + t * Y[(edge + 1) % 5], Y[vertex] + offset[1]], &[position[1]; 2], TIGHT);
        position[1]
    };
    let heights: Vec<_> = cell.trace_nodes(1)?.iter().map(height).collect();
    cell.hint_exponent(0, 2.0)?;
    let v = cell.add_function(Trace::function(|at| at.position[0].powi(2)), &[2.0])?;
    let w = cell.add_function(Trace::samples(1, &heights), &[])?;
    let one = cell.add_function(Trace::function(|_| 1.0).with_derivative(Trace::zero()), &[])?;
    assert_eq!([v, w, one], [0, 1, 2]);
    assert_near(&[cell.integrate_polynomial(&[0.0, 0.0, 1.0])?], &[OF_Y], TIGHT);
    let integrals = [cell.h1_product(v, v)?, cell.l2_product(w, one)?, cell.function_moment(v, &[2.0])?];
    assert!(integrals.iter().all(Estimated::is_certified) && cell.function_error_estimate()? >= 0.0);
    assert_near(&integrals.map(Estimated::best_effort), &[4.0 * OF_XX, OF_Y, 2.0 * OF_XX], LOOSE);
    cell.set_point_accuracy(1e-9)?;
    let FunctionValue { value, gradient, .. } = cell.function_values(v, &[[0.75, 0.5]])?.certified()?[0];
    let BoundaryValue { normal_derivative, conjugate, .. } = cell.function_on_edge(w, 0, &[0.5])?.certified()?[0];
    assert_near(&[value, gradient[0], normal_derivative, conjugate], &[0.5625, 1.5, -1.0, 0.0], LOOSE);
    cell.clear_functions();
    assert!(cell.l2_product(v, v).is_err());

    cell.clear();
    cell.add_circle([0.0, 0.0], 2.0)?;
    cell.begin_hole()?;
    cell.add_circle([0.0, 0.0], 1.0)?;
    let v = cell.add_function(Trace::function(|at| at.position[0].hypot(at.position[1]).ln()), &[])?;
    let Logarithm { centre: [x, y], coefficient, .. } = cell.function_logarithms(v)?.certified()?[0];
    assert!(x.hypot(y) < 1.0 && (coefficient - 1.0).abs() < LOOSE);
    Ok(())
}

/// A square, and a half disc on its right side.
#[test]
fn meshes() -> Result<()> {
    let (vertices, sweeps) = ([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], [0.0, 0.0, 0.0, 0.0, PI, 0.0]);
    let mesh = Mesh::new(&vertices, &[0, 4, 6], &[0, 1, 2, 3, 1, 2]).with_sweeps(&sweeps);
    let mut cell = Cell::new();
    cell.set_threads(2)?;
    cell.set_cache_size(1 << 20);
    assert_eq!((Mesh::HOLE, mesh.num_cells(), cell.mesh_dofs(&mesh, 1)?, cell.mesh_entries(&mesh)?), (-1, 2, 3, 25));
    let (mut stiffness, mut mass, mut status, mut done) = ([0.0; 25], [0.0; 25], [Some(ErrorKind::Cancelled); 2], 0);
    let output = BatchOutput { stiffness: Some(&mut stiffness), mass: Some(&mut mass), status: &mut status };
    cell.batch_matrices(&mesh, output, |count| {
        done = count;
        ControlFlow::Continue(())
    })?;
    assert_eq!((status, done), ([None; 2], 2));
    assert_near(&stiffness[..4], &[4.0, -1.0, -2.0, -1.0].map(|sixths| sixths / 6.0), TIGHT);
    assert_near(&[mass[16..].iter().sum()], &[PI / 8.0], TIGHT);
    cell.set_mesh_cell(&mesh, 1)?;
    check_area(&mut cell, PI / 8.0, 3)
}
