//! faer's global parallelism belongs to the host. With it disabled, any call that consults it panics.

use curvquad::{Cell, EdgeDofs, Fallback, InteriorDofs, Method};

const HOUSE: [[f64; 2]; 5] = [[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 2.0], [0.0, 1.0]];

/// Moments at degree 4 need the LU of the edges, that of the bubbles, and their eigenvectors.
fn method_with(configure: impl Fn(&mut Cell)) -> Method {
    let mut cell = Cell::new();
    cell.set_degree(4).unwrap();
    cell.set_tolerance(1e-4).unwrap();
    cell.set_edge_dofs(EdgeDofs::Moments);
    cell.set_interior_dofs(InteriorDofs::Moments);
    cell.set_polygon(&HOUSE).unwrap();
    configure(&mut cell);
    cell.method().unwrap()
}

#[test]
fn no_method_consults_the_global_parallelism() {
    faer::disable_global_parallelism();
    let with_hole = |cell: &mut Cell| {
        cell.begin_hole().unwrap();
        cell.add_circle([1.0, 0.8], 0.3).unwrap();
    };
    assert_eq!(method_with(|_| ()), Method::Conformal);
    assert_eq!(method_with(with_hole), Method::Expansion);
    assert_eq!(method_with(|cell| cell.set_fallback(Fallback::Always)), Method::Fallback);
    let kress = |cell: &mut Cell| {
        with_hole(cell);
        cell.use_kress(16, 7).unwrap();
    };
    assert_eq!(method_with(kress), Method::Kress);
    let copy = |cell: &mut Cell| {
        cell.set_cache_size(1 << 20);
        cell.method().unwrap();
        cell.set_polygon(&HOUSE.map(|[x, y]| [x + 1.0, y])).unwrap();
    };
    assert_eq!(method_with(copy), Method::Cached);
}
