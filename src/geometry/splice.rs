//! Joins the sides round each sector of the cell at a junction. Loops that share a vertex become one.

use std::f64::consts::TAU;

use super::{
    Domain, Outline, Side,
    domain::EdgeEnd,
    fan::{Fan, Ray},
    faults::Fault,
};
use crate::runtime::error::Result;

/// The curvatures at a cusp differ if they open it by this many times the uncertainty of its angle. Chosen.
const LEAST_FLARE: f64 = 100.0;

impl Side {
    /// The end of the caller's edge at end 0 or 1 of the side, unless the edge goes on there.
    fn edge_end(&self, end: usize) -> Option<EdgeEnd> {
        [0.0, 1.0].iter().position(|&t| t == self.edge_span[end]).map(|end| (self.edge, end))
    }
}

impl Domain {
    pub(super) fn join_sectors(&mut self, outline: &Outline, fans: &[Fan], rounding: f64) -> Result<()> {
        fans.iter().try_for_each(|fan| self.check_alternation(fan))?;
        let mut nexts: Vec<_> = self.sides.iter().map(|side| side.next).collect();
        for fan in fans {
            for k in (0..fan.len()).filter(|&k| fan[k].leaves()) {
                let rays = [fan[k], fan[(k + 1) % fan.len()]];
                let [leaving, arriving] = rays.map(|ray| self.origin(&ray).0);
                let are_corners = rays.map(|ray| self.stretches[ray.stretch].ends_at_corner(ray.end));
                if are_corners == [false; 2] && leaving == arriving {
                    continue;
                }
                if are_corners != [true; 2] {
                    return self.refuse_rays(Fault::Jump, rays);
                }
                if self.sides[arriving].next != leaving {
                    self.record_splice(outline, rays)?;
                    (nexts[arriving], self.sides[leaving].smooth_start) = (leaving, false);
                }
                if !self.sides[leaving].smooth_start {
                    self.sides[leaving].angle = self.angle_of_sector(rays, k + 1 == fan.len(), rounding)?;
                }
                self.touching.has_two_faces |= rays[0].bearing == rays[1].bearing && k + 1 == fan.len();
            }
            self.touching.has_two_faces |= fan.len() > 2;
        }
        self.follow(&nexts, fans)
    }

    fn refuse_rays<T>(&self, fault: Fault, rays: [Ray; 2]) -> Result<T> {
        let [(first, at), (second, _)] = rays.map(|ray| self.origin(&ray));
        self.refuse(fault, [first, second], self.position(self.point(first, at)))
    }

    /// The cell lies on the left of each side, so round a junction the sides must leave and arrive in turn.
    fn check_alternation(&self, fan: &Fan) -> Result<()> {
        let pairs = || (0..fan.len()).map(|k| [fan[k], fan[(k + 1) % fan.len()]]);
        let Some(alike) = pairs().find(|[a, b]| a.end == b.end) else { return Ok(()) };
        let are_twins = |[a, b]: &[Ray; 2]| a.has_twin && b.has_twin && a.bearing == b.bearing && a.end != b.end;
        match pairs()
            .find(|pair| are_twins(pair) && pair.iter().any(|ray| alike.iter().any(|k| k.stretch == ray.stretch)))
        {
            Some(twins) => self.refuse_rays(Fault::NoWidth, twins),
            None => self.refuse_rays(Fault::Crossing, alike),
        }
    }

    /// Of a leaving and an arriving ray. `wraps` says that they are the last and the first of their fan.
    fn angle_of_sector(&self, rays: [Ray; 2], wraps: bool, rounding: f64) -> Result<f64> {
        let [side, previous] = rays.map(|ray| &self.sides[self.origin(&ray).0]);
        let (angle, least) = (side.angle_from(previous), side.least_angle_from(previous, rounding));
        match (rays[0].bearing == rays[1].bearing, wraps) {
            (false, _) => Ok(angle.rem_euclid(TAU)),
            (true, true) => Ok(if angle < -least { angle + TAU } else { TAU }),
            _ if angle > least => Ok(angle),
            _ if side.flare_from(previous) > LEAST_FLARE * least.max(-angle) => Ok(0.0),
            _ => self.refuse_rays(Fault::FlatCusp, rays),
        }
    }

    /// A vertex stays with the edge that leaves it, when every loop has the cell on the same hand as the outer one.
    fn record_splice(&mut self, outline: &Outline, rays: [Ray; 2]) -> Result<()> {
        let end = |ray: Ray| self.sides[self.origin(&ray).0].edge_end(ray.end);
        let ends = rays.map(|ray| end(ray).filter(|&(edge, _)| !outline.edges()[edge].is_closed()));
        let [Some(leaving), Some(arriving)] = ends else { return self.refuse_rays(Fault::Jump, rays) };
        let is_counter_clockwise = self.sides[0].edge_rate() > 0.0;
        self.touching.splices.push(if is_counter_clockwise { [arriving, leaving] } else { [leaving, arriving] });
        Ok(())
    }

    /// Puts the sides in the order of the loops that `nexts` makes of them.
    fn follow(&mut self, nexts: &[usize], fans: &[Fan]) -> Result<()> {
        let (mut owners, mut order, mut loops) = (vec![None; nexts.len()], Vec::new(), Vec::new());
        for mut side in 0..nexts.len() {
            let first = order.len();
            while owners[side].is_none() {
                owners[side] = Some(first);
                order.push(side);
                side = nexts[side];
            }
            loops.extend(Some(first..order.len()).filter(|sides| !sides.is_empty()));
        }
        // Two loops at one junction bound separate parts of the plane.
        let owner = |ray: &Ray| owners[self.origin(ray).0];
        for fan in fans {
            let mut leaving = fan.iter().filter(|ray| ray.leaves());
            if let Some((&first, &other)) =
                leaving.next().and_then(|first| Some((first, leaving.find(|ray| owner(ray) != owner(first))?)))
            {
                return self.refuse_rays(Fault::FallsApart, [first, other]);
            }
        }
        self.sides = order.into_iter().map(|side| self.sides[side].clone()).collect();
        loops.iter().for_each(|sides| self.link(sides.clone()));
        self.loops = loops;
        Ok(())
    }
}
