//! Whole meshes in one call. tests/c/batch.c covers the C interface.

#[path = "../benches/shapes/mod.rs"]
mod shapes;

use std::{ops::ControlFlow, thread};

use curvquad::{BatchOutput, Cell, CurvedTraces, ErrorKind, Field, Mesh, Result};
use shapes::{MeshArrays, Shape, handle, matrices};

const UNWRITTEN: f64 = -77.0;

struct Outcome {
    result: Result<()>,
    stiffness: Vec<f64>,
    mass: Vec<f64>,
    status: Vec<Option<ErrorKind>>,
}

fn run_with(cell: &Cell, mesh: &Mesh<'_>, progress: impl FnMut(usize) -> ControlFlow<()>) -> Outcome {
    let mut stiffness = vec![UNWRITTEN; cell.mesh_entries(mesh).unwrap()];
    let (mut mass, mut status) = (stiffness.clone(), vec![Some(ErrorKind::Internal); mesh.num_cells()]);
    let output = BatchOutput { stiffness: Some(&mut stiffness), mass: Some(&mut mass), status: &mut status };
    Outcome { result: cell.batch_matrices(mesh, output, progress), stiffness, mass, status }
}

fn run(cell: &Cell, mesh: &Mesh<'_>) -> Outcome {
    run_with(cell, mesh, |_| ControlFlow::Continue(()))
}

fn mixed_shapes() -> Vec<Shape> {
    let curved = Shape::with_arcs(&[
        &[[0.0, 0.0, 0.0], [1.0, 0.0, 1.2], [1.1, 0.9, -0.3], [0.0, 1.0, 0.0]],
        &[[0.4, 0.4, 3.0], [0.6, 0.4, 3.0]],
    ]);
    [Shape::square(), curved, Shape::ell().reversed()].into_iter().chain(Shape::voronoi(12)).collect()
}

#[test]
fn a_batch_gives_the_bits_of_single_cells() {
    let shapes = mixed_shapes();
    let arrays = MeshArrays::new(shapes.clone());
    for (degree, traces) in [(1, CurvedTraces::Full), (3, CurvedTraces::Full), (2, CurvedTraces::Parameter)] {
        let configured = || {
            let mut cell = handle(degree, 1e-7);
            cell.set_curved_traces(traces);
            cell
        };
        let outcome = run(&configured(), &arrays.mesh());
        outcome.result.unwrap();
        assert!(outcome.status.iter().all(Option::is_none));
        let (mut stiffness, mut mass) = (Vec::new(), Vec::new());
        for shape in &shapes {
            let mut cell = configured();
            shape.load(&mut cell);
            let [a, b] = matrices(&mut cell);
            stiffness.extend_from_slice(a.as_slice());
            mass.extend_from_slice(b.as_slice());
        }
        assert!(outcome.stiffness == stiffness && outcome.mass == mass, "degree {degree}");
    }
}

#[test]
fn the_bits_do_not_depend_on_the_threads() {
    // New shapes keep coming, among copies of earlier ones, and the small cache keeps overflowing.
    let originals: Vec<_> = Shape::voronoi(60).collect();
    let arrays = MeshArrays::new((0..1200).map(|k| originals[k * 7 % (1 + k / 20)].copies().nth(k % 50).unwrap()));
    let mut cell = handle(1, 1e-6);
    let by_cache_size = [0, 40 << 10, 4 << 20].map(|bytes| {
        cell.set_cache_size(bytes);
        let [one, two, five] = [1, 2, 5].map(|threads| {
            cell.set_threads(threads).unwrap();
            let outcome = run(&cell, &arrays.mesh());
            outcome.result.unwrap();
            (outcome.stiffness, outcome.mass)
        });
        assert!(one == two && one == five, "a cache of {bytes} bytes");
        one.0
    });
    let [solved, cached @ ..] = &by_cache_size;
    for cached in cached {
        assert!(cached != solved);
        assert!(cached.iter().zip(solved).all(|(a, b)| (a - b).abs() < 2e-5));
    }
}

#[test]
fn bad_cells_get_a_status_and_spare_the_others() {
    let bow_tie = Shape::polygon(&[[0.0, 0.0], [2.0, 1.0], [2.0, 0.0], [0.0, 2.0]]);
    let mut arrays = MeshArrays::new([Shape::square(), bow_tie, Shape::square(), Shape::square(), Shape::square()]);
    arrays.indices[9] = 99;
    arrays.vertices[13][0] = f64::NAN;
    let mut cell = Cell::new();
    cell.set_threads(2).unwrap();
    let outcome = run(&cell, &arrays.mesh());
    let faults = [ErrorKind::CrossingEdges, ErrorKind::InvalidArgument, ErrorKind::NotFinite].map(Some);
    assert_eq!(outcome.status, [None, faults[0], faults[1], faults[2], None]);
    assert_eq!(outcome.mass[..16], outcome.mass[64..]);
    assert!(outcome.mass[16..64].iter().chain(&outcome.stiffness[16..64]).all(|&entry| entry == UNWRITTEN));
    let error = outcome.result.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::CrossingEdges);
    assert!(error.to_string().starts_with("3 of 5 cells failed, the first being cell 1: "), "{error}");
    assert!(cell.set_mesh_cell(&arrays.mesh(), 2).unwrap_err().to_string().contains("no vertex 99"));
}

