//! The order in which the stretches leave each junction.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::{Domain, Param, contact::Tangency, plane::length};

/// Two curves that overlap by δ cross at an angle of about √(δ/length). Rays within this many times that angle are put in
/// order by their curves, within the limits after it. All are chosen.
const TANGENT_MARGIN: f64 = 8.0;
const NEARLY_TANGENT: [f64; 2] = [1e-5, 1e-2];
/// A gap of this many touching distances tells the order of two rays. Chosen.
const DISTINCT_GAP: f64 = 8.0;
/// The gap is sampled from 2 to the minus this of a stretch outwards. Nearer, that of a cusp is below rounding.
const OCTAVES: i32 = 26;

/// End 0 or 1 of one of the domain's stretches.
#[derive(Clone, Copy)]
pub(super) struct Ray {
    pub stretch: usize,
    pub end: usize,
    /// Counter-clockwise, and the same for rays that are nearly tangent.
    pub bearing: f64,
    /// Whether another ray runs along it, to rounding.
    pub has_twin: bool,
    /// The number of rays of the same bearing that come before it.
    rank: usize,
}

/// The rays of a junction, counter-clockwise. Twins have the outside between them, as the faces of a crack do.
pub(super) type Fan = Vec<Ray>;

impl Ray {
    pub fn leaves(&self) -> bool {
        self.end == 0
    }
}

impl Domain {
    pub(super) fn fans(&self) -> (Vec<Fan>, Vec<Tangency>) {
        let (mut fans, mut tangencies) = (Vec::<Fan>::new(), Vec::new());
        for (stretch, own) in self.stretches.iter().enumerate() {
            for (end, junction) in own.junctions.into_iter().flatten().enumerate() {
                fans.resize(fans.len().max(junction + 1), Fan::new());
                let mut ray = Ray { stretch, end, bearing: 0.0, has_twin: false, rank: 0 };
                ray.bearing = self.velocity(&ray).arg();
                fans[junction].push(ray);
            }
        }
        fans.retain(|fan| !fan.is_empty());
        let spread = self.tangent_spread();
        fans.iter_mut().for_each(|fan| self.sort_fan(fan, spread, &mut tangencies));
        tangencies.sort_by_key(|tangency| tangency.stretches);
        (fans, tangencies)
    }

    /// The angle within which two curves that touch to rounding may meet.
    pub(super) fn tangent_spread(&self) -> f64 {
        let curved = self.sides.iter().filter(|side| !side.is_straight());
        let longest = curved.map(|side| side.length).reduce(f64::max).unwrap_or(f64::INFINITY);
        (TANGENT_MARGIN * (self.touching.distance / longest).sqrt()).clamp(NEARLY_TANGENT[0], NEARLY_TANGENT[1])
    }

    /// The side of a ray, and the parameter of its junction.
    pub(super) fn origin(&self, ray: &Ray) -> (usize, Param) {
        let stretch = &self.stretches[ray.stretch];
        (stretch.side, stretch.params[ray.end])
    }

    fn velocity(&self, ray: &Ray) -> Complex64 {
        let (side, at) = self.origin(ray);
        self.sides[side].offset_and_tangent(at).1 * if ray.leaves() { 1.0 } else { -1.0 }
    }

    fn sort_fan(&self, fan: &mut Fan, spread: f64, tangencies: &mut Vec<Tangency>) {
        fan.sort_by(|a, b| a.bearing.total_cmp(&b.bearing));
        // Starting after the widest gap keeps tangent rays together.
        let gap_before =
            |k: usize| fan[k].bearing - if k == 0 { fan[fan.len() - 1].bearing - TAU } else { fan[k - 1].bearing };
        let first = (0..fan.len()).max_by(|&i, &j| gap_before(i).total_cmp(&gap_before(j))).unwrap_or(0);
        fan[..first].iter_mut().for_each(|ray| ray.bearing += TAU);
        fan.rotate_left(first);
        for bundle in fan.chunk_by_mut(|a, b| b.bearing - a.bearing < spread) {
            for (i, j) in (0..bundle.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
                let mut pair = [i, j];
                pair.sort_by(|&a, &b| self.extent(&bundle[a]).total_cmp(&self.extent(&bundle[b])));
                let parting = self.parting(&bundle[pair[0]], &bundle[pair[1]]);
                let (reach, is_later) = parting.unwrap_or((f64::INFINITY, bundle[pair[0]].leaves()));
                bundle[pair[usize::from(!is_later)]].rank += 1;
                pair.iter().for_each(|&k| bundle[k].has_twin |= parting.is_none());
                pair.sort_by_key(|&k| bundle[k].stretch);
                let rays = pair.map(|k| &bundle[k]);
                tangencies.push(Tangency {
                    stretches: rays.map(|ray| ray.stretch),
                    params: rays.map(|ray| self.origin(ray).1),
                    reaches: rays.map(|ray| reach / length(self.velocity(ray))),
                });
            }
            let bearing = bundle[0].bearing;
            bundle.iter_mut().for_each(|ray| ray.bearing = bearing);
            bundle.sort_by_key(|ray| ray.rank);
        }
    }

    /// About the length of its stretch.
    fn extent(&self, ray: &Ray) -> f64 {
        let stretch = &self.stretches[ray.stretch];
        length(stretch.chord) + 2.0 * stretch.width * f64::from(self.sides[stretch.side].circular_sweep().is_some())
    }

    /// The distance from the junction at which a ray has parted from a longer one, and whether it then lies to its left.
    fn parting(&self, ray: &Ray, longer: &Ray) -> Option<(f64, bool)> {
        let (own, other) = (&self.stretches[ray.stretch], self.stretches[longer.stretch].side);
        let (from, to) = (own.params[ray.end], own.params[1 - ray.end]);
        let are_lines = self.sides[own.side].is_straight() && self.sides[other].is_straight();
        (0..=if are_lines { 0 } else { OCTAVES }).rev().find_map(|octave| {
            let step = from.step_to(to) * 0.5_f64.powi(octave);
            let height = self.foot_on(other, self.point(own.side, from.advanced(step))).height;
            (height.abs() > DISTINCT_GAP * self.touching.distance)
                .then(|| (step.abs() * length(self.velocity(ray)), (height > 0.0) == longer.leaves()))
        })
    }
}
