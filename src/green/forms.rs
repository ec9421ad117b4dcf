//! Weighted forms of harmonic functions, by ∫ ∂̄G = (1/2i) ∮ G dz.
//!
//! A value or a derivative of Re f is Re(d A), where A is f or f′. As Re X Re Y = Re(XY + XȲ)/2, all the terms with one
//! kind of A add up to
//!
//! Re ∫ A (S₀ g + S₁ g′ + C₀ ḡ + C₁ ḡ′) = Re (1/2i) ∮ A Y dz,    Y = S̃₀ g + S̃₁ g′ + C₁ ḡ + Σ_b R_b(z) conj(∫ zᵇ g dz).
//!
//! S and C are polynomials in z and z̄, and ∂̄S̃ = S. R_b multiplies z̄ᵇ in C₀ − ∂̄C₁: g′ is unbounded at re-entrant
//! corners, so it is integrated by parts.

use num_complex::Complex64;

use super::{
    Boundary, ComplexSums, Contour, Harmonics, Nodes, Term, TraceRule,
    complex_poly::ComplexPoly,
    form_group::{Group, multiply_by_dz, sample_conjugate_factors, sample_plain_factors, set_partner},
    gradient_products::GradientProducts,
    logarithms::Logarithms,
    primitives::Primitives,
    weight_size::WeightSize,
};
use crate::numerics::{
    linalg::{Matrix, add_inner_products},
    simd::{ComplexArray, ComplexLanes, Lanes, kernel},
};

/// So many test functions share one bound on their sizes. More would be faster, and overstate the sum by their number.
const ENVELOPE_WIDTH: usize = 24;

#[derive(Default)]
pub(crate) struct Forms {
    /// Spare ones at the end keep their memory.
    groups: Vec<Group>,
    count: usize,
    /// f′ dz with the gradients of the logarithms, if there are any.
    gradients: [Matrix; 2],
    has_logarithms: bool,
    /// Whether the last sums were those of `products`.
    has_products: bool,
    products: GradientProducts,
    scratch: Matrix,
    primitives: Primitives,
    logarithms: Logarithms,
    weight: ComplexPoly,
    weight_size: WeightSize,
    /// 1/dz, and zero where there is no weight.
    inverses: [Vec<f64>; 2],
    heights: Vec<f64>,
    envelopes: Matrix,
    /// The largest ratio of the size of a weight's terms to the weight, which scales the rounding.
    pub cancellation: f64,
}

impl Forms {
    /// One matrix for each sum of terms, taken of the harmonic functions.
    pub fn of_harmonics(
        &mut self,
        boundary: &Boundary<'_>,
        rule: Option<&dyn TraceRule>,
        forms: &[&[Term]],
        out: &mut [Matrix],
    ) {
        self.gather(boundary, forms);
        self.sum(boundary, rule, out);
    }

    /// The number of running integrals of each function.
    pub fn powers(&self) -> usize {
        self.groups[..self.count].iter().map(|group| group.by_parts.rows()).max().unwrap_or(0)
    }

