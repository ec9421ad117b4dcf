//! Cells as meshers and drawings give them: repeated indices, gaps, short edges, and far too many edges.

#[allow(dead_code)]
mod routine;

use std::{
    f64::consts::{PI, TAU},
    ops::ControlFlow,
};

use curvquad::{
    BatchOutput, Cell, DofKind, EdgeDofs, ErrorKind, Field, InteriorDofs, Matrix, Mean, Mesh, Method, Operand, Result,
};
use routine::{COMPONENTS, Routine};

type Point = [f64; 2];

/// A pentagon, then a triangle inside it.
const VERTICES: [Point; 8] =
    [[0.0, 0.0], [2.0, 0.0], [2.2, 1.0], [1.0, 2.0], [-0.1, 1.1], [0.8, 0.6], [1.3, 0.7], [1.0, 1.1]];
const HOLE: i32 = Mesh::HOLE;

fn with_degree(degree: usize) -> Cell {
    let mut cell = Cell::new();
    cell.set_degree(degree).unwrap();
    cell
}

fn repairing(distance: f64, degree: usize) -> Cell {
    let mut cell = with_degree(degree);
    cell.set_repair(distance).unwrap();
    cell
}

/// The edge that leaves vertex 1 is an arc, and so is any edge of no length there.
fn set_row(cell: &mut Cell, row: &[i32]) {
    let sweeps: Vec<_> = row.iter().map(|&index| if index == 1 { 0.5 } else { 0.0 }).collect();
    let starts = [0, row.len() as i32];
    let mesh = Mesh::new(&VERTICES, &starts, row).with_sweeps(&sweeps);
    cell.set_mesh_cell(&mesh, 0).unwrap();
    assert_eq!(cell.mesh_dofs(&mesh, 0).unwrap(), cell.num_dofs().unwrap(), "{row:?}");
}

fn add_lines(cell: &mut Cell, lines: &[[Point; 2]]) {
    lines.iter().for_each(|&[start, end]| cell.add_line(start, end).unwrap());
}

fn stiffness(cell: &mut Cell) -> Matrix {
    cell.stiffness().unwrap().certified().unwrap().clone()
}

#[track_caller]
fn assert_fails<T>(result: Result<T>, kind: ErrorKind, words: &[&str]) {
    let error = result.err().expect("the call must fail");
    assert_eq!(error.kind(), kind, "{error}");
    assert!(words.iter().all(|words| error.to_string().contains(words)), "{error}");
}

/// For each unknown, that of the plain cell, if it is not one of the `zeros`.
fn sources(count: usize, zeros: &[usize]) -> Vec<Option<usize>> {
    let mut next = 0..;
    (0..count).map(|k| if zeros.contains(&k) { None } else { next.next() }).collect()
}

/// Compares the entries of a column-major array with those of the plain cell, or with zero.
#[track_caller]
fn assert_spread(found: &[f64], plain: &[f64], [rows, cols]: [&[Option<usize>]; 2], tolerance: f64) {
    let height = rows.iter().flatten().count();
    assert_eq!((found.len(), plain.len()), (rows.len() * cols.len(), height * cols.iter().flatten().count()));
    let size = plain.iter().fold(0.0, |size, entry| entry.abs().max(size));
    for (k, entry) in found.iter().enumerate() {
        match rows[k % rows.len()].zip(cols[k / rows.len()]) {
            Some((i, j)) => assert!((entry - plain[i + j * height]).abs() <= tolerance * size, "entry {k} is {entry}"),
            None => assert_eq!(*entry, 0.0, "entry {k}"),
        }
    }
}

