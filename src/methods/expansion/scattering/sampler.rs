//! From the coefficients of a fit to the functions on each loop, and to their anti-Laplacians.

use num_complex::Complex64;

use super::{field::views, iteration::Scattering, part::Part};
use crate::{
    geometry::Domain,
    green::{Harmonics, LoopField, LoopPotentials, Series, Sums, residue},
    methods::expansion::{
        fit::Fit,
        quadrature::Panels,
        system::{swap_logarithms, take_logarithms, zeros},
    },
    numerics::linalg::Matrix,
};

#[derive(Default)]
pub(super) struct Sampler {
    pub potentials: LoopPotentials,
    /// The amounts of the holes' logarithms, while they are out of the coefficients.
    logarithms: Matrix,
    residues: Vec<Complex64>,
    /// Of one loop: its rule, and the functions on it.
    panels: Panels,
    columns: Harmonics,
    harmonic: Sums<2>,
}

impl Sampler {
    /// Sends the field of each loop to the others. The coefficients lack the logarithms until [`finish`](Self::finish).
    pub fn start(&mut self, domain: &Domain, fit: &mut Fit, scattering: &mut Scattering) {
        take_logarithms(&fit.functions, &mut fit.coefficients, &mut self.logarithms);
        scattering.field.send_all(&scattering.layout, &fit.coefficients, scattering.layout.digits);
        self.potentials.start(domain, &fit.forms.origins, scattering.layout.digits);
        for (hole, own) in scattering.layout.loops()[1..].iter().enumerate() {
            let (samples, rows) = (&own.own.samples.values, 0..own.nodes.count());
            let of_function =
                |j: usize| residue(&own.nodes, rows.clone(), [samples.col(2 * j), samples.col(2 * j + 1)]);
            self.residues.clear();
            self.residues.extend((0..samples.cols() / 2).map(of_function));
            for function in 0..fit.coefficients.cols() {
                let pairs = fit.coefficients.col(function)[own.columns.clone()].chunks_exact(2).zip(&self.residues);
                let residue = pairs.map(|(pair, residue)| Complex64::new(pair[0], -pair[1]) * residue).sum();
                self.potentials.set_hole(hole, function, self.logarithms[(hole, function)], residue);
            }
        }
    }

    /// Gives a loop's part its harmonic functions, and writes their anti-Laplacians but for the constants.
    pub fn sample(
        &mut self,
        (domain, fit): (&Domain, &Fit),
        scattering: &mut Scattering,
        (index, part): (usize, &mut Part),
        potential: &mut Sums<2>,
    ) {
        let (rows, columns) = (scattering.layout.scatterers[index].nodes.rows(), &mut self.columns);
        if part.is_factored {
            let basis = &part.coefficients.columns[0];
            let mut out = views(zeros(rows, basis.cols(), columns));
            scattering.field.add_own(&scattering.layout, index, 1.0, basis, &mut out);
        } else {
            let out = views(zeros(rows, fit.coefficients.cols(), columns));
            scattering.field.add_all(&scattering.layout, index, 1.0, &fit.coefficients, out);
        }
        let scatterer = &scattering.layout.scatterers[index];
        columns.f.iter_mut().for_each(|values| scatterer.nodes.pad_columns(values));
        self.panels.copy_loop(&fit.panels, index);
        let series = part.coefficients.part(0).amounts.zip(scatterer.disc).filter(|_| part.is_factored);
        let taylor = scattering.field.series(scatterer.patches.start);
        let series = series.map(|(amounts, (_, radius))| Series { amounts, taylor, radius });
        let field = LoopField { index, nodes: &scatterer.nodes, running: &self.panels, columns, series };
        self.potentials.sample(domain, field, [&mut self.harmonic, potential]);
        part.harmonic.copy_from(&self.harmonic, 0);
    }

    pub fn finish(&mut self, fit: &mut Fit) {
        swap_logarithms(&fit.functions, &mut fit.coefficients, &mut self.logarithms);
    }
}
