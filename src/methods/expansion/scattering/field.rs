//! Sums of the loops' functions at the nodes of one loop.

use super::{
    layout::Layout,
    scatterer::{Patch, Source},
};
use crate::{
    methods::expansion::system::conjugate_coefficients,
    numerics::linalg::{Matrix, ViewMut, add_product},
};

/// Re f, Im f, Re df and Im df at a loop's nodes.
pub(super) type Views<'a> = [Option<ViewMut<'a>>; 4];

#[derive(Default)]
pub(super) struct Field {
    /// One for each loop.
    pub sources: Vec<Source>,
    taylor: Matrix,
    conjugates: Matrix,
}

impl Field {
    /// Finds the Laurent series of a loop's new coefficients, which belong to the sums from `first` on.
    pub fn update(&mut self, layout: &Layout, index: usize, first: usize) {
        self.sources[index].first = first;
        let (Source { coefficients, laurent, .. }, series) =
            (&mut self.sources[index], &layout.scatterers[index].to_laurent);
        laurent.reset(series.rows(), coefficients.cols());
        add_product(laurent.view_mut(), 1.0, series.view(), coefficients.view());
    }

    /// Adds `factor` times the field of a loop at its own nodes.
    pub fn add_own(&mut self, layout: &Layout, index: usize, factor: f64, out: &mut Views<'_>) {
        let (samples, amounts) = (&layout.scatterers[index].own.samples, &self.sources[index].coefficients);
        add_sums([&samples.values, &samples.steps], (amounts, amounts.rows(), 0), factor, &mut self.conjugates, out);
    }

    /// The same for the others among the first `sources` loops. Their series are cut to a `share` of their digits.
    pub fn add_incoming(
        &mut self,
        layout: &Layout,
        (target, sources): (usize, usize),
        factor: f64,
        share: f64,
        out: &mut Views<'_>,
    ) {
        for patch in &layout.patches[layout.scatterers[target].patches.clone()] {
            let mut out = out.each_mut().map(|part| Some(part.as_mut()?.as_mut().get_mut(patch.rows.clone(), ..)));
            self.add_on_patch(patch, (target, sources), factor, share, &mut out);
        }
    }

    fn add_on_patch(
        &mut self,
        own: &Patch,
        (target, sources): (usize, usize),
        factor: f64,
        share: f64,
        out: &mut Views<'_>,
    ) {
        let cut = |terms: usize| 2 * terms.min((share * terms as f64) as usize + 1);
        let others = || (0..sources).filter(|&source| source != target);
        let longest = others().filter_map(|source| own.links[source].taylor.map(cut)).max().unwrap_or(0);
        self.taylor.reset(longest, out.iter().flatten().map(|part| part.ncols()).max().unwrap_or(0));
        for (source, link) in others().map(|index| (&self.sources[index], &own.links[index])) {
            let (amounts, used) = match link.laurent {
                Some(terms) => (&source.laurent, cut(terms)),
                None => (&source.coefficients, source.coefficients.rows()),
            };
            if let Some(rows) = link.taylor.map(cut) {
                let sums = self.taylor.view_mut().get_mut(..rows, source.first..source.first + amounts.cols());
                add_product(sums, 1.0, link.samples[0].view().get(..rows, ..used), amounts.view().get(..used, ..));
            } else {
                add_sums(link.samples.each_ref(), (amounts, used, source.first), factor, &mut self.conjugates, out);
            }
        }
        if longest > 0 {
            let samples = [&own.taylor.values, &own.taylor.steps];
            add_sums(samples, (&self.taylor, longest, 0), factor, &mut self.conjugates, out);
        }
    }
}

/// Of the first `used` samples, to the columns from `first` on.
fn add_sums(
    samples: [&Matrix; 2],
    (amounts, used, first): (&Matrix, usize, usize),
    factor: f64,
    conjugates: &mut Matrix,
    out: &mut Views<'_>,
) {
    if out[1].is_some() || out[3].is_some() {
        conjugate_coefficients(amounts.into(), used, conjugates);
    }
    for (part, out) in out.iter_mut().enumerate() {
        let Some(out) = out else { continue };
        let (samples, amounts) =
            (samples[part / 2].view().get(..out.nrows(), ..used), [amounts, &*conjugates][part % 2]);
        add_product(
            out.as_mut().get_mut(.., first..first + amounts.cols()),
            factor,
            samples,
            amounts.view().get(..used, ..),
        );
    }
}