/// Every result of `cell` is that of `plain`, with zeros at the repeats.
fn assert_same_element(cell: &mut Cell, plain: &mut Cell, repeats: &[usize]) {
    let unknowns = sources(cell.num_dofs().unwrap(), repeats);
    let doubled: Vec<_> = unknowns.iter().flat_map(|k| [k.map(|k| 2 * k), k.map(|k| 2 * k + 1)]).collect();
    let compare = |found: &[f64], plain: &[f64], shape| assert_spread(found, plain, shape, 1e-9);
    let mut cells = [cell, plain];
    let mut query = |shape: [&[Option<usize>]; 2], ask: &dyn Fn(&mut Cell) -> Matrix| {
        let [found, plain] = cells.each_mut().map(|cell| ask(cell));
        assert_spread(found.as_slice(), plain.as_slice(), shape, 1e-9);
    };
    let (square, by_monomials) = ([&unknowns[..]; 2], [&sources(3, &[])[..], &unknowns]);
    query(square, &stiffness);
    query(square, &|cell| cell.mass().unwrap().certified().unwrap().clone());
    query(square, &|cell| cell.advection(Field::constant(&[0.0; 2])).unwrap().certified().unwrap());
    query([&doubled; 2], &|cell| {
        cell.elasticity(Field::constant(&[1.0, 0.0, 0.0, 0.0, 0.0, 0.0])).unwrap().best_effort()
    });
    query(by_monomials, &|cell| cell.moments(Operand::Dx, 1).unwrap().certified().unwrap());
    query(by_monomials, &|cell| cell.energy_moments(1).unwrap().certified().unwrap());
    query(by_monomials, &|cell| cell.l2_projector(Operand::Value, 1).unwrap().certified().unwrap());
    for mean in [Mean::Vertices, Mean::Boundary, Mean::Cell] {
        query(by_monomials, &|cell| cell.energy_projector(mean, 1).unwrap().certified().unwrap());
    }
    let at_point = |cell: &mut Cell| cell.evaluate(&[[1.5, 0.3]]).unwrap().certified().unwrap();
    query([&unknowns, &[Some(0)]], &|cell| at_point(cell).values);
    query([&unknowns, &[Some(0)]], &|cell| at_point(cell).dy);

    let [found, plain] = cells.each_mut().map(|cell| Routine::new(cell, 1));
    compare(&found.load, &plain.load, [&unknowns, &[Some(0)]]);
    for ((found, _), (plain, _)) in found.forms.iter().zip(&plain.forms) {
        let shape = if found.rows() == unknowns.len() { square } else { [&doubled[..]; 2] };
        compare(found.as_slice(), plain.as_slice(), shape);
    }

    let [cell, plain] = cells;
    let (dofs, plain_dofs) = (cell.dofs().unwrap(), plain.dofs().unwrap());
    let f = |[x, y]: Point| 1.0 + x * x - y;
    let [u, plain_u] = [&mut *cell, &mut *plain].map(|cell| cell.interpolate(Field::function(2, |p| [f(p)])).unwrap());
    for (k, source) in unknowns.iter().enumerate() {
        let (kind, value) = source.map_or((DofKind::Vertex, f(dofs[k].position)), |k| (plain_dofs[k].kind, plain_u[k]));
        assert!(dofs[k].kind == kind && (u[k] - value).abs() < 1e-12, "unknown {k}");
    }
    let mut plain_edges = 0..;
    for edge in 0..dofs.iter().filter(|dof| dof.kind == DofKind::Vertex).count() {
        let one = || Field::constant(&[1.0]);
        let (mass, load) = (cell.edge_mass(edge, one()).unwrap(), cell.edge_load(edge, one()).unwrap());
        if cell.edge_point(edge, 0.5).unwrap().1 == [0.0; 2] {
            assert!(load.len() == dofs.len() && mass.as_slice().iter().chain(&load).all(|&entry| entry == 0.0));
        } else {
            let plain_edge = plain_edges.next().unwrap();
            compare(mass.as_slice(), plain.edge_mass(plain_edge, one()).unwrap().as_slice(), square);
            compare(&load, &plain.edge_load(plain_edge, one()).unwrap(), [&unknowns, &[Some(0)]]);
        }
    }
}

/// Rows, each with the places of its repeats.
const ROWS: [(&[i32], &[usize]); 6] = [
    (&[0, 1, 2, 2], &[3]),
    (&[0, 1, 2, 3, 4, 0], &[5]),
    (&[0, 0, 1, 1, 1, 2, 3, 0, 0], &[1, 3, 4, 7, 8]),
    (&[4, 4, 3, 2, 0, 4], &[1, 5]),
    (&[0, 2, 2, 4], &[2]),
    (&[0, 1, 2, 3, 4, 0, HOLE, 5, 6, 6, 7, 5], &[5, 8, 10]),
];

fn without_repeats(row: &[i32], repeats: &[usize]) -> Vec<i32> {
    let mut places = 0..;
    row.iter().copied().filter(|&index| index == HOLE || !repeats.contains(&places.next().unwrap())).collect()
}

