//! The loops of a cell as scatterers, and the cheapest link between each two.

use std::ops::Range;

use num_complex::Complex64;

use super::{
    scatterer::{Disc, Link, Patch, Scatterer},
    series::{Circle, Loop, translate},
    translations::Translations,
    tuning::{DROPPED_DIGITS, MAX_ENTRIES, PATCH_NODES, SLOWEST_RATIO, coarse_order},
};
use crate::{
    geometry::{Anchored, Domain, plane::length},
    green::Nodes,
    methods::{
        Problem,
        expansion::{
            functions::{Family, Functions},
            plan::Pole,
            tuning::MAX_SAMPLES,
        },
    },
    numerics::linalg::Matrix,
};

#[derive(Default)]
pub(super) struct Layout {
    /// Spare ones at the end keep their memory.
    pub scatterers: Vec<Scatterer>,
    pub patches: Vec<Patch>,
    pub count: usize,
    /// The number of coarse unknowns.
    pub coarse: usize,
    /// Of the series.
    pub digits: f64,
    /// The outer loop's first functions are the polynomials in the space. Their series are whole, whatever the digits.
    pub exact_terms: usize,
    /// From the outer loop, and from the holes.
    pub translations: [Translations; 2],
    circle: Circle,
    link: Matrix,
}

/// The distance from a point to each node.
fn distances<'a>(domain: &'a Domain, nodes: &'a Nodes, point: Anchored) -> impl Iterator<Item = f64> + 'a {
    nodes.offsets_from(domain, point).map(length)
}

fn copy_run(from: &Nodes, rows: &Range<usize>, to: &mut Nodes) {
    to.clear();
    to.params.extend_from_slice(&from.params[rows.clone()]);
    let arrays = [&from.x, &from.y, &from.dx, &from.dy, &from.offset_x, &from.offset_y];
    for (to, from) in
        [&mut to.x, &mut to.y, &mut to.dx, &mut to.dy, &mut to.offset_x, &mut to.offset_y].into_iter().zip(arrays)
    {
        to.extend_from_slice(&from[rows.clone()]);
    }
    let place = |node: usize| node.clamp(rows.start, rows.end) - rows.start;
    let runs = from.anchors.iter().map(|(run, corner)| (place(run.start)..place(run.end), *corner));
    to.anchors.extend(runs.filter(|(run, _)| !run.is_empty()));
    to.finish();
}

fn disc_about(domain: &Domain, nodes: &Nodes, centre: Anchored) -> Disc {
    (centre, distances(domain, nodes, centre).fold(0.0, f64::max))
}

fn middle(nodes: &Nodes) -> Anchored {
    let node = nodes.count() / 2;
    let corner = nodes.anchors[nodes.anchors.partition_point(|(run, _)| run.end <= node)].1;
    Anchored { corner, offset: Complex64::new(nodes.offset_x[node], nodes.offset_y[node]) }
}

/// With which a series about a disc converges as far as another disc, or else as far as some nodes.
fn ratio(domain: &Domain, disc: Option<Disc>, other: Option<Disc>, nodes: &Nodes) -> f64 {
    let Some((centre, radius)) = disc else { return 1.0 };
    let distance = match other {
        Some((other_centre, other_radius)) => length(domain.between(centre, other_centre)) - other_radius,
        None => distances(domain, nodes, centre).fold(f64::INFINITY, f64::min),
    };
    radius / distance.max(radius)
}

impl Layout {
    pub fn loops(&self) -> &[Scatterer] {
        &self.scatterers[..self.count]
    }

    /// Chooses the links. Returns the numbers that they and the loops will hold, unless those are too many.
    pub fn rebuild(
        &mut self,
        problem: &Problem<'_>,
        functions: &Functions,
        nodes: &Nodes,
        digits: f64,
    ) -> Option<usize> {
        let domain = problem.domain;
        self.exact_terms = problem.degree + 1;
        (self.count, self.digits, self.coarse) = (domain.loops.len(), digits, 0);
        self.scatterers.resize_with(self.scatterers.len().max(self.count), Scatterer::default);
        let (mut entries, mut patches) = (0, 0);
        for (index, (own, sides)) in self.scatterers.iter_mut().zip(&domain.loops).enumerate() {
            (own.rows, own.columns) = (nodes.of_sides(sides), functions.columns(index));
            if own.rows.len() * own.columns.len() > 2 * MAX_SAMPLES {
                return None;
            }
            entries += 8 * own.rows.len() * own.columns.len();
            copy_run(nodes, &own.rows, &mut own.nodes);
            own.disc = index.checked_sub(1).map(|hole| disc_about(domain, &own.nodes, domain.hole_points[hole]));
            own.patches = patches..patches + if index == 0 { own.rows.len().div_ceil(PATCH_NODES) } else { 1 };
            patches = own.patches.end;
        }
        self.patches.resize_with(self.patches.len().max(patches), Patch::default);
        for index in 0..self.count {
            entries += self.link(domain, index);
        }
        entries += 2 * self.coarse.pow(2);
        (entries <= MAX_ENTRIES).then_some(entries)
    }

