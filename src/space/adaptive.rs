//! Gauss rules on [0, 1] that are bisected until they resolve a curve.

use num_complex::Complex64;

use crate::numerics::gauss::gauss_legendre;

/// Integrands, times the weight of their node, that are as hard as any for which the rule is meant.
pub(super) type Probes = [Complex64; 4];

struct Panel<T> {
    span: [f64; 2],
    nodes: Vec<T>,
    sums: Probes,
}

/// The nodes that `sample(t, weight)` makes, on panels whose parent already had its probes right to `threshold`.
pub(super) fn adaptive_gauss<T>(points: usize, threshold: f64, sample: impl Fn(f64, f64) -> (T, Probes)) -> Vec<T> {
    let panel = |start: f64, end: f64| {
        let mut panel = Panel { span: [start, end], nodes: Vec::with_capacity(points), sums: Probes::default() };
        for (t, weight) in gauss_legendre(points).iter() {
            let (node, probes) = sample(start + t * (end - start), weight * (end - start));
            panel.nodes.push(node);
            panel.sums.iter_mut().zip(probes).for_each(|(sum, probe)| *sum += probe);
        }
        panel
    };
    let (mut nodes, mut pending) = (Vec::new(), vec![panel(0.0, 1.0)]);
    while let Some(Panel { span: [start, end], sums, .. }) = pending.pop() {
        let middle = 0.5 * (start + end);
        let (left, right) = (panel(start, middle), panel(middle, end));
        if (0..sums.len()).any(|k| (left.sums[k] + right.sums[k] - sums[k]).norm() > threshold) {
            pending.extend([right, left]);
        } else {
            nodes.extend(left.nodes.into_iter().chain(right.nodes));
        }
    }
    nodes
}
