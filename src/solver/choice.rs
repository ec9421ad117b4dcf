//! The methods that the caller allows, in the order in which they are tried. Only this file names them.

use crate::methods::{ClosedForm, Conformal, Expansion, HpFem, Kress, Method, Thin};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Choice {
    #[default]
    Automatic,
    BoundaryOnly,
    FallbackOnly,
    Kress {
        n: usize,
        sigma: u32,
    },
}

impl Choice {
    pub(super) fn methods(self) -> Vec<Box<dyn Method>> {
        match self {
            Self::Automatic => vec![
                Box::<ClosedForm>::default(),
                Box::<Thin>::default(),
                Box::<Conformal>::default(),
                Box::<Expansion>::default(),
                Box::<HpFem>::default(),
            ],
            Self::BoundaryOnly => {
                vec![
                    Box::<ClosedForm>::default(),
                    Box::<Thin>::default(),
                    Box::<Conformal>::default(),
                    Box::new(Expansion::as_last_resort()),
                ]
            }
            Self::FallbackOnly => vec![Box::<HpFem>::default()],
            Self::Kress { n, sigma } => vec![Box::new(Kress::new(n, sigma))],
        }
    }

    /// The other choices name a method, and get nothing else.
    pub(super) fn allows_cache(self) -> bool {
        matches!(self, Self::Automatic | Self::BoundaryOnly)
    }
}