#[test]
fn a_triangle_may_be_stored_as_a_quadrilateral() {
    let mut cell = Cell::new();
    cell.set_mesh_cell(&Mesh::new(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], &[0, 4], &[0, 1, 2, 2]), 0).unwrap();
    let exact = [1.0, -0.5, -0.5, -0.5, 0.5, 0.0, -0.5, 0.0, 0.5];
    assert_spread(stiffness(&mut cell).as_slice(), &exact, [&sources(4, &[3]); 2], 1e-15);
    assert_eq!(cell.method().unwrap(), Method::ClosedForm);
    cell.set_permutation(&[3, 1, 2, 0]).unwrap();
    let permuted = [None, Some(1), Some(2), Some(0)];
    assert_spread(stiffness(&mut cell).as_slice(), &exact, [&permuted; 2], 1e-15);
}

#[test]
fn a_repeated_index_adds_zeros_to_every_query() {
    for (row, repeats) in ROWS {
        for (degree, moments) in [(1, false), (2, false), (3, true)].into_iter().take(3 - usize::from(row.len() > 9)) {
            let [mut cell, mut plain] = [row, &without_repeats(row, repeats)].map(|row| {
                let mut cell = with_degree(degree);
                if moments {
                    cell.set_edge_dofs(EdgeDofs::Moments);
                    cell.set_interior_dofs(InteriorDofs::Moments);
                }
                set_row(&mut cell, row);
                cell
            });
            assert_same_element(&mut cell, &mut plain, repeats);
        }
    }
}

#[test]
fn a_repeated_index_adds_one_unknown_at_every_degree() {
    for ((row, repeats), degree) in ROWS.into_iter().flat_map(|row| (1..=8).map(move |degree| (row, degree))) {
        let (mut cell, mut plain) = (with_degree(degree), with_degree(degree));
        set_row(&mut cell, row);
        set_row(&mut plain, &without_repeats(row, repeats));
        assert_eq!(cell.num_dofs().unwrap(), plain.num_dofs().unwrap() + repeats.len());
    }
}

/// The stiffness and the elasticity of a mesh, by the batch calls.
fn batch(cell: &Cell, mesh: &Mesh<'_>) -> Result<[Vec<f64>; 2]> {
    let [mut stiffness, mut elasticity] =
        [1, 4].map(|factor| vec![f64::NAN; factor * cell.mesh_entries(mesh).unwrap()]);
    let (status, go_on) = (&mut vec![None; mesh.num_cells()], |_| ControlFlow::Continue(()));
    cell.batch_matrices(mesh, BatchOutput { stiffness: Some(&mut stiffness), mass: None, status }, go_on)?;
    cell.batch_elasticity(mesh, &[COMPONENTS], &mut elasticity, status, go_on)?;
    Ok([stiffness, elasticity])
}

#[test]
fn batches_and_the_cache_take_repeated_indices() {
    let mesh = Mesh::new(&VERTICES, &[0, 4, 9, 15], &[0, 1, 2, 3, 0, 1, 2, 3, 0, 0, 1, 1, 1, 2, 3]);
    let mut cell = with_degree(2);
    cell.set_cache_size(1 << 20);
    let [stiffness, elasticity] = batch(&cell, &mesh).unwrap();
    assert_spread(&stiffness[81..181], &stiffness[..81], [&sources(10, &[4]); 2], 1e-10);
    assert_spread(&stiffness[181..], &stiffness[..81], [&sources(11, &[2, 3]); 2], 1e-10);
    assert_spread(&elasticity[324..724], &elasticity[..324], [&sources(20, &[8, 9]); 2], 1e-8);
}

#[test]
fn repeated_coordinates_need_a_repair() {
    for (row, repeats) in &ROWS[..5] {
        let polygon = |row: &[i32]| row.iter().map(|&index| VERTICES[index as usize]).collect::<Vec<_>>();
        let (mut cell, mut plain) = (with_degree(2), with_degree(2));
        cell.set_polygon(&polygon(row)).unwrap();
        assert_fails(cell.num_dofs(), ErrorKind::RepeatedVertex, &["edge", "cq_set_repair"]);
        cell.set_repair(f64::MIN_POSITIVE).unwrap();
        plain.set_polygon(&polygon(&without_repeats(row, repeats))).unwrap();
        assert_same_element(&mut cell, &mut plain, repeats);
        cell.set_polygon(&polygon(row)).unwrap();
        assert!(cell.num_dofs().is_ok());
        cell.set_repair(0.0).unwrap();
        assert_fails(cell.num_dofs(), ErrorKind::RepeatedVertex, &["cq_set_repair"]);
    }
}

