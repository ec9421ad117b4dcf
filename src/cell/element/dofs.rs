//! What each unknown is, whom it belongs to, and where it lies.

use num_complex::Complex64;

use crate::{cell::Cell, geometry::Param, runtime::error::Result};

/// The kind of an unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DofKind {
    /// The value at the start of an edge.
    Vertex,
    /// The value at an inner node of an edge.
    EdgeValue,
    /// A moment along an edge.
    EdgeMoment,
    /// The coefficient of a bubble.
    Bubble,
    /// A moment over the cell.
    InteriorMoment,
}

/// One unknown.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dof {
    /// What it is.
    pub kind: DofKind,
    /// The edge that owns it, or starts at its vertex. None inside the cell.
    pub edge: Option<usize>,
    /// Its place among the unknowns of that kind and owner: along the direction of the edge, or that of its monomial.
    pub index: usize,
    /// Where a value is taken. For a moment of an edge, its middle; inside the cell, the centre of the frame.
    pub position: [f64; 2],
}

impl Dof {
    fn new(kind: DofKind, edge: Option<usize>, index: usize, position: Complex64) -> Self {
        Self { kind, edge, index, position: [position.re, position.im] }
    }
}

impl Cell {
    /// The unknowns, in the order of the rows of the matrices.
    pub fn dofs(&mut self) -> Result<Vec<Dof>> {
        let (count, centre) = (self.ensure_numbering()?, self.current_frame()?.centre);
        let mut dofs = Vec::with_capacity(count);
        let edges = self.outline.edges().iter().enumerate();
        dofs.extend(edges.map(|(index, edge)| Dof::new(DofKind::Vertex, Some(index), 0, edge.start)));
        for edge in 0..self.outline.edges().len() {
            let unknowns = self.basis.edge(edge);
            dofs.extend((0..unknowns.inner_count()).map(|index| {
                let (kind, t) = if unknowns.are_moments() {
                    (DofKind::EdgeMoment, 0.5)
                } else {
                    (DofKind::EdgeValue, unknowns.inner_nodes()[unknowns.rank(index)])
                };
                Dof::new(kind, Some(edge), index, self.edge_site(edge, Param::new(t)).point)
            }));
        }
        let kind = if self.basis.interior_moments.is_some() { DofKind::InteriorMoment } else { DofKind::Bubble };
        dofs.extend((0..self.basis.interior_places().len()).map(|index| Dof::new(kind, None, index, centre)));
        Ok(self.numbering.permuted(dofs))
    }
}
