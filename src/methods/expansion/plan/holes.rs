//! The poles that each loop needs for the field of the others.
//!
//! Seen from a point of a loop, that field is analytic up to some distance γ, and so is its reflection in the loop. A row of
//! poles at the depth γ, with the spacing s, then errs by about exp(−2πγ/s). Within a hole, one pole of a high order at the
//! hole point does as well, until another loop comes close.

use std::{mem::take, ops::Range};

use num_complex::Complex64;

use super::{Plan, Pole, terms::Station, tuning::reflection};
use crate::geometry::{Anchored, Domain, Param, plane::length};

/// The pole in a hole whose disc comes nearest to a point.
fn nearest_centre(domain: &Domain, poles: &[Pole], hole: &Range<usize>, point: Anchored) -> Option<usize> {
    let remoteness = |&index: &usize| length(domain.between(poles[index].at, point)) / poles[index].clearance;
    let own = (0..poles.len()).filter(|&index| hole.contains(&poles[index].at.corner));
    own.min_by(|a, b| remoteness(a).total_cmp(&remoteness(b)))
}

impl Plan {
    pub(super) fn add_reflections(&mut self, domain: &Domain, digits: f64) {
        let outlining = self.poles.len();
        for (index, sides) in domain.loops.iter().enumerate() {
            for side in sides.clone() {
                self.survey(domain, index, side, outlining, digits);
                self.add_row(domain, side);
                if self.stations.len() == reflection::MAX_STATIONS {
                    return;
                }
                if index == 0 {
                    self.add_images_of_holes(domain, side);
                }
            }
        }
    }

    /// The γ at a point of loop `index`. The first `outlining` poles outline the holes.
    fn reach(&self, domain: &Domain, index: usize, point: Anchored, outlining: usize) -> f64 {
        let own = &domain.loops[index];
        let square = |other: Anchored| domain.between(point, other).norm_sqr();
        // The images of a disc in a line gather at the distance of its tangents.
        let is_other = |pole: &&Pole| pole.at.corner >= domain.loops[0].end && !own.contains(&pole.at.corner);
        let discs =
            self.poles[..outlining].iter().filter(is_other).map(|pole| square(pole.at) - pole.clearance.powi(2));
        let corners = self.corner_series.iter().filter(|series| !own.contains(&series.corner));
        let corners = corners.map(|series| square(Anchored::corner(series.corner)));
        let reach = discs.chain(corners).fold(f64::INFINITY, f64::min).max(0.0).sqrt();
        let Some(hole) = index.checked_sub(1) else { return reach };
        let gap = domain.nearest_on(domain.loops[0].clone(), domain.extended(point)).2;
        reach.min(gap + (gap * (gap + 2.0 * self.poles[hole].clearance)).sqrt())
    }

    /// Lists the stations along a side, and raises the orders at the centres of its hole as far as that is the cheaper way.
    fn survey(&mut self, domain: &Domain, index: usize, side: usize, outlining: usize, digits: f64) {
        let (span, mut t) = (domain.sides[side].length, 0.0);
        self.stations.clear();
        while t < 1.0 && self.stations.len() < reflection::MAX_STATIONS {
            let point = domain.point(side, Param::new(t));
            let reach = self.reach(domain, index, point, outlining).max(reflection::LEAST_REACH * span);
            let hole = (index > 0).then(|| &domain.loops[index]);
            let centre = hole.and_then(|hole| nearest_centre(domain, &self.poles[..outlining], hole, point));
            let [depth, density] = match centre.map(|centre| &mut self.poles[centre]) {
                None => reflection::outer_row(reach, self.degree, digits),
                Some(centre) => {
                    let radius = length(domain.between(centre.at, point));
                    centre.order = centre.order.max(reflection::centre_order(reach, radius, centre.clearance, digits));
                    reflection::inner_row(reach, radius, digits)
                }
            };
            let step = reflection::step(reach / span).min(1.0 - t);
            self.stations.push(Station {
                at: Param::new(t + 0.5 * step),
                depth,
                functions: density.max(0.0) * step * span,
            });
            t += step;
        }
    }

    /// Gathers the functions of the stations into poles of about equal order.
    fn add_row(&mut self, domain: &Domain, side: usize) {
        let stations = take(&mut self.stations);
        let total: f64 = stations.iter().map(|station| station.functions).sum();
        let count = (total.round() / reflection::HIGHEST_ORDER).ceil();
        let (order, mut placed, mut sum) = (total / count, 0.0, 0.0);
        for station in &stations {
            sum += station.functions;
            while placed < count && sum >= (placed + 0.5) * order {
                let (point, tangent) = domain.point_and_tangent(side, station.at);
                let added = ((placed + 1.0) * order).round() - (placed * order).round();
                self.add_pole(
                    domain,
                    point,
                    tangent * -Complex64::I * (station.depth / length(tangent)),
                    added as usize,
                );
                placed += 1.0;
            }
        }
        self.stations = stations;
    }
}
