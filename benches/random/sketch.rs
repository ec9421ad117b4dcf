//! A cell whose curves are given relative to their chords, so that moving the vertices moves it all.

use std::f64::consts::PI;

use curvquad::{Cell, Mesh, Result};
use num_complex::Complex64;

/// The curve from a vertex to the next. Points are in the frame where the chord runs from 0 to 1.
#[derive(Clone, Debug, PartialEq)]
pub enum Curve {
    /// With its sweep; zero is a line.
    Arc(f64),
    /// An arc with this sweep, whose end misses the next vertex by this much.
    Astray(f64, Complex64),
    Bezier(Vec<Complex64>),
    /// Its inner nodes, at equal steps or at the Gauss–Lobatto points.
    Through(Vec<Complex64>),
    Lobatto(Vec<Complex64>),
    /// A quadratic NURBS with one inner knot: its two inner points and their weights.
    Nurbs([Complex64; 2], [f64; 2]),
    /// Half an ellipse, with its height over the chord.
    HalfEllipse(f64),
    /// A sine given by a callback: its height and its number of half periods.
    Wave(f64, u32),
    /// A loop by itself, centred on its vertex: the long semi-axis as a vector, and the short over the long.
    Ellipse(Complex64, f64),
}

pub type Loop = Vec<(Complex64, Curve)>;

#[derive(Clone, Debug, PartialEq)]
pub struct Sketch(pub Vec<Loop>);

pub fn polygon(vertices: impl IntoIterator<Item = Complex64>) -> Loop {
    vertices.into_iter().map(|vertex| (vertex, Curve::Arc(0.0))).collect()
}

fn pair(z: Complex64) -> [f64; 2] {
    [z.re, z.im]
}

fn with_ends(edges: &[(Complex64, Curve)]) -> impl Iterator<Item = (Complex64, Complex64, &Curve)> {
    edges.iter().zip(edges[1..].iter().chain(edges)).map(|((start, curve), (end, _))| (*start, *end, curve))
}

impl Curve {
    fn sweep(&self) -> Option<f64> {
        if let Self::Arc(sweep) = self { Some(*sweep) } else { None }
    }
}

impl Sketch {
    pub fn edges(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }

    /// The image under z ↦ `factor` (z + `shift`).
    pub fn moved(mut self, factor: Complex64, shift: Complex64) -> Self {
        for (vertex, curve) in self.0.iter_mut().flatten() {
            *vertex = factor * (*vertex + shift);
            if let Curve::Ellipse(axis, _) = curve {
                *axis *= factor;
            }
        }
        self
    }

    pub fn has_inner_crack(&self) -> bool {
        let is_crack =
            |edges: &Loop| matches!(edges[..], [(_, Curve::Arc(there)), (_, Curve::Arc(back))] if there == -back);
        self.0[1..].iter().any(is_crack)
    }

    /// The distance that closes its gaps.
    pub fn repair(&self) -> f64 {
        let gap = |(start, end, curve): (Complex64, Complex64, &Curve)| match curve {
            Curve::Astray(_, miss) => ((end - start) * miss).norm(),
            _ => 0.0,
        };
        2.0 * self.0.iter().flat_map(|edges| with_ends(edges)).map(gap).fold(0.0, f64::max)
    }

    /// Describes the cell and validates it.
    pub fn load(&self, cell: &mut Cell) -> Result<()> {
        if let [edges] = &self.0[..]
            && edges.len() > 1
            && with_ends(edges).any(|(start, end, curve)| start == end && *curve == Curve::Arc(0.0))
            && let Some(sweeps) = edges.iter().map(|edge| edge.1.sweep()).collect::<Option<Vec<_>>>()
        {
            return load_as_row(edges, &sweeps, cell);
        }
        cell.clear();
        for (index, edges) in self.0.iter().enumerate() {
            if index > 0 {
                cell.begin_hole()?;
            }
            for (start, end, curve) in with_ends(edges) {
                add_edge(cell, start, end, curve)?;
            }
        }
        cell.num_dofs().map(drop)
    }
}

/// As a row of a mesh, in which equal vertices are one index.
fn load_as_row(edges: &Loop, sweeps: &[f64], cell: &mut Cell) -> Result<()> {
    let vertices: Vec<_> = edges.iter().map(|edge| pair(edge.0)).collect();
    let index = |vertex| vertices.iter().position(|other| other == vertex).unwrap() as i32;
    let (starts, indices): (_, Vec<_>) = ([0, edges.len() as i32], vertices.iter().map(index).collect());
    cell.set_mesh_cell(&Mesh::new(&vertices, &starts, &indices).with_sweeps(sweeps), 0)?;
    cell.num_dofs().map(drop)
}

fn add_edge(cell: &mut Cell, start: Complex64, end: Complex64, curve: &Curve) -> Result<()> {
    let chord = end - start;
    let place = |point: &Complex64| if *point == Complex64::ONE { end } else { start + chord * point };
    let nodes = |inner: &[Complex64]| -> Vec<_> {
        [start].into_iter().chain(inner.iter().map(place)).chain([end]).map(pair).collect()
    };
    match curve {
        Curve::Arc(sweep) => cell.add_arc(pair(start), pair(end), *sweep),
        Curve::Astray(sweep, miss) => cell.add_arc(pair(start), pair(end + chord * miss), *sweep),
        Curve::Bezier(inner) => cell.add_bezier(&nodes(inner)),
        Curve::Through(inner) => cell.add_curve_through(&nodes(inner)),
        Curve::Lobatto(inner) => cell.add_curve_through_lobatto(&nodes(inner)),
        Curve::Nurbs(inner, [a, b]) => {
            let knots = [0.0, 0.0, 0.0, 0.4, 1.0, 1.0, 1.0];
            cell.add_nurbs(2, &nodes(inner), Some(&[1.0, *a, *b, 1.0]), &knots, [0.0, 1.0])
        }
        Curve::HalfEllipse(height) => {
            let axes = [0.5 * chord.norm(), height * chord.norm()];
            cell.add_elliptic_arc(pair(start + 0.5 * chord), axes, chord.arg(), [-PI, 0.0])
        }
        Curve::Wave(height, halves) => cell.add_curve([0.0, 1.0], |t| {
            let rate = PI * f64::from(*halves);
            let (sin, cos) = (rate * t).sin_cos();
            (
                pair(start + chord * Complex64::new(t, height * sin)),
                pair(chord * Complex64::new(1.0, height * rate * cos)),
            )
        }),
        Curve::Ellipse(axis, 1.0) => cell.add_circle(pair(start), axis.norm()),
        Curve::Ellipse(axis, ratio) => cell.add_ellipse(pair(start), [axis.norm(), ratio * axis.norm()], axis.arg()),
    }
}
