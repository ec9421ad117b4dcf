//! A mesh in compressed rows, borrowed from the caller.

use std::ops::Range;

use crate::{
    cell::{Cell, CurvedTraces, settings::Settings},
    geometry::MAX_EDGES,
    numerics::poly::dimension,
    runtime::error::{Result, fail},
};

/// Polygons whose edges are lines or circular arcs, in compressed rows.
///
/// Cell k has the vertices `indices[starts[k]..starts[k + 1]]`. An index of [`Mesh::HOLE`] ends a loop and begins a hole.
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
        let edges = self.row(cell)?.filter(|&place| self.indices[place] != Mesh::HOLE);
        if edges.clone().count() > MAX_EDGES {
            return Ok(0);
        }
        let on_edges: usize = edges.map(|place| if self.sweep(place) == 0.0 { degree } else { on_arc }).sum();
        Ok(on_edges + degree.checked_sub(2).map_or(0, dimension))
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
        let mut loop_start = row.start;
        for place in row.clone() {
            if mesh.indices[place] == Mesh::HOLE {
                self.begin_hole()?;
                loop_start = place + 1;
            } else {
                let closes = place + 1 == row.end || mesh.indices[place + 1] == Mesh::HOLE;
                let end = mesh.vertex(if closes { loop_start } else { place + 1 })?;
                self.add_arc(mesh.vertex(place)?, end, mesh.sweep(place))?;
            }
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
