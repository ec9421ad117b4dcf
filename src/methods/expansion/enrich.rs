//! More functions where the residual is large.

use num_complex::Complex64;

use super::{fit::Fit, plan::Plan, tuning::Enrichment};
use crate::geometry::{Anchored, Domain, plane::length};

impl Plan {
    /// `indicators` has each panel's share in a squared error that must fall by the factor `excess`.
    pub fn enrich(&mut self, domain: &Domain, fit: &Fit, indicators: &[f64], excess: f64) {
        let worst = indicators.iter().copied().fold(0.0, f64::max);
        let added = Enrichment::new(excess);
        let threshold = worst * added.marking_share();
        let (mut longest, mut last_raised) = (0.0_f64, None);
        for (panel, _) in fit.panels.iter().zip(indicators).filter(|(_, share)| **share >= threshold) {
            if domain.loops[0].contains(&panel.side) {
                longest = longest.max(panel.length);
            }
            if panel.corner.is_some() && panel.corner != last_raised {
                last_raised = panel.corner;
                let own = self.corner_series.iter_mut().filter(|series| Some(series.corner) == panel.corner);
                own.for_each(|series| series.order += added.corner_order());
            }
            // The singularities that are left are mirror images of corners, about as far out as those are from here.
            let (point, tangent) = domain.point_and_tangent(panel.side, panel.middle);
            let corners = (0..domain.sides.len())
                .filter(|&corner| Some(corner) != panel.corner && !domain.sides[corner].smooth_start);
            let nearest = corners
                .map(|corner| length(domain.between(point, Anchored::corner(corner))))
                .fold(f64::INFINITY, f64::min);
            if let Some(reach) = Enrichment::pole_distance(nearest, panel.length) {
                self.add_pole(domain, point, tangent * -Complex64::I * (reach / length(tangent)), added.pole_order());
            }
        }
        self.degree += added.degree(longest);
    }
}