    /// The sums of the forms that were gathered. On a part of the boundary, the running integrals start at zero.
    pub fn sum(&mut self, boundary: &Boundary<'_>, rule: Option<&dyn TraceRule>, out: &mut [Matrix]) {
        let (Boundary { nodes, harmonics, holes, .. }, powers) = (*boundary, self.powers());
        self.has_logarithms = holes.count() > 0;
        if self.has_logarithms {
            self.logarithms.set_gradients(boundary, &mut self.gradients);
        }
        let gradients = if self.has_logarithms { &self.gradients } else { &harmonics.df };
        invert_steps(nodes, &mut self.inverses);
        let groups = &mut self.groups[..self.count];
        let is_product = |group: &Group| group.order == 1 && group.plain[0].rows() == 0 && group.plain[1].rows() == 1;
        let products_rule = rule.filter(|_| holes.count() == 0 && groups.iter().all(is_product));
        self.has_products = products_rule.is_some();
        if let Some(rule) = products_rule {
            self.products.rebuild(boundary, rule, &self.inverses);
            out.iter_mut().for_each(|matrix| matrix.reset(boundary.count(), boundary.count()));
            for Group { form, plain, conjugate, .. } in groups {
                self.products.combine([&plain[1], &conjugate[1]].map(ComplexPoly::at_origin), &mut out[*form]);
            }
            return;
        }
        for group in groups.iter_mut() {
            group.partners.iter_mut().for_each(|part| part.reshape(nodes.rows(), boundary.count()));
            sample_conjugate_factors(group, nodes);
        }
        for j in 0..boundary.count() {
            if j == 0 || boundary.origin(j) != boundary.origin(j - 1) {
                let level = boundary.heights(boundary.origin(j), &mut self.heights);
                for group in groups.iter_mut() {
                    sample_plain_factors(group, nodes, &self.inverses, &self.heights, level);
                    if group.order == 1 {
                        boundary.lump(group.factors.each_mut().map(|part| part.col_mut(1)));
                    }
                }
            }
            let [g, dg, whole_dg] =
                [&harmonics.f, &harmonics.df, gradients].map(|parts| parts.each_ref().map(|part| part.col(j)));
            self.primitives.rebuild(boundary, [g, dg], powers);
            groups.iter_mut().for_each(|group| set_partner(group, j, nodes, [g, whole_dg], &self.primitives.parts));
        }
        if self.has_logarithms {
            groups.iter_mut().for_each(|group| self.logarithms.add_trial_terms(boundary, &mut self.primitives, group));
        }
        out.iter_mut().for_each(|matrix| matrix.reset(boundary.count(), boundary.count()));
        for Group { form, order, plain, partners, .. } in &mut self.groups[..self.count] {
            // Either factor may carry dz. The sums are taken transposed, as the rule takes them.
            let (tests, out) = (if *order == 0 { &harmonics.f } else { gradients }, &mut out[*form]);
            if *order == 0 {
                multiply_by_dz(nodes, partners);
            }
            match rule {
                Some(rule) => rule.add_sums(*order, 0.5, &partners[1], &mut self.scratch, out),
                None => add_inner_products(out, 0.5, &partners[1], &tests[0]),
            }
            add_inner_products(out, 0.5, &partners[0], &tests[1]);
            if *order == 0 && self.has_logarithms {
                self.logarithms.add_test_terms(boundary, plain, gradients, out);
            }
        }
        out.iter_mut().for_each(Matrix::transpose);
    }

    /// What a unit in the real and in the imaginary part of each running integral adds to a form of the last sums, in
    /// pairs of rows, for each test function. That is Im(Σ A R_b dz conj(unit))/2.
    pub fn of_constants(&self, boundary: &Boundary<'_>, form: usize, sums: &mut ComplexSums, out: &mut Matrix) {
        out.reset(2 * self.powers(), boundary.count());
        for Group { order, by_parts, factors, .. } in
            self.groups[..self.count].iter().filter(|group| group.form == form)
        {
            let weight = |node: usize, b: usize| {
                let [re, im] =
                    factors.each_ref().map(|part| if b < by_parts.rows() { part[(node, 3 + b)] } else { 0.0 });
                0.5 * Complex64::new(im, -re) * if *order == 0 { boundary.nodes.dz(node) } else { Complex64::ONE }
            };
            sums.add(weight, [&boundary.harmonics.f, &boundary.harmonics.df][*order], out);
        }
    }

    /// Takes one form for each sum of terms.
    pub fn gather(&mut self, contour: &impl Contour, forms: &[&[Term]]) {
        self.weight_size.reset();
        (self.count, self.cancellation) = (0, 1.0);
        for (form, terms) in forms.iter().enumerate() {
            for order in (0..2).filter(|&order| terms.iter().any(|term| term.test.order() == order)) {
                self.count += 1;
                self.groups.resize_with(self.groups.len().max(self.count), Group::default);
                let group = &mut self.groups[self.count - 1];
                (group.form, group.order, group.peaks) = (form, order, [0.0; 2]);
                group
                    .plain
                    .iter_mut()
                    .chain(&mut group.conjugate)
                    .chain([&mut group.by_parts])
                    .for_each(ComplexPoly::clear);
                for Term { test, trial, weight } in terms.iter().filter(|term| term.test.order() == order) {
                    self.weight.set(weight);
                    let (test, kind, trial) = (0.5 * test.factor(), trial.order(), trial.factor());
                    group.plain[kind].add_scaled(test * trial, &self.weight);
                    group.conjugate[kind].add_scaled(test * trial.conj(), &self.weight);
                    let peak = self.weight_size.of(contour, weight, self.weight.size());
                    group.peaks[kind] += 2.0 * (test * trial).norm() * peak;
                    self.cancellation = self.cancellation.max(self.weight.size() / peak);
                }
                group.by_parts.add_scaled(Complex64::ONE, &group.conjugate[0]);
                group.by_parts.subtract_derivative(&group.conjugate[1]);
            }
        }
    }

