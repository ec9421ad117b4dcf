//! The linear triangle and the bilinear rectangle, whose functions are one at a corner.

use num_complex::Complex64;

use crate::{
    geometry::{
        Anchored, Domain,
        plane::{cross, dot},
    },
    numerics::gauss::gauss_legendre,
};

/// A matrix for the functions of the corners. A triangle leaves the last row and column zero.
pub(super) type Nodal = [[f64; 4]; 4];

/// The functions at one point.
pub(super) struct Shapes {
    pub values: [f64; 4],
    pub gradients: [Complex64; 4],
}

/// A node of a Gauss rule.
pub(super) struct Node {
    pub position: Complex64,
    pub weight: f64,
    pub shapes: Shapes,
}

/// A cell of three or four straight sides.
#[derive(Clone, Copy)]
pub(super) struct Element<'a>(pub &'a Domain);

impl Element<'_> {
    fn is_triangle(self) -> bool {
        self.0.sides.len() == 3
    }

    fn chords<const N: usize>(self) -> [Complex64; N] {
        std::array::from_fn(|side| self.0.sides[side].chord)
    }

    /// The ε in |DF − I| ≤ ε, for the bilinear map F onto the cell from a rectangle. Each side counts relative to its
    /// own length, so a thin cell must be the more exact. Zero for a triangle.
    pub fn strain(self) -> f64 {
        if self.is_triangle() {
            return 0.0;
        }
        let [a, b, c, d] = self.chords();
        // The longer pair of sides has the more accurate direction.
        let (long, short) = if a.norm_sqr() >= b.norm_sqr() { ([a, -c], [b, -d]) } else { ([b, -d], [c, -a]) };
        let along = 0.5 * (long[0] + long[1]);
        let across = Complex64::new(0.0, self.0.area / along.norm_sqr()) * along;
        let strain = |sides: [Complex64; 2], ideal: Complex64| {
            (sides[0] - ideal).norm_sqr().max((sides[1] - ideal).norm_sqr()) / ideal.norm_sqr()
        };
        (strain(long, along) + strain(short, across)).sqrt()
    }

    /// Stiffness and mass. On four sides this is the isoparametric element, which passes the patch test on any.
    pub fn matrices(self) -> [Nodal; 2] {
        let [mut stiffness, mut mass] = [Nodal::default(); 2];
        if self.is_triangle() {
            let ([bottom, right, left], area) = (self.chords(), self.0.area);
            let opposite = [right, left, bottom];
            for (a, b) in (0..3).flat_map(|a| (0..3).map(move |b| (a, b))) {
                stiffness[a][b] = dot(opposite[a], opposite[b]) / (4.0 * area);
                mass[a][b] = area / if a == b { 6.0 } else { 12.0 };
            }
            return [stiffness, mass];
        }
        for Node { weight, shapes: Shapes { values, gradients }, .. } in self.rule(2) {
            for (a, b) in (0..4).flat_map(|a| (0..4).map(move |b| (a, b))) {
                stiffness[a][b] += weight * dot(gradients[a], gradients[b]);
                mass[a][b] += weight * (values[a] * values[b]);
            }
        }
        [stiffness, mass]
    }

    /// A product rule that is exact for this degree in each of s and t, times the Jacobian.
    pub fn rule(self, degree: usize) -> impl Iterator<Item = Node> {
        let rule = gauss_legendre(degree.div_ceil(2) + 1);
        rule.iter().flat_map(move |t| rule.iter().map(move |s| (s, t))).map(move |((s, ds), (t, dt))| {
            let (offset, jacobian, shapes) = if self.is_triangle() {
                // The top of the square collapses to the third corner.
                let ([bottom, _, left], s) = (self.chords(), s * (1.0 - t));
                let shapes = self.linear([1.0 - t - s, s, t]);
                (bottom * s - left * t, 2.0 * self.0.area * (1.0 - t), shapes)
            } else {
                self.bilinear(s, t)
            };
            Node { position: self.0.sides[0].start.rounded() + offset, weight: ds * dt * jacobian, shapes }
        })
    }

    pub fn at(self, point: Anchored) -> Shapes {
        if self.is_triangle() {
            // Each function is zero at the next corner.
            let from_next = |corner: usize| self.0.between(Anchored::corner((corner + 1) % 3), point);
            let gradients = self.linear([0.0; 3]).gradients;
            return self.linear([0, 1, 2].map(|corner| dot(gradients[corner], from_next(corner))));
        }
        // Newton's method. The map is so nearly affine that the second step ends at rounding.
        let target = self.0.between(Anchored::corner(0), point);
        let (s, t) = (0..2).fold((0.5, 0.5), |(s, t), _| {
            let (offset, _, Shapes { gradients: [_, right, far, top], .. }) = self.bilinear(s, t);
            (s + dot(right + far, target - offset), t + dot(far + top, target - offset))
        });
        self.bilinear(s, t).2
    }

    /// The gradient of a corner's function is the opposite side, turned, over twice the area.
    fn linear(self, [a, b, c]: [f64; 3]) -> Shapes {
        let ([bottom, right, left], turn) = (self.chords(), Complex64::new(0.0, 0.5 / self.0.area));
        Shapes { values: [a, b, c, 0.0], gradients: [right * turn, left * turn, bottom * turn, Complex64::ZERO] }
    }

    /// The offset from the first corner, the Jacobian and the functions, at a point of the unit square.
    fn bilinear(self, s: f64, t: f64) -> (Complex64, f64, Shapes) {
        let [bottom, right, top, left] = self.chords();
        let (by_s, by_t) = (bottom * (1.0 - t) - top * t, right * s - left * (1.0 - s));
        let jacobian = cross(by_s, by_t);
        let turn = Complex64::new(0.0, 1.0 / jacobian);
        let slopes = [(t - 1.0, s - 1.0), (1.0 - t, -s), (t, s), (-t, 1.0 - s)];
        let shapes = Shapes {
            values: [(1.0 - s) * (1.0 - t), s * (1.0 - t), s * t, (1.0 - s) * t],
            gradients: slopes.map(|(in_s, in_t)| (by_s * in_t - by_t * in_s) * turn),
        };
        (bottom * s + by_t * t, jacobian, shapes)
    }
}