/// The offsets of a batch come from the rows alone, so such an edge keeps the place of its inner unknown.
#[test]
fn a_batch_repairs_an_edge_between_two_indices() {
    let vertices = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1e-7, 1.0]];
    let mesh = Mesh::new(&vertices, &[0, 3, 7], &[0, 1, 2, 0, 1, 3, 2]);
    let mut cell = repairing(1e-6, 2);
    let [matrices, _] = batch(&cell, &mesh).unwrap();
    assert_spread(&matrices[49..], &matrices[..49], [&sources(9, &[3, 6]); 2], 1e-10);
    cell.set_mesh_cell(&mesh, 1).unwrap();
    assert_eq!(stiffness(&mut cell).as_slice(), &matrices[49..]);
    assert_eq!(cell.dofs().unwrap()[6].position, [0.0, 1.0]);
    let coincident = Mesh::new(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.0, 1.0]], &[0, 4], &[0, 1, 2, 3]);
    assert_fails(batch(&Cell::new(), &coincident), ErrorKind::RepeatedVertex, &["edge 2", "cq_set_repair"]);
}

/// The unit square, with an overshoot, a gap, and a short edge between two gaps.
const DRAWN_SQUARE: [[Point; 2]; 5] = [
    [[0.0, 0.0], [1.0 + 1e-6, 0.0]],
    [[1.0, 0.0], [1.0, 1.0]],
    [[1.0 + 3e-7, 1.0], [1.0 + 3e-7, 1.0 + 9e-7]],
    [[1.0, 1.0 + 5e-7], [0.0, 1.0]],
    [[0.0, 1.0], [6e-7, 8e-7]],
];

#[test]
fn gaps_and_short_edges_close_up_to_the_distance() {
    let mut cell = Cell::new();
    add_lines(&mut cell, &DRAWN_SQUARE);
    for distance in [0.0, 9.9e-7] {
        cell.set_repair(distance).unwrap();
        assert_fails(cell.num_dofs(), ErrorKind::OpenLoop, &["edge 0", "1.0e-6", "cq_set_repair"]);
    }
    cell.set_repair(1e-6).unwrap();
    assert_eq!(cell.edge_point(0, 1.0).unwrap().0, [1.0, 0.0]);
    let exact: Vec<_> = (0..16).map(|k| [4.0, -1.0, -2.0, -1.0][(k + 3 * (k / 4)) % 4] / 6.0).collect();
    assert_spread(stiffness(&mut cell).as_slice(), &exact, [&sources(5, &[3]); 2], 1e-14);

    cell.begin_hole().unwrap();
    add_lines(&mut cell, &DRAWN_SQUARE.map(|line| line.map(|point| point.map(|x| 0.25 + 0.5 * x))));
    assert!(cell.num_dofs().unwrap() == 10 && (cell.frame().unwrap().1.powi(2) - 0.75).abs() < 1e-15);
}

#[test]
fn a_repair_does_not_depend_on_the_order_of_the_edges() {
    for (first, reversed) in (0..5).flat_map(|first| [(first, false), (first, true)]) {
        let mut lines = DRAWN_SQUARE;
        lines.rotate_left(first);
        if reversed {
            lines.as_flattened_mut().reverse();
        }
        let mut cell = repairing(1e-6, 1);
        add_lines(&mut cell, &lines);
        assert!(cell.dofs().unwrap().iter().flat_map(|dof| dof.position).all(|x| x == 0.0 || x == 1.0));
    }
}

#[test]
fn a_turn_that_misses_two_pi_becomes_whole() {
    for (b, miss, sets_first) in
        [1.0, 0.5].into_iter().flat_map(|b| [(b, -3e-7, false), (b, -3e-7, true), (b, -1e-12, true), (b, 7e-7, true)])
    {
        let [nodes, others] = [[0.0, TAU + miss], [TAU + miss, 0.0]].map(|angles| {
            let mut cell = repairing(if sets_first { 1e-6 } else { 0.0 }, 2);
            cell.add_elliptic_arc([3.0, 1.0], [1.0, b], 0.2, angles).unwrap();
            cell.set_repair(1e-6).unwrap();
            assert!((cell.frame().unwrap().1.powi(2) / (PI * b) - 1.0).abs() < 1e-8, "{b}, {miss}");
            cell.dofs().unwrap().iter().take(5).map(|dof| dof.position).collect::<Vec<_>>()
        });
        let is_shared = |k: usize| (0..2).all(|axis| (nodes[k][axis] - others[(5 - k) % 5][axis]).abs() < 1e-12);
        assert!((0..5).all(is_shared), "{b}, {miss}");
    }
}

