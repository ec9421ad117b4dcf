//! A mesh in compressed rows, borrowed from the caller.

use std::ops::Range;

use crate::{
    cell::{Cell, CurvedTraces, geometry::checked_arc, settings::Settings},
    geometry::MAX_EDGES,
    numerics::poly::dimension,
    runtime::error::{Result, fail},
};

/// Polygons whose edges are lines or circular arcs, in compressed rows.
///
/// Cell k has the vertices `indices[starts[k]..starts[k + 1]]`. An index of [`Mesh::HOLE`] ends a loop and begins a hole.
/// An index may follow itself, or end its loop again: the repeat then has a row and a column of zeros.
#[derive(Clone, Copy, Debug)]
pub struct Mesh<'a> {
    vertices: &'a [[f64; 2]],
    starts: &'a [i32],
    indices: &'a [i32],
    sweeps: Option<&'a [f64]>,
    base: usize,
}

impl<'a> Mesh<'a> {
    /// Stands in `indices` before the vertices of each hole.
    pub const HOLE: i32 = -1;

    /// A mesh of straight edges. `starts` has one entry more than there are cells.
    pub fn new(vertices: &'a [[f64; 2]], starts: &'a [i32], indices: &'a [i32]) -> Self {
        Self { vertices, starts, indices, sweeps: None, base: 0 }
    }

    /// Gives the edge that leaves the vertex `indices[i]` the sweep `sweeps[i]`, as in [`Cell::add_arc`].
    pub fn with_sweeps(self, sweeps: &'a [f64]) -> Self {
        Self { sweeps: Some(sweeps), ..self }
    }

    /// Counts vertices, cells and places in `indices` from `base`, in the arrays and in messages.
    pub(crate) fn counted_from(self, base: usize) -> Self {
        Self { base, ..self }
    }

    /// The number of cells.
    pub fn num_cells(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    pub(super) fn base(&self) -> usize {
        self.base
    }

    /// The places in `indices` of a cell's row.
    fn row(&self, cell: usize) -> Result<Range<usize>> {
        let (length, base) = (self.indices.len(), self.base);
        if let Some(sweeps) = self.sweeps.filter(|sweeps| sweeps.len() != length) {
            fail!(InvalidArgument, "there are {} sweeps and {length} indices; pass one for each", sweeps.len());
        }
        if cell >= self.num_cells() {
            fail!(InvalidArgument, "there is no cell {}; the mesh has {}, from {base}", cell + base, self.num_cells());
        }
        let (start, end) = (self.starts[cell], self.starts[cell + 1]);
        match [start, end].map(|place| usize::try_from(place).ok().and_then(|place| place.checked_sub(base))) {
            [Some(start), Some(end)] if start <= end && end <= length => Ok(start..end),
            _ => fail!(
                InvalidArgument,
                "the row of cell {} runs from {start} to {end}; starts must not decrease, and lie from {base} to {}",
                cell + base,
                length + base
            ),
        }
    }

    pub(super) fn dofs(&self, cell: usize, settings: &Settings) -> Result<usize> {
        let degree = settings.degree;
        let on_arc = if settings.curved_traces == CurvedTraces::Full { 2 * degree } else { degree };
        let row = self.row(cell)?;
        if self.has_too_many_edges(row.clone()) {
            return Ok(0);
        }
        let on_edge = |[from, to]: [usize; 2]| match (self.indices[from] == self.indices[to], self.sweep(from) == 0.0) {
            (true, _) => 1,
            (false, true) => degree,
            (false, false) => on_arc,
        };
        Ok(self.steps(row).flatten().map(on_edge).sum::<usize>() + degree.checked_sub(2).map_or(0, dimension))
    }

    fn count_edges(&self, row: Range<usize>) -> usize {
        self.indices[row].iter().filter(|&&index| index != Mesh::HOLE).count()
    }

    fn has_too_many_edges(&self, row: Range<usize>) -> bool {
        row.len() > MAX_EDGES && self.count_edges(row) > MAX_EDGES
    }

    /// For each place of a row, the places of the two ends of its edge, or none where a hole begins.
    fn steps(&self, row: Range<usize>) -> impl Iterator<Item = Option<[usize; 2]>> {
        let (mut loop_start, end) = (row.start, row.end);
        row.map(move |place| {
            if self.indices[place] == Mesh::HOLE {
                loop_start = place + 1;
                return None;
            }
            let closes = place + 1 == end || self.indices[place + 1] == Mesh::HOLE;
            Some([place, if closes { loop_start } else { place + 1 }])
        })
    }

    fn sweep(&self, place: usize) -> f64 {
        self.sweeps.map_or(0.0, |sweeps| sweeps[place])
    }

    fn vertex(&self, place: usize) -> Result<[f64; 2]> {
        let (index, count, base) = (self.indices[place], self.vertices.len(), self.base);
        match usize::try_from(index).ok().and_then(|index| self.vertices.get(index.checked_sub(base)?)) {
            Some(&vertex) => Ok(vertex),
            None => fail!(InvalidArgument, "there is no vertex {index}; the mesh has {count}, from {base}"),
        }
    }
}

impl Cell {
    /// Clears the cell, then gives it the edges of cell `index` of a mesh. A failure leaves it empty.
    pub fn set_mesh_cell(&mut self, mesh: &Mesh<'_>, index: usize) -> Result<()> {
        self.clear();
        self.add_row(mesh, mesh.row(index)?).inspect_err(|_| self.clear())
    }

    fn add_row(&mut self, mesh: &Mesh<'_>, row: Range<usize>) -> Result<()> {
        if mesh.has_too_many_edges(row.clone()) {
            fail!(LimitExceeded, "the cell has {} edges; the limit is {MAX_EDGES}, so split it", mesh.count_edges(row));
        }
        for step in mesh.steps(row) {
            let Some([from, to]) = step else {
                self.begin_hole()?;
                continue;
            };
            let (end, start) = (mesh.vertex(to)?, mesh.vertex(from)?);
            let is_one_index = mesh.indices[from] == mesh.indices[to];
            self.add_edge(|| Ok(checked_arc(start, end, mesh.sweep(from))?.in_mesh(is_one_index)))?;
        }
        Ok(())
    }

    /// The number of unknowns that cell `index` of a mesh has under this cell's settings, if it is valid. Its vertices
    /// are not read. A cell with too many edges has none.
    pub fn mesh_dofs(&self, mesh: &Mesh<'_>, index: usize) -> Result<usize> {
        mesh.dofs(index, &self.settings)
    }

    /// The number of entries that the matrices of one kind take, over all cells of a mesh.
    pub fn mesh_entries(&self, mesh: &Mesh<'_>) -> Result<usize> {
        (0..mesh.num_cells()).map(|index| Ok(self.mesh_dofs(mesh, index)?.pow(2))).sum()
    }
}