#[test]
fn a_missed_tolerance_is_written_and_reported() {
    let arrays = MeshArrays::new([Shape::square(), Shape::star(10, 0.2)]);
    let mut cell = handle(1, 1e-14);
    cell.set_fallback(curvquad::Fallback::Never);
    let outcome = run(&cell, &arrays.mesh());
    assert_eq!(outcome.status, [None, Some(ErrorKind::ToleranceNotMet)]);
    assert_eq!(outcome.result.unwrap_err().kind(), ErrorKind::ToleranceNotMet);
    assert!(!outcome.mass.contains(&UNWRITTEN));
}

#[test]
fn bad_arguments_leave_the_outputs_alone() {
    let mut arrays = MeshArrays::new([Shape::square(), Shape::square()]);
    let mut cell = Cell::new();
    let attempt = |mesh: &Mesh<'_>, entries: usize, statuses: usize| {
        let (mut mass, mut status) = (vec![UNWRITTEN; entries], vec![None; statuses]);
        let output = BatchOutput { stiffness: None, mass: Some(&mut mass), status: &mut status };
        let kind = cell.batch_matrices(mesh, output, |_| ControlFlow::Continue(())).unwrap_err().kind();
        assert!(mass.iter().all(|&entry| entry == UNWRITTEN) && status.iter().all(Option::is_none));
        kind
    };
    assert_eq!(attempt(&arrays.mesh(), 31, 2), ErrorKind::ArrayTooSmall);
    assert_eq!(attempt(&arrays.mesh(), 32, 1), ErrorKind::ArrayTooSmall);
    assert_eq!(attempt(&arrays.mesh().with_sweeps(&[0.0]), 32, 2), ErrorKind::InvalidArgument);
    for starts in [[0, 4, 9], [0, 5, 4], [-1, 4, 8]] {
        arrays.starts = starts.to_vec();
        assert_eq!(attempt(&arrays.mesh(), 99, 2), ErrorKind::InvalidArgument);
    }
    assert!(cell.set_threads(0).is_err() && cell.set_threads(curvquad::MAX_THREADS + 1).is_err());
    run(&cell, &Mesh::new(&[], &[0], &[])).result.unwrap();
}

#[test]
fn progress_is_told_on_the_calling_thread_and_can_cancel() {
    let arrays = MeshArrays::new(Shape::hexagon().copies().take(1000));
    let mut cell = handle(1, 1e-4);
    cell.set_threads(3).unwrap();
    let (caller, mut told) = (thread::current().id(), Vec::new());
    let listen = |done| {
        assert_eq!(thread::current().id(), caller);
        told.push(done);
        ControlFlow::Continue(())
    };
    run_with(&cell, &arrays.mesh(), listen).result.unwrap();
    assert!(told[0] == 0 && told.last() == Some(&1000) && told.is_sorted_by(|a, b| a < b), "{told:?}");

    cell.set_threads(1).unwrap();
    let outcome =
        run_with(
            &cell,
            &arrays.mesh(),
            |done| if done < 100 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) },
        );
    assert_eq!(outcome.result.unwrap_err().kind(), ErrorKind::Cancelled);
    assert!((100..200).contains(&outcome.status.iter().filter(|status| status.is_none()).count()));
    for (status, mass) in outcome.status.iter().zip(outcome.mass.chunks(36)) {
        assert_eq!(*status, mass.contains(&UNWRITTEN).then_some(ErrorKind::Cancelled));
    }
}

fn run_elasticity(cell: &Cell, mesh: &Mesh<'_>, materials: &[[f64; 6]]) -> Vec<f64> {
    let (mut stiffness, mut status) =
        (vec![UNWRITTEN; 4 * cell.mesh_entries(mesh).unwrap()], vec![None; mesh.num_cells()]);
    cell.batch_elasticity(mesh, materials, &mut stiffness, &mut status, |_| ControlFlow::Continue(())).unwrap();
    assert!(status.iter().all(Option::is_none));
    stiffness
}

const MATERIAL: [f64; 6] = [3.5, 1.5, 0.4, 2.5, -0.3, 1.0];

#[test]
fn elasticity_has_the_bits_of_single_cells() {
    let shapes = mixed_shapes();
    let materials: Vec<_> = (0..shapes.len()).map(|k| MATERIAL.map(|d| d + k as f64)).collect();
    let mut single = Vec::new();
    for (shape, material) in shapes.iter().zip(&materials) {
        let mut cell = handle(2, 1e-7);
        shape.load(&mut cell);
        single.extend_from_slice(cell.elasticity(Field::constant(material)).unwrap().certified().unwrap().as_slice());
    }
    assert!(run_elasticity(&handle(2, 1e-7), &MeshArrays::new(shapes).mesh(), &materials) == single);
}

#[test]
fn the_bits_of_elasticity_do_not_depend_on_the_threads() {
    let originals: Vec<_> = Shape::voronoi(30).collect();
    let arrays = MeshArrays::new((0..600).map(|k| originals[k * 7 % (1 + k / 20)].copies().nth(k % 50).unwrap()));
    let mut cell = handle(1, 1e-8);
    let [solved, cached @ ..] = [0, 40 << 10, 4 << 20].map(|bytes| {
        cell.set_cache_size(bytes);
        let [one, two, five] = [1, 2, 5].map(|threads| {
            cell.set_threads(threads).unwrap();
            run_elasticity(&cell, &arrays.mesh(), &[MATERIAL])
        });
        assert!(one == two && one == five, "a cache of {bytes} bytes");
        one
    });
    for cached in cached {
        assert!(cached != solved && cached.iter().zip(&solved).all(|(a, b)| (a - b).abs() < 1e-5));
    }
}
