//! Accuracy where it is hard to get: high degrees, and cells that are thin, narrow or full of holes.

use std::time::Instant;

use curvquad::{Cell, Fallback, Matrix, Method};

use crate::{
    meshes::measure,
    shapes::{Shape, distance, handle, matrices},
};

fn reference(shape: &Shape, degree: usize) -> [Matrix; 2] {
    let mut cell = handle(degree, 3e-12);
    cell.set_fallback(Fallback::Always);
    shape.load(&mut cell);
    matrices(&mut cell)
}

/// The seconds of one solve, and its error; infinite where there is no result.
fn attempt(cell: &mut Cell, shape: &Shape, exact: &[Matrix; 2]) -> (f64, f64) {
    let start = Instant::now();
    shape.load(cell);
    let has_result = cell.stiffness().is_ok();
    (start.elapsed().as_secs_f64(), if has_result { distance(&matrices(cell), exact) } else { f64::MAX })
}

pub fn degree(shape: &Shape, degree: usize) -> String {
    let mut cell = handle(degree, 1e-10);
    let (seconds, error) = attempt(&mut cell, shape, &reference(shape, degree));
    let (certified, fallback) = (cell.mass().unwrap().is_certified(), cell.method().unwrap() == Method::Fallback);
    format!(r#"{{"seconds": {seconds:e}, "error": {error:e}, "certified": {certified}, "fallback": {fallback}}}"#)
}

/// The fallback, the sums over the boundary and the Kress engine, each alone, at degree 1.
pub fn engines() -> String {
    let sliver = |width: f64| Shape::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.1, 0.7 * width], [0.3, width]]);
    let slot = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.501, 1.0], [0.501, 0.2], [0.499, 0.2], [0.499, 1.0], [0.0, 1.0]];
    let shapes = [
        ("sliver, 1:100", sliver(1e-2)),
        ("sliver, 1:100,000", sliver(1e-5)),
        ("dart with a tip of 0.01°", Shape::polygon(&[[0.0, 0.0], [1.0, -9e-5], [0.5, 0.0], [1.0, 9e-5]])),
        ("slot, 1:400", Shape::polygon(&slot)),
        (
            "two edges of 1e-9 in a row",
            Shape::polygon(&[[0.0, 1e-9], [3e-10, 3e-10], [1e-9, 0.0], [1.0, 0.0], [0.2, 1.0]]),
        ),
    ];
    let record = |(name, shape): &(&str, Shape)| {
        let (exact, mut cell) = (reference(shape, 1), Cell::new());
        let [fallback, boundary] = [Fallback::Always, Fallback::Never].map(|mode| {
            cell.set_fallback(mode);
            attempt(&mut cell, shape, &exact)
        });
        cell.use_kress(256, 7).unwrap();
        let results = [fallback, boundary, attempt(&mut cell, shape, &exact)].map(<[f64; 2]>::from);
        format!(r#"{{"name": "{name}", "results": {results:?}}}"#)
    };
    format!("[{}]", shapes.iter().map(record).collect::<Vec<_>>().join(","))
}

/// Both matrices at degree 1 on a plate with `rows` times `rows` holes. Memory is that of the first call, and time is
/// that of the second unless the first is slow.
pub fn holes(rows: usize, kind: &str) -> Option<String> {
    let shape = match kind {
        "circles" => Shape::lattice(rows, 2),
        "squares" => Shape::lattice(rows, 4),
        "random-circles" => Shape::scattered(rows * rows, &[2], 1),
        "random-polygons" => Shape::scattered(rows * rows, &[3, 4, 5, 6], 1),
        _ => return None,
    };
    let mut cell = handle(1, 1e-10);
    let (first, bytes) = measure(|| _ = shape.solve(&mut cell));
    let seconds = if first > 1.0 { first } else { measure(|| _ = shape.solve(&mut cell)).0 };
    let (method, certified) = (cell.method().unwrap(), cell.mass().unwrap().is_certified());
    Some(format!(r#"{{"seconds": {seconds:e}, "bytes": {bytes}, "method": "{method:?}", "certified": {certified}}}"#))
}
