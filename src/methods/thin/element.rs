//! The spectral element of a band: its energy, condensed onto the cuts, and its solution.
//!
//! Mode (a, k) is mode a along times mode k across. The traces fix those with k < 2, and the cuts hold those with a < 2.

use super::{
    band::{Band, Metric, Span},
    band_rule::BandRule,
    certification::TAIL_MODES,
    modes::modes,
};
use crate::{
    geometry::{Param, plane::dot},
    methods::{
        Problem,
        Refusal::{self, Declined},
    },
    numerics::gauss::gauss_legendre,
    numerics::linalg::{
        Block, Cholesky, Matrix, add_inner_products, add_multiply, inner_products, solve_lower, solve_lower_transposed,
    },
};

/// The orders of the derivatives by s of the test and the trial function, in the four terms of the energy.
const ORDERS: [[usize; 2]; 4] = [[0, 0], [0, 1], [1, 0], [1, 1]];

#[derive(Default)]
pub(super) struct Element {
    pub rule: BandRule,
    /// Along and across.
    pub degrees: [usize; 2],
    /// A row for each mode along, and a column for each mode across of each function in turn.
    pub coefficients: Matrix,
    /// The energy of (a, k) and (b, l), in row (k, l) and column (a, b).
    energy: Matrix,
    /// The factor of the energy of the inner modes.
    inner: Matrix,
    /// Both have a column for each mode of the two cuts, and then the right-hand sides. `outer` has the rows of the cuts.
    coupling: Matrix,
    outer: Matrix,
    cholesky: Cholesky,
    scratch: [Matrix; 4],
}

/// Column (i, j) is the product of column i of `first` and column j of `second`.
fn products(first: &Matrix, second: &Matrix, out: &mut Matrix) {
    out.reshape(first.rows(), first.cols() * second.cols());
    for j in 0..second.cols() {
        for i in 0..first.cols() {
            let pairs = first.col(i).iter().zip(second.col(j));
            out.col_mut(i + first.cols() * j).iter_mut().zip(pairs).for_each(|(product, (a, b))| *product = a * b);
        }
    }
}

impl Element {
    /// Adds the condensed energy to the system of the cuts, whose unknowns are the inner modes of each cut in turn.
    /// `fluxes` gets ∫ ∂u/∂n times each mode of an open cut, in the same form.
    pub fn condense(
        &mut self,
        problem: &Problem<'_>,
        (span, band): (&Span, &Band),
        degrees: [usize; 2],
        [system, fluxes]: [&mut [Matrix; 2]; 2],
    ) -> Result<(), Refusal> {
        self.degrees = degrees;
        if !self.rule.rebuild(problem.domain, span, degrees, problem.degree) {
            return Err(Declined("cannot resolve a band"));
        }
        self.set_traces(problem, span, band);
        self.integrate_energy();
        self.assemble(problem);
        if !self.cholesky.factorise(self.inner.view_mut()) {
            return Err(Declined("loses a band to rounding"));
        }
        solve_lower(self.inner.view(), self.coupling.view_mut());
        let on_cuts = self.outer.rows();
        add_inner_products(&mut self.outer, -1.0, Block::leading(&self.coupling, on_cuts), &self.coupling);
        self.scatter(span, system);
        solve_lower_transposed(self.inner.view(), self.coupling.view_mut());
        self.condense_fluxes(problem, span);
        self.scatter(span, fluxes);
        Ok(())
    }

    fn scatter(&self, span: &Span, [matrix, right]: &mut [Matrix; 2]) {
        for (own, row) in self.cut_unknowns(span) {
            self.cut_unknowns(span).for_each(|(other, col)| matrix[(row, col)] += self.outer[(own, other)]);
            (0..right.cols()).for_each(|j| right[(row, j)] += self.outer[(own, self.outer.rows() + j)]);
        }
    }

