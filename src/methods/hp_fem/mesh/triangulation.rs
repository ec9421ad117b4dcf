//! A constrained Delaunay triangulation that takes new points.

use super::{
    Span,
    predicates::{cotangent, twice_area},
};
use crate::geometry::ExtendedPoint;

/// The piece of the boundary that leaves a vertex.
#[derive(Clone, Copy)]
pub struct Segment {
    pub span: Span,
    pub end: usize,
    /// The largest slope of the curve against the chord.
    pub slope: f64,
}

#[derive(Clone, Copy)]
pub struct Vertex {
    pub point: ExtendedPoint,
    /// How far beyond this vertex the solutions stay smooth: zero at a singular corner.
    pub smooth_length: f64,
    pub segment: Option<Segment>,
}

impl Vertex {
    pub fn is_singular(&self) -> bool {
        self.smooth_length == 0.0
    }
}

/// The triangles that a new point replaces, and the edges round them, to which it is joined.
#[derive(Default)]
pub struct Cavity {
    triangles: Vec<[usize; 3]>,
    pub rim: Vec<[usize; 2]>,
}

pub struct Triangulation {
    pub vertices: Vec<Vertex>,
    /// The star of each vertex: the other two of each of its triangles, counter-clockwise.
    stars: Vec<Vec<[usize; 2]>>,
}

pub fn edges_of([a, b, c]: [usize; 3]) -> [[usize; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

impl Triangulation {
    pub fn new(vertices: Vec<Vertex>, triangles: &[[usize; 3]]) -> Self {
        let mut triangulation = Self { stars: vec![Vec::new(); vertices.len()], vertices };
        triangles.iter().for_each(|&triangle| triangulation.add(triangle));
        triangulation
    }

    fn add(&mut self, [a, b, c]: [usize; 3]) {
        self.stars[a].push([b, c]);
        self.stars[b].push([c, a]);
        self.stars[c].push([a, b]);
    }

    pub fn triangles(&self) -> impl Iterator<Item = [usize; 3]> + '_ {
        let all = self.stars.iter().enumerate().flat_map(|(a, star)| star.iter().map(move |&[b, c]| [a, b, c]));
        all.filter(|[a, b, c]| a < b && a < c)
    }

    #[inline]
    pub fn point(&self, vertex: usize) -> ExtendedPoint {
        self.vertices[vertex].point
    }

    /// The third vertex of the triangle on the left of a directed edge.
    pub fn apex(&self, [a, b]: [usize; 2]) -> Option<usize> {
        self.stars[a].iter().find(|pair| pair[0] == b).map(|pair| pair[1])
    }

    /// The segment, if the directed edge is part of the boundary.
    pub fn segment(&self, [a, b]: [usize; 2]) -> Option<Segment> {
        self.vertices[a].segment.filter(|segment| segment.end == b)
    }

    /// Walks from the first vertex of a triangle through its opposite edge to `target`. Gives the triangle that holds
    /// the target, or else the boundary edge that hides it.
    pub fn walk(&self, mut triangle: [usize; 3], target: ExtendedPoint) -> Result<[usize; 3], [usize; 2]> {
        let source = self.point(triangle[0]);
        for _ in 0..2 * self.vertices.len() {
            let [_, right, left] = triangle;
            if twice_area(self.point(right), self.point(left), target) >= 0.0 {
                break;
            }
            let apex = self.apex([left, right]).ok_or([right, left])?;
            let passes_on_the_right = twice_area(source, target, self.point(apex)) > 0.0;
            triangle = if passes_on_the_right { [left, right, apex] } else { [right, apex, left] };
        }
        Ok(triangle)
    }

    /// Grows a cavity for `point` from a triangle, through the given edges of it.
    pub fn cavity(&self, point: ExtendedPoint, triangle: [usize; 3], through: &[[usize; 2]]) -> Cavity {
        let mut cavity = Cavity { triangles: vec![triangle], rim: Vec::new() };
        let mut pending = through.to_vec();
        let facing = |a: usize, b: usize| cotangent(self.point(a), self.point(b), point);
        while let Some([a, b]) = pending.pop() {
            let must_go = |&apex: &usize| {
                let Some(near) = facing(a, b) else { return true };
                let far = cotangent(self.point(b), self.point(a), self.point(apex)).unwrap_or(f64::NEG_INFINITY);
                near + far < 0.0 && facing(a, apex).is_some() && facing(apex, b).is_some()
            };
            let is_new = |apex: &usize| !cavity.triangles.iter().any(|triangle| triangle.contains(apex));
            match self.apex([b, a]).filter(must_go).filter(is_new) {
                Some(apex) => {
                    cavity.triangles.push([b, a, apex]);
                    pending.extend([[a, apex], [apex, b]]);
                }
                None => cavity.rim.push([a, b]),
            }
        }
        cavity
    }

    /// Joins a new vertex to the rim of its cavity and gives its number, unless a triangle would be inverted.
    pub fn insert(&mut self, vertex: Vertex, cavity: &Cavity) -> Option<usize> {
        if cavity.rim.iter().any(|&[a, b]| twice_area(self.point(a), self.point(b), vertex.point) <= 0.0) {
            return None;
        }
        for [a, b] in cavity.triangles.iter().copied().flat_map(edges_of) {
            self.stars[a].retain(|pair| pair[0] != b);
        }
        let new = self.vertices.len();
        self.vertices.push(vertex);
        self.stars.push(Vec::new());
        cavity.rim.iter().for_each(|&[a, b]| self.add([new, a, b]));
        Some(new)
    }
}