    /// Lays out the patches of a loop and its coarse unknowns. Returns the numbers that its links will hold.
    fn link(&mut self, domain: &Domain, index: usize) -> usize {
        let (own, mut entries, mut slowest) = (&self.scatterers[index], 0, 0.0_f64);
        let terms = |ratio: f64, most: usize| {
            (ratio < SLOWEST_RATIO)
                .then(|| (-self.digits / ratio.log10()) as usize + 1)
                .filter(|terms| 2 * terms < most)
        };
        for (k, patch) in self.patches[own.patches.clone()].iter_mut().enumerate() {
            let [start, end] = [k, k + 1].map(|k| k * own.rows.len() / own.patches.len());
            patch.rows = start..end;
            copy_run(&own.nodes, &patch.rows, &mut patch.nodes);
            patch.disc = own.disc.or_else(|| Some(disc_about(domain, &patch.nodes, middle(&patch.nodes))));
            patch.links.resize_with(patch.links.len().max(self.count), Link::default);
            for source in (0..self.count).filter(|&source| source != index) {
                let (from, link) = (&self.scatterers[source], &mut patch.links[source]);
                let incoming = ratio(domain, patch.disc, from.disc, &from.nodes);
                let least = if source == 0 { self.exact_terms } else { 0 };
                link.taylor = terms(incoming, end - start).map(|terms| terms.max(least));
                // Between two series most entries are dropped, so a longer one still pays.
                let most = from.columns.len() * if link.taylor.is_some() { 2 } else { 1 };
                link.laurent = terms(ratio(domain, from.disc, link.taylor.and(patch.disc), &patch.nodes), most);
                entries +=
                    2 * link.taylor.unwrap_or(end - start) * link.laurent.map_or(from.columns.len(), |terms| 2 * terms);
                slowest = slowest.max(incoming);
            }
        }
        let first = self.coarse;
        self.coarse += if index == 0 { 0 } else { 2 * (coarse_order(slowest) + 1) };
        let links = self.patches[own.patches.start].links[..self.count].iter().enumerate();
        let mut others = links.filter(|&(source, _)| source != index);
        let most = others.try_fold(0, |most, (_, link)| Some(link.taylor?.max(most)));
        let own = &mut self.scatterers[index];
        (own.coarse, own.apart_terms) = (first..self.coarse, most.filter(|_| index > 0));
        entries
    }

    pub fn sample(&mut self, domain: &Domain, functions: &Functions) {
        let (patches, mut used) = (self.scatterers[self.count - 1].patches.end, 0);
        for (index, own) in self.scatterers[..self.count].iter_mut().enumerate() {
            functions.sample(domain, functions.of_loop(index), &own.nodes, &mut own.own.samples);
            own.to_laurent.reshape(0, own.columns.len());
            let others = (0..patches).filter(|patch| !own.patches.contains(patch));
            let mut links = others.map(|patch| &self.patches[patch].links[index]);
            if let Some((disc, terms)) = own.disc.zip(links.clone().filter_map(|link| link.laurent).max()) {
                self.circle.laurent((domain, functions, index), disc, terms, self.digits, &mut own.to_laurent);
            }
            own.sends_functions = links.clone().any(|link| link.laurent.is_none());
            let has_functions = links.any(|link| link.taylor.is_some() && link.laurent.is_none());
            own.terms = [own.to_laurent.rows(), if has_functions { own.columns.len() } else { 0 }].map(|columns| {
                used += columns / 2;
                used - columns / 2..used
            });
        }
        self.translations.iter_mut().for_each(|translations| translations.clear(self.digits));
        for index in 0..self.count {
            self.scatterers[index]
                .patches
                .clone()
                .for_each(|patch| self.sample_patch((domain, functions, index), patch));
        }
    }

    fn sample_patch(&mut self, (domain, functions, index): Loop<'_>, patch: usize) {
        let Patch { nodes, disc, links, taylor, pair, .. } = &mut self.patches[patch];
        let Some(disc @ (at, clearance)) = *disc else { return };
        let sources = (0..self.count).filter(|&source| source != index);
        let least = self.scatterers[index].coarse.len() / 2;
        let pairs =
            sources.clone().filter_map(|source| links[source].taylor).fold(least.max(1), usize::max).div_ceil(2);
        functions.sample(domain, &[Family::Monomials(Pole { at, clearance, order: 2 * pairs - 1 })], nodes, taylor);
        for source in sources {
            let (from, link) = (&self.scatterers[source], &mut links[source]);
            let translations = &mut self.translations[source.min(1)];
            match (link.taylor, link.laurent.zip(from.disc)) {
                (Some(rows), Some((cols, (centre, radius)))) => {
                    self.link.reshape(2 * rows, 2 * cols);
                    translate(domain.between(centre, at), [clearance, radius], &mut self.link);
                    let digits = |_, own: f64| own - DROPPED_DIGITS[0];
                    translations.add(&self.link, from.terms[0].start, digits);
                }
                (Some(rows), None) => {
                    self.circle.taylor((domain, functions, source), disc, rows, &mut self.link);
                    let exact = if source == 0 { self.exact_terms } else { 0 };
                    let digits = |[row, col]: [usize; 2], own: f64| match row <= col && col < exact {
                        true => 0.0,
                        false => (self.digits * row as f64 / rows as f64).max(own - DROPPED_DIGITS[1]),
                    };
                    translations.add(&self.link, from.terms[1].start, digits);
                }
                (None, laurent) => {
                    let series = laurent.map(|(terms, (at, clearance))| {
                        [Family::Logarithm(at), Family::Pole(Pole { at, clearance, order: terms - 1 })]
                    });
                    let families = series.as_ref().map_or(functions.of_loop(source), |series| series);
                    functions.sample(domain, families, nodes, &mut self.circle.samples);
                    link.samples[0].copy_from(&self.circle.samples.values);
                    link.samples[1].copy_from(&self.circle.samples.steps);
                }
            }
        }
        *pair = self.translations[0].pairs();
        self.translations.iter_mut().for_each(|translations| translations.finish_patch(pairs));
    }
}
