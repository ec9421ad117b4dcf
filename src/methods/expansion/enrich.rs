//! More functions where the residual is large.

use num_complex::Complex64;

use super::{fit::Fit, plan::Plan};
use crate::geometry::{Anchored, Domain, plane::length};

impl Plan {
    /// `blame` is each node's share in a squared error that must fall by the factor `excess`.
    pub fn enrich(&mut self, domain: &Domain, fit: &Fit, blame: &[f64], excess: f64) {
        let share = |nodes: &std::ops::Range<usize>| blame[nodes.clone()].iter().sum::<f64>();
        let worst = fit.panels.iter().map(|panel| share(&panel.nodes)).fold(0.0, f64::max);
        let digits = excess.log10().clamp(1.0, 2.1);
        let threshold = worst * 10_f64.powf(-0.42 * digits - 0.26);
        let (mut longest, mut last_raised) = (0.0_f64, None);
        for panel in fit.panels.iter().filter(|panel| share(&panel.nodes) >= threshold) {
            longest = longest.max(panel.length);
            if panel.corner.is_some() && panel.corner != last_raised {
                last_raised = panel.corner;
                let fans = self.fans.iter_mut().filter(|fan| Some(fan.corner) == panel.corner);
                fans.for_each(|fan| fan.order += 0.27 * digits + 0.41);
            }
            // The singularities that are left are mirror images of corners, about as far out as those are from here.
            let (point, tangent) = domain.point_and_tangent(panel.side, panel.middle);
            let corners = (0..domain.sides.len())
                .filter(|&corner| Some(corner) != panel.corner && !domain.sides[corner].smooth_start);
            let nearest = corners
                .map(|corner| length(domain.between(point, Anchored::corner(corner))))
                .fold(f64::INFINITY, f64::min);
            let reach = nearest.min(2.7 * panel.length);
            if reach < 0.8 {
                let order = (0.24 * digits).ceil() as usize;
                self.add_pole(domain, point, tangent * -Complex64::I * (reach / length(tangent)), order);
            }
        }
        self.degree += (1.6 * digits * longest.sqrt().min(1.0)).round() as usize;
    }
}