    fn condense_fluxes(&mut self, problem: &Problem<'_>, span: &Span) {
        let [along, across] = self.degrees.map(|degree| degree + 1);
        let (size, [of_inner, by_slope, by_value, _]) = (across - 2, &mut self.scratch);
        self.outer.as_mut_slice().fill(0.0);
        of_inner.reset(self.coupling.rows(), 2 * size);
        let ends = [(0, Param::START, -1.0), (1, Param::END, 1.0)];
        for (a, s, sign) in ends.into_iter().filter(|end| span.ends[end.0].cut.is_some_and(|cut| cut.is_open())) {
            let (section, [values, slopes]) = (span.section(problem.domain, s), &self.rule.across);
            by_slope.reset(across, across);
            by_value.reset(across, across);
            for (point, (t, weight)) in gauss_legendre(values.rows()).iter().enumerate() {
                let Metric { jacobian, gradients: [of_s, of_t] } = span.metric(&section, t);
                let normal = of_s * (sign * weight * jacobian);
                for (k, l) in (2..across).flat_map(|k| (0..across).map(move |l| (k, l))) {
                    by_slope[(l, k)] += dot(normal, of_s) * values[(point, k)] * values[(point, l)];
                    by_value[(l, k)] += dot(normal, of_t) * values[(point, k)] * slopes[(point, l)];
                }
            }
            for ((b, [value, slope]), k) in
                modes(s).take(along).enumerate().flat_map(|mode| (2..across).map(move |k| (mode, k)))
            {
                let (row, flux) = (a * size + k - 2, |l: usize| slope * by_slope[(l, k)] + value * by_value[(l, k)]);
                for l in 2..across {
                    *(if b < 2 {
                        &mut self.outer[(row, b * size + l - 2)]
                    } else {
                        &mut of_inner[((b - 2) * size + l - 2, row)]
                    }) = flux(l);
                }
                let [of_level, of_rise] = [0, 1].map(flux);
                for j in 0..problem.traces.count() {
                    self.outer[(row, 2 * size + j)] -= of_level * self.coefficients[(b, j * across)]
                        + of_rise * self.coefficients[(b, j * across + 1)];
                }
            }
        }
        add_inner_products(&mut self.outer, -1.0, &*of_inner, &self.coupling);
    }

    /// The number of each mode of its cuts, here and in the system.
    fn cut_unknowns(&self, span: &Span) -> impl Iterator<Item = (usize, usize)> + use<> {
        let size = self.degrees[1] - 1;
        let cuts = span.ends.into_iter().enumerate().filter_map(|(a, end)| Some((a, end.cut?.number)));
        cuts.flat_map(move |(a, cut)| (0..size).map(move |k| (a * size + k, cut * size + k)))
    }

    fn set_traces(&mut self, problem: &Problem<'_>, span: &Span, band: &Band) {
        let [along, across] = self.degrees.map(|degree| degree + 1);
        self.coefficients.reset(along, across * problem.count());
        for (wall, side) in [span.walls.lower, span.walls.upper].into_iter().enumerate() {
            for (member, &j) in problem.traces.support(problem.domain.sides[side].edge).iter().enumerate() {
                for (a, &c) in band.traces[wall].coefficients.col(member).iter().enumerate() {
                    self.coefficients[(a, j * across + wall)] += c;
                }
            }
        }
        for j in 0..problem.count() {
            for a in 0..along {
                let is_tip = a < 2 && span.ends[a].cut.is_none();
                let rise = self.coefficients[(a, j * across + 1)] - self.coefficients[(a, j * across)];
                self.coefficients[(a, j * across + 1)] = if is_tip { 0.0 } else { rise };
            }
        }
    }

    /// Sums across first, and then along.
    fn integrate_energy(&mut self) {
        let (rule, [metric, pairs, partial, _]) = (&self.rule, &mut self.scratch);
        let (along, across) = (rule.along[0].rows(), rule.across[0].rows());
        self.energy.reset((self.degrees[1] + 1).pow(2), (self.degrees[0] + 1).pow(2));
        metric.reshape(along, across);
        for [test, trial] in ORDERS {
            for ((entry, weight), gradients) in metric.as_mut_slice().iter_mut().zip(&rule.weights).zip(&rule.gradients)
            {
                *entry = weight * dot(gradients[1 - test], gradients[1 - trial]);
            }
            products(&rule.across[1 - test], &rule.across[1 - trial], pairs);
            partial.reset(along, pairs.cols());
            add_multiply(partial, 1.0, &*metric, &*pairs);
            products(&rule.along[test], &rule.along[trial], pairs);
            add_inner_products(&mut self.energy, 1.0, &*partial, &*pairs);
        }
    }

