//! For an analytic function g, the G_b with ∂̄ conj(G_b) = conj(zᵇ g): running integrals of zᵇ g dz.

use super::{Boundary, Nodes, primitive::Primitive};
use crate::numerics::{
    linalg::Matrix,
    simd::{ComplexLanes, Lanes, kernel},
};

#[derive(Default)]
pub(super) struct Primitives {
    /// The real and the imaginary parts, with a column for each b.
    pub parts: [Matrix; 2],
    /// zᵇ g and its differential, as real and imaginary parts.
    integrand: [Vec<f64>; 4],
    primitive: Primitive,
}

impl Primitives {
    /// For b below `count`, from g and its differential.
    pub fn rebuild(&mut self, boundary: &Boundary<'_>, [g, dg]: [[&[f64]; 2]; 2], count: usize) {
        let Boundary { domain, nodes, running, holes, .. } = *boundary;
        self.parts.iter_mut().for_each(|part| part.reshape(nodes.rows(), count));
        for b in 0..count {
            if b == 0 {
                self.integrand
                    .iter_mut()
                    .zip([g[0], g[1], dg[0], dg[1]])
                    .for_each(|(copy, part)| part.clone_into(copy));
            } else {
                multiply_by_z(nodes, running.needs_slopes(), &mut self.integrand);
            }
            let ([f_re, f_im, df_re, df_im], [re, im]) =
                (&self.integrand, self.parts.each_mut().map(|part| part.col_mut(b)));
            self.primitive.integrate(holes, domain, nodes, running, [[f_re, f_im], [df_re, df_im]], [re, im]);
            // 2 ln|z − q| has the ∂̄ of conj(ln(z − q)), and one value.
            for (hole, residue) in self.primitive.residues.iter().enumerate() {
                for ((re, im), log) in re.iter_mut().zip(im.iter_mut()).zip(holes.logarithms.value.col(hole)) {
                    (*re, *im) = (*re + 2.0 * log * residue.re, *im + 2.0 * log * residue.im);
                }
            }
        }
    }
}

kernel! {
    fn multiply_by_z<S>(simd, nodes: &Nodes, has_slopes: bool, integrand: &mut [Vec<f64>; 4]) {
        let [f_re, f_im, df_re, df_im] = integrand.each_mut().map(|part| &mut part[..nodes.rows()]);
        for at in Lanes::<S>::steps(nodes.rows()) {
            let (z, f) = (nodes.z_at(simd, at), ComplexLanes::load(simd, f_re, f_im, at));
            if has_slopes {
                ComplexLanes::load(simd, df_re, df_im, at).mul_add(z, f * nodes.dz_at(simd, at)).store(df_re, df_im, at);
            }
            (f * z).store(f_re, f_im, at);
        }
    }
}
