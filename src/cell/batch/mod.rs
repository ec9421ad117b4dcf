//! Many cells in one call, on as many threads as the caller allows.

mod elasticity;
mod mesh;
mod outputs;
mod schedule;
mod tally;

use std::ops::ControlFlow;

pub use mesh::Mesh;
pub(crate) use schedule::{Progress, Task};

use self::outputs::{require_room, split_off, start_statuses};
use super::Cell;
use crate::{
    numerics::linalg::Matrix,
    runtime::error::{ErrorKind, Result, fail},
};

/// The most threads of a batch.
pub const MAX_THREADS: usize = 1024;

/// Where a batch writes. The matrices of the cells follow each other without gaps, each column-major.
#[derive(Debug)]
pub struct BatchOutput<'a, S = Option<ErrorKind>> {
    /// At least [`Cell::mesh_entries`] numbers, if wanted.
    pub stiffness: Option<&'a mut [f64]>,
    /// Likewise.
    pub mass: Option<&'a mut [f64]>,
    /// For each cell, what went wrong, if anything.
    pub status: &'a mut [S],
}

/// One cell of a mesh, with its share of the outputs.
struct MatricesTask<'a, S> {
    mesh: &'a Mesh<'a>,
    stiffness: Option<&'a mut [f64]>,
    mass: Option<&'a mut [f64]>,
    status: &'a mut S,
    status_of: fn(Option<ErrorKind>) -> S,
}

impl<S: Send> Task for MatricesTask<'_, S> {
    /// The stiffness waits there, since the mass of an axisymmetric cell may still fail.
    type Scratch = Matrix;

    fn run(&mut self, index: usize, cell: &mut Cell, stiffness: &mut Matrix) -> Result<()> {
        cell.set_mesh_cell(self.mesh, index)?;
        let of_stiffness = cell.stiffness()?.map(|found| stiffness.copy_from(found));
        let written = cell.mass()?.map(|mass| {
            for (out, matrix) in [(&mut self.stiffness, &*stiffness), (&mut self.mass, mass)] {
                out.iter_mut().for_each(|out| out.copy_from_slice(matrix.as_slice()));
            }
        });
        written.with_error_of(&of_stiffness).certified()
    }

    fn record(self, failure: Option<ErrorKind>) {
        *self.status = (self.status_of)(failure);
    }
}

impl Cell {
    /// Sets the number of threads of a batch, the calling one included. The default is 1, which starts none.
    pub fn set_threads(&mut self, threads: usize) -> Result<()> {
        if !(1..=MAX_THREADS).contains(&threads) {
            fail!(LimitExceeded, "the number of threads is {threads}; it must be from 1 to {MAX_THREADS}");
        }
        self.batch.threads = threads;
        Ok(())
    }

    /// Sets the stack of each thread that a batch starts; it is raised to 2 MB. Zero, the default, follows the process's
    /// limit on the stack.
    pub fn set_stack_size(&mut self, bytes: usize) {
        self.batch.stack_bytes = Some(bytes).filter(|&bytes| bytes > 0);
    }

    /// Writes the stiffness and mass of every cell of a mesh, under this cell's settings. The bits do not depend on
    /// the number of threads.
    ///
    /// A bad cell does not stop the others: it gets its status, its matrices are not written, and the call returns
    /// the error of the first such cell. `progress` is told the number of finished cells, on the calling thread. If it
    /// breaks, the cells that were not reached have the status [`ErrorKind::Cancelled`].
    ///
    /// ```
    /// use curvquad::{BatchOutput, Cell, Mesh};
    ///
    /// let vertices = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [2.0, 0.5]];
    /// let mesh = Mesh::new(&vertices, &[0, 4, 7], &[0, 1, 2, 3, 1, 4, 2]);
    /// let cell = Cell::new();
    /// let mut mass = vec![0.0; cell.mesh_entries(&mesh)?];
    /// let output = BatchOutput { stiffness: None, mass: Some(&mut mass), status: &mut [None; 2] };
    /// cell.batch_matrices(&mesh, output, |_| std::ops::ControlFlow::Continue(()))?;
    /// assert!((mass.iter().sum::<f64>() - 1.5).abs() < 1e-14);
    /// # Ok::<(), curvquad::Error>(())
    /// ```
    pub fn batch_matrices(
        &self,
        mesh: &Mesh<'_>,
        output: BatchOutput<'_>,
        mut progress: impl FnMut(usize) -> ControlFlow<()>,
    ) -> Result<()> {
        self.batch_matrices_with(mesh, output, |failure| failure, &mut progress)
    }

    /// The same, with statuses of any type.
    pub(crate) fn batch_matrices_with<S: Send>(
        &self,
        mesh: &Mesh<'_>,
        BatchOutput { mut stiffness, mut mass, status }: BatchOutput<'_, S>,
        status_of: fn(Option<ErrorKind>) -> S,
        progress: &mut Progress<'_>,
    ) -> Result<()> {
        let (count, entries) = (mesh.num_cells(), self.mesh_entries(mesh)?);
        for (name, out) in [("stiffness", &stiffness), ("mass", &mass)] {
            out.iter().try_for_each(|out| require_room(name, out, entries))?;
        }
        let status = start_statuses(status, count, status_of)?;
        let settings = self.settings;
        let tasks = status.iter_mut().enumerate().map(|(index, status)| {
            let size = mesh.dofs(index, &settings).expect("the rows have been checked").pow(2);
            let (stiffness, mass) = (split_off(&mut stiffness, size), split_off(&mut mass, size));
            MatricesTask { mesh, stiffness, mass, status, status_of }
        });
        self.run_batch(tasks, mesh.base(), progress)
    }
}