    fn assemble(&mut self, problem: &Problem<'_>) {
        let ([along, across], count) = (self.degrees.map(|degree| degree + 1), problem.count());
        let size = across - 2;
        self.inner.reshape((along - 2) * size, (along - 2) * size);
        self.coupling.reset((along - 2) * size, 2 * size + count);
        self.outer.reset(2 * size, 2 * size + count);
        let [loads, partial, ..] = &mut self.scratch;
        self.rule.weigh(problem.sources, loads);
        let points = self.rule.along[0].rows();
        let lines = Block { data: loads.as_slice(), rows: points, cols: loads.as_slice().len() / points };
        inner_products(partial, &self.rule.along[0], lines);
        for a in 0..along {
            let (rows, first) = if a < 2 { (&mut self.outer, a * size) } else { (&mut self.coupling, (a - 2) * size) };
            for b in 0..along {
                let block = self.energy.col(a + along * b);
                let column = |l: usize| &block[l * across + 2..][..size];
                for l in 2..across {
                    if b < 2 {
                        rows.col_mut(b * size + l - 2)[first..][..size].copy_from_slice(column(l));
                    } else if a >= 2 {
                        self.inner.col_mut((b - 2) * size + l - 2)[first..][..size].copy_from_slice(column(l));
                    }
                }
                for j in 0..problem.traces.count() {
                    let [level, rise] = [0, 1].map(|l| self.coefficients[(b, j * across + l)]);
                    if level != 0.0 || rise != 0.0 {
                        let sums = rows.col_mut(2 * size + j)[first..].iter_mut();
                        sums.zip(column(0)).zip(column(1)).for_each(|((sum, x), y)| *sum -= level * x + rise * y);
                    }
                }
            }
            for (source, k) in (0..problem.sources.len()).flat_map(|source| (2..across).map(move |k| (source, k))) {
                let mode = self.rule.across[0].col(k);
                let terms =
                    mode.iter().enumerate().map(|(point, value)| value * partial[(a, source * mode.len() + point)]);
                rows[(first + k - 2, 2 * size + problem.traces.count() + source)] = terms.sum();
            }
        }
    }

    /// From the solution of the system of the cuts.
    pub fn expand(&mut self, span: &Span, solution: &Matrix) {
        let ([along, across], count, unknowns) =
            (self.degrees.map(|degree| degree + 1), solution.cols(), self.cut_unknowns(span));
        let (size, [on_cuts, inside, ..]) = (across - 2, &mut self.scratch);
        on_cuts.reset(2 * size, count);
        unknowns.for_each(|(own, row)| (0..count).for_each(|j| on_cuts[(own, j)] = solution[(row, j)]));
        inside.reshape(self.coupling.rows(), count);
        inside.as_mut_slice().copy_from_slice(self.coupling.columns(2 * size..2 * size + count));
        add_multiply(inside, -1.0, Block::leading(&self.coupling, 2 * size), &*on_cuts);
        for j in 0..count {
            for (a, modes) in on_cuts.col(j).chunks_exact(size).chain(inside.col(j).chunks_exact(size)).enumerate() {
                let entries = self.coefficients.columns_mut(j * across + 2..(j + 1) * across)[a..].iter_mut();
                entries.step_by(along).zip(modes).for_each(|(entry, &c)| *entry = c);
            }
        }
        self.rule.set_fields(&self.coefficients);
    }

    /// The energy norm and a bound on the values of a function's last modes, along (0) or across (1).
    pub fn tail(&self, function: usize, direction: usize) -> [f64; 2] {
        let counts @ [along, across] = self.degrees.map(|degree| degree + 1);
        let mut first = [0, 2];
        first[direction] = (counts[direction] - TAIL_MODES).max(2);
        let (mut energy, mut peak) = (0.0, 0.0);
        for (a, k) in (first[1]..across).flat_map(|k| (first[0]..along).map(move |a| (a, k))) {
            let c = self.coefficients[(a, function * across + k)];
            energy += c * c * self.energy[(k * (across + 1), a * (along + 1))];
            peak += c.abs();
        }
        [energy.sqrt(), peak]
    }

    /// The energy norm of t, which is one on a wall and zero on the other.
    pub fn norm_of_rise(&self) -> f64 {
        self.rule.weights.iter().zip(&self.rule.gradients).map(|(w, [_, of_t])| w * of_t.norm_sqr()).sum::<f64>().sqrt()
    }
}
