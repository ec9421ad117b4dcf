//! The switch for the cache of shapes.

use super::{Cell, Stage};

impl Cell {
    /// Keeps the matrices, forms and loads of earlier cells in up to `bytes` of memory, for their moved, turned and
    /// scaled copies. Zero, the default, turns the cache off. Each call empties it.
    ///
    /// ```
    /// let mut cell = curvquad::Cell::new();
    /// cell.set_cache_size(1 << 20);
    /// let ell = [[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 1.0], [1.0, 2.0], [0.0, 2.0]];
    /// cell.set_polygon(&ell)?;
    /// cell.stiffness()?.certified()?;
    /// cell.set_polygon(&ell.map(|[x, y]| [5.0 - 0.1 * y, 0.1 * x]))?;
    /// assert_eq!(cell.method()?, curvquad::Method::Cached);
    /// # Ok::<(), curvquad::Error>(())
    /// ```
    pub fn set_cache_size(&mut self, bytes: usize) {
        self.solver.cache.restart(bytes, None);
        self.rewind(Stage::Domain);
    }
}
