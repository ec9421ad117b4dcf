//! A quadrature rule along the whole boundary, as a structure of arrays.

use std::ops::Range;

use num_complex::Complex64;
use pulp::Simd;

use crate::{
    geometry::{Anchored, Domain, Param},
    numerics::{
        linalg::{Matrix, padded},
        simd::{ComplexArray, ComplexLanes, Lanes, kernel},
    },
};

/// Nodes in the order of the boundary, side by side, with the cell on the left.
///
/// The arrays of numbers are padded to whole SIMD registers with copies of the last node that have no weight.
#[derive(Default)]
pub(crate) struct Nodes {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// The tangent times the weight: ∮ f dz = Σ f (dx + i dy).
    pub dx: Vec<f64>,
    pub dy: Vec<f64>,
    /// The position relative to the nearer corner of the side, which keeps its digits however small it is.
    pub offset_x: Vec<f64>,
    pub offset_y: Vec<f64>,
    /// Not padded. A method that fills the arrays itself may leave this empty, and then pads nothing.
    pub params: Vec<Param>,
    /// The nodes of each side.
    pub sides: Vec<Range<usize>>,
    /// Runs of nodes whose offsets start at one corner, with that corner.
    pub anchors: Vec<(Range<usize>, usize)>,
}

impl Nodes {
    pub fn clear(&mut self) {
        self.arrays().into_iter().for_each(Vec::clear);
        self.params.clear();
        self.sides.clear();
        self.anchors.clear();
    }

    /// Appends nodes, each with its weight in the parameter. Sides come in order.
    pub fn extend(&mut self, domain: &Domain, side: usize, nodes: impl IntoIterator<Item = (Param, f64)>) {
        let first = self.count();
        for (param, weight) in nodes {
            let (point, tangent) = domain.point_and_tangent(side, param);
            self.push(domain, point, tangent * weight, param);
        }
        self.sides.resize(side + 1, first..first);
        self.sides[side].end = self.count();
    }

    /// Becomes a set of points anywhere, with dz = 1 so that steps along the boundary are derivatives.
    pub fn set_points(&mut self, domain: &Domain, points: impl Iterator<Item = Anchored>) {
        self.clear();
        points.for_each(|point| self.push(domain, point, Complex64::ONE, Param::START));
        self.finish();
    }

    #[inline]
    fn push(&mut self, domain: &Domain, point: Anchored, dz: Complex64, param: Param) {
        let (index, z) = (self.count(), domain.position(point));
        self.x.push(z.re);
        self.y.push(z.im);
        self.dx.push(dz.re);
        self.dy.push(dz.im);
        self.offset_x.push(point.offset.re);
        self.offset_y.push(point.offset.im);
        self.params.push(param);
        match self.anchors.last_mut() {
            Some((run, corner)) if *corner == point.corner => run.end += 1,
            _ => self.anchors.push((index..index + 1, point.corner)),
        }
    }

    /// Pads the arrays, after the last node.
    pub fn finish(&mut self) {
        let (count, len) = (self.count(), padded(self.count()));
        self.dx.resize(len, 0.0);
        self.dy.resize(len, 0.0);
        for array in self.arrays() {
            array.resize(len, array[count - 1]);
        }
        if let Some((run, _)) = self.anchors.last_mut() {
            run.end = len;
        }
    }

    /// Pads nodal values as the arrays are padded.
    pub fn pad(&self, values: &mut [f64]) {
        let (real, padding) = values.split_at_mut(self.count());
        padding.fill(real[real.len() - 1]);
    }

    pub fn pad_columns(&self, values: &mut Matrix) {
        (0..values.cols()).for_each(|col| self.pad(values.col_mut(col)));
    }

    fn arrays(&mut self) -> [&mut Vec<f64>; 6] {
        [&mut self.x, &mut self.y, &mut self.dx, &mut self.dy, &mut self.offset_x, &mut self.offset_y]
    }

    /// The number of real nodes.
    pub fn count(&self) -> usize {
        if self.params.is_empty() { self.rows() } else { self.params.len() }
    }

    /// Makes room for a whole number of registers of nodes, for a method that fills the arrays itself.
    pub fn resize(&mut self, len: usize) {
        self.arrays().into_iter().for_each(|array| array.resize(len, 0.0));
        self.anchors.clear();
    }

    #[inline(always)]
    pub fn z_at<S: Simd>(&self, simd: S, at: usize) -> ComplexLanes<S> {
        ComplexLanes::load(simd, &self.x, &self.y, at)
    }

    /// The first `count` registers of dz.
    #[inline(always)]
    pub fn steps<S: Simd>(&self, simd: S, count: usize) -> ComplexArray<'_, S> {
        ComplexArray::new(simd, [&self.dx, &self.dy], count)
    }

    #[inline(always)]
    pub fn dz_at<S: Simd>(&self, simd: S, at: usize) -> ComplexLanes<S> {
        ComplexLanes::load(simd, &self.dx, &self.dy, at)
    }

    /// The length of the padded arrays, and the number of rows of every matrix of nodal values.
    pub fn rows(&self) -> usize {
        self.x.len()
    }

    #[inline]
    pub fn z(&self, node: usize) -> Complex64 {
        Complex64::new(self.x[node], self.y[node])
    }

    #[inline]
    pub fn dz(&self, node: usize) -> Complex64 {
        Complex64::new(self.dx[node], self.dy[node])
    }

    /// From a point to each node, with all its digits however near they are.
    pub fn offsets_from<'a>(&'a self, domain: &'a Domain, point: Anchored) -> impl Iterator<Item = Complex64> + 'a {
        self.anchors.iter().flat_map(move |(run, corner)| {
            let base = domain.between(point, Anchored::corner(*corner));
            run.clone().map(move |node| base + Complex64::new(self.offset_x[node], self.offset_y[node]))
        })
    }

    /// The nodes of a run of sides, such as a loop.
    pub fn of_sides(&self, sides: &Range<usize>) -> Range<usize> {
        self.sides[sides.start].start..self.sides[sides.end - 1].end
    }
}

kernel! {
    /// f dz, from and to real and imaginary parts.
    pub(crate) fn times_steps<S>(simd, nodes: &Nodes, f: [&[f64]; 2], out: [&mut [f64]; 2]) {
        let [re, im] = out;
        for at in Lanes::<S>::steps(nodes.rows()) {
            (ComplexLanes::load(simd, f[0], f[1], at) * nodes.dz_at(simd, at)).store(re, im, at);
        }
    }
}

/// Integration along the boundary from the start of each loop up to each node.
pub(crate) trait RunningIntegral {
    /// Writes ∫ f dz for a function f that is analytic along the boundary and whose integral round each loop is zero.
    /// The constant on each loop is arbitrary.
    ///
    /// `f` holds real and imaginary parts at the nodes, and `df` those of f′ times the nodes' dz.
    fn primitive(&self, nodes: &Nodes, f: [&[f64]; 2], df: [&[f64]; 2], out: [&mut [f64]; 2]);

    /// Whether `df` is read at all.
    fn needs_slopes(&self) -> bool {
        true
    }
}
