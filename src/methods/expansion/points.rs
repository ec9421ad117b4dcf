//! The fitted functions at given points. They are sums of known functions, so nothing is lost near the boundary.

use num_complex::Complex64;

use super::{fit::Fit, polyline::outward_bisector, system::Dense};
use crate::{
    geometry::{Anchored, Param, plane::length},
    green::{Harmonics, Nodes},
    methods::{BoundaryValues, PointValues, Problem},
    numerics::linalg::Matrix,
    runtime::{error::Result, memory},
};

/// Points are taken this many at a time, which bounds the memory.
pub(super) const BATCH: usize = 256;
/// A corner itself is evaluated this far inside, since its logarithm is infinite.
const CORNER_OFFSET: f64 = 1e-60;

/// Writes values and gradients and, if asked, Im f.
pub(super) fn evaluate(
    problem: &Problem<'_>,
    fit: &Fit,
    points: &[Anchored],
    out: &mut PointValues,
    mut conjugate: Option<&mut Matrix>,
) -> Result<()> {
    let (domain, count) = (problem.domain, problem.count());
    memory::ensure(
        size_of::<f64>() * (4 * points.len() * count + 4 * (BATCH + count) * (fit.functions.count + count)),
    )?;
    for matrix in [&mut out.value, &mut out.dx, &mut out.dy].into_iter().chain(conjugate.as_deref_mut()) {
        matrix.reshape(points.len(), count);
    }
    let (mut nodes, mut system, mut harmonics, mut scratch) =
        (Nodes::default(), Dense::default(), Harmonics::default(), Matrix::default());
    let off_corner = |point: &Anchored| {
        if point.offset.l1_norm() < CORNER_OFFSET {
            point.shifted(-CORNER_OFFSET * outward_bisector(domain, point.corner))
        } else {
            *point
        }
    };
    for (batch, points) in points.chunks(BATCH).enumerate() {
        nodes.set_points(domain, points.iter().map(off_corner));
        fit.functions.sample(domain, fit.functions.all(), &nodes, &mut system.samples);
        scratch.copy_from(&fit.coefficients);
        system.combine(&fit.functions, &nodes, &mut scratch, &mut harmonics);
        for function in 0..count {
            let particular =
                fit.forms.particular(function).map(|p| (p, p.derivative(Complex64::ONE), p.derivative(Complex64::I)));
            for (node, &point) in points.iter().enumerate() {
                let mut value = harmonics.f[0][(node, function)];
                let mut gradient =
                    Complex64::new(harmonics.df[0][(node, function)], -harmonics.df[1][(node, function)]);
                for (hole, &centre) in domain.hole_points.iter().enumerate() {
                    let (offset, coefficient) = (domain.between(centre, point), harmonics.logarithms[(hole, function)]);
                    value += coefficient * length(offset).ln();
                    gradient += offset * (coefficient / offset.norm_sqr());
                }
                if let Some((p, p_x, p_y)) = &particular {
                    value += p.eval(nodes.z(node));
                    gradient += Complex64::new(p_x.eval(nodes.z(node)), p_y.eval(nodes.z(node)));
                }
                let entry = (batch * BATCH + node, function);
                (out.value[entry], out.dx[entry], out.dy[entry]) = (value, gradient.re, gradient.im);
                if let Some(conjugate) = &mut conjugate {
                    conjugate[entry] = harmonics.f[1][(node, function)];
                }
            }
        }
    }
    Ok(())
}

pub(super) fn on_boundary(
    problem: &Problem<'_>,
    fit: &Fit,
    points: &[(usize, Param)],
    out: &mut BoundaryValues,
) -> Result<()> {
    let (anchored, tangents): (Vec<_>, Vec<_>) =
        points.iter().map(|&(side, at)| problem.domain.point_and_tangent(side, at)).unzip();
    let mut values = PointValues::default();
    evaluate(problem, fit, &anchored, &mut values, Some(&mut out.conjugate))?;
    out.normal_derivative.reshape(points.len(), problem.count());
    out.logarithms.copy_from(&fit.harmonics.logarithms);
    let lengths = || (0..fit.nodes.count()).map(|node| length(fit.nodes.dz(node)));
    let perimeter: f64 = lengths().sum();
    for function in 0..problem.count() {
        for (point, tangent) in tangents.iter().enumerate() {
            let entry = (point, function);
            out.normal_derivative[entry] =
                (values.dx[entry] * tangent.im - values.dy[entry] * tangent.re) / length(*tangent);
        }
        if function < problem.traces.count() {
            let mean =
                lengths().zip(fit.harmonics.f[1].col(function)).map(|(length, value)| length * value).sum::<f64>()
                    / perimeter;
            out.conjugate.col_mut(function).iter_mut().for_each(|value| *value -= mean);
        } else {
            out.conjugate.col_mut(function).fill(0.0);
            out.logarithms.col_mut(function).fill(0.0);
        }
    }
    Ok(())
}