    /// By the orders of derivative of the test and of the trial function, Σ max|weight| in a form.
    pub fn peaks(&self, form: usize) -> [[f64; 2]; 2] {
        let mut peaks = [[0.0; 2]; 2];
        self.groups[..self.count]
            .iter()
            .filter(|group| group.form == form)
            .for_each(|group| peaks[group.order] = group.peaks);
        peaks
    }

    /// A bound on the sum of the sizes of the terms of any entry, in the measure of the forms' tolerance. `norms` are
    /// those of the leading functions: of the value, and of the gradient.
    pub fn amplification(&mut self, harmonics: &Harmonics, norms: &[[f64; 2]]) -> f64 {
        let mut worst = 0.0_f64;
        let gradients = if self.has_logarithms { &self.gradients } else { &harmonics.df };
        for (order, tests) in [&harmonics.f, gradients].into_iter().enumerate() {
            let groups = self.groups[..self.count].iter().filter(|group| group.order == order);
            if groups.clone().next().is_none() {
                continue;
            }
            self.envelopes.reset(tests[0].rows(), norms.len().div_ceil(ENVELOPE_WIDTH));
            for (k, norms) in norms.chunks(ENVELOPE_WIDTH).enumerate() {
                set_envelope(tests, k * ENVELOPE_WIDTH, norms, order, self.envelopes.col_mut(k));
            }
            for (j, norms) in norms.iter().enumerate() {
                let size = |parts: &[Matrix; 2]| {
                    let size =
                        |k: usize| weighted_size(self.envelopes.col(k), parts.each_ref().map(|part| part.col(j)));
                    (0..self.envelopes.cols()).map(size).fold(0.0, f64::max)
                };
                let of_group = |Group { peaks, partners, .. }: &Group| {
                    size(partners) / (peaks[0] * norms[0] + peaks[1] * norms[1])
                };
                worst = match self.has_products {
                    true => worst.max((size(&self.products.partners) + 0.5 * size(&harmonics.f)) / norms[1]),
                    false => groups.clone().map(of_group).fold(worst, f64::max),
                };
            }
        }
        0.5 * worst
    }
}

kernel! {
    fn invert_steps<S>(simd, nodes: &Nodes, out: &mut [Vec<f64>; 2]) {
        out.iter_mut().for_each(|part| part.resize(nodes.rows(), 0.0));
        let [re, im] = out;
        for at in Lanes::<S>::steps(nodes.rows()) {
            nodes.dz_at(simd, at).inverse_or_zero().store(re, im, at);
        }
    }
}

kernel! {
    /// At each node, the largest size of the columns from `first` on, each over its norm.
    fn set_envelope<S>(simd, parts: &[Matrix; 2], first: usize, norms: &[[f64; 2]], order: usize, out: &mut [f64]) {
        for (j, norms) in (first..).zip(norms) {
            let (re, im, inverse) = (parts[0].col(j), parts[1].col(j), norms[order].recip());
            for at in Lanes::<S>::steps(out.len()) {
                Lanes::load(simd, out, at).max(ComplexLanes::load(simd, re, im, at).l1_norm() * inverse).store(out, at);
            }
        }
    }
}

kernel! {
    fn weighted_size<S>(simd, weights: &[f64], parts: [&[f64]; 2]) -> f64 {
        let (weights, mut sum) = (S::as_simd_f64s(weights).0, Lanes::splat(simd, 0.0));
        let values = ComplexArray::new(simd, parts, weights.len());
        for (k, &raw) in weights.iter().enumerate() {
            sum = sum + values.at(k).l1_norm() * Lanes { simd, raw };
        }
        sum.sum()
    }
}