#[test]
fn a_curve_of_no_length_needs_a_repair() {
    let (point, mut cell) = ([1.0, 0.0], repairing(1e-6, 2));
    cell.add_circle([0.0, 0.0], 1.0).unwrap();
    cell.add_bezier(&[point; 4]).unwrap();
    cell.add_curve([0.0, 1.0], |_| (point, [0.0; 2])).unwrap();
    cell.add_arc(point, [1.0, 1e-7], 1.0).unwrap();
    cell.add_bezier(&[[1.0, 1e-7], [1.0 + 1e-7, 1e-7], point]).unwrap();
    let mut plain = with_degree(2);
    assert_fails(plain.add_bezier(&[point; 4]), ErrorKind::RepeatedVertex, &["edge 0", "cq_set_repair"]);
    plain.add_circle([0.0, 0.0], 1.0).unwrap();
    let unknowns = sources(10, &[1, 2, 3, 4]);
    assert_spread(stiffness(&mut cell).as_slice(), stiffness(&mut plain).as_slice(), [&unknowns; 2], 1e-10);
}

#[test]
fn what_no_repair_can_mend_is_refused() {
    let mut cell = repairing(1e-3, 1);
    assert_fails(cell.set_repair(-1.0), ErrorKind::InvalidArgument, &["distance"]);
    assert_fails(cell.set_repair(f64::NAN), ErrorKind::NotFinite, &["distance"]);
    cell.set_polygon(&[[0.0, 0.0], [1e-4, 0.0], [0.0, 1e-4]]).unwrap();
    assert_fails(cell.num_dofs(), ErrorKind::ZeroArea, &["edges 0 to 2", "lower the distance"]);
    let fine_side = (0..100).map(|k| [5e-4 * f64::from(k), 0.0]);
    cell.set_polygon(&fine_side.chain([[1.0, 1.0], [0.0, 1.0]]).collect::<Vec<_>>()).unwrap();
    assert_fails(cell.num_dofs(), ErrorKind::LimitExceeded, &["between edges 101 and 99", "lower it"]);
    cell.set_polygon(&[[0.0, 0.0], [1.0, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 1.0]]).unwrap();
    assert_fails(cell.num_dofs(), ErrorKind::CrossingEdges, &["edges 0 and 3"]);

    let mut cell = Cell::new();
    for (row, words) in [([2, 2, 2, 2], "edges 0 to 3 are a single point"), ([0, 1, 1, 0], "edges 0 to 3 enclose no")] {
        cell.set_mesh_cell(&Mesh::new(&VERTICES, &[0, 4], &row), 0).unwrap();
        assert_fails(cell.num_dofs(), ErrorKind::ZeroArea, &[words]);
    }
}

#[test]
fn too_many_edges_are_refused_before_any_work() {
    const COUNT: i32 = 200_000;
    let circle = |k| TAU * f64::from(k) / f64::from(COUNT);
    let vertices: Vec<_> = (0..COUNT).map(circle).map(|angle| [angle.cos(), angle.sin()]).collect();
    let (indices, mut cell) = ((0..COUNT).collect::<Vec<_>>(), Cell::new());
    let mesh = Mesh::new(&vertices, &[0, COUNT], &indices);
    assert_fails(cell.set_polygon(&vertices), ErrorKind::LimitExceeded, &["200000", "1024", "split"]);
    assert_fails(cell.set_mesh_cell(&mesh, 0), ErrorKind::LimitExceeded, &["200000", "1024", "split"]);
    assert_fails(batch(&cell, &mesh), ErrorKind::LimitExceeded, &["cell 0", "200000"]);
    cell.set_polygon(&vertices[..1024]).unwrap();
    let unsampled = cell.add_curve([0.0, 1.0], |_| panic!("a curve past the limit was sampled"));
    assert_fails(unsampled, ErrorKind::LimitExceeded, &["1024", "split"]);
    assert_eq!(cell.num_dofs().unwrap(), 1024);
}
