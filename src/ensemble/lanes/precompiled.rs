//! The drivers, compiled with the library for each kind of lane.

use super::adaptive::{self, Stepper};
use super::batch::Batch;
use super::compiled::{Attempts, FixedSteps};
use super::fixed;
use super::stiff::Stiff;
use crate::methods::Implicit;
use crate::scalar::{Lanes, Split};
use crate::solve::FixedGrid;

/// How a batch takes its steps.
pub(in crate::ensemble) enum Stepping<'a, L> {
    Fixed(&'a dyn FixedSteps<L>, FixedGrid),
    Explicit(&'a dyn Attempts<L>, Implicit),
    Rosenbrock,
}

/// Lanes for which the library holds a driver.
pub(in crate::ensemble) trait Precompiled: Split {
    fn solve(batch: Batch<'_, Self>, stepping: Stepping<'_, Self>);
}

#[cfg_attr(
    not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")),
    allow(unused)
)]
macro_rules! drivers {
    ($($Simd:ty),*) => {$(
        impl Precompiled for Lanes<$Simd, 2> {
            #[inline(never)]
            fn solve(batch: Batch<'_, Self>, stepping: Stepping<'_, Self>) {
                match stepping {
                    Stepping::Explicit(attempts, implicit) => {
                        adaptive::solve(batch, Stepper::Explicit(attempts, implicit));
                    }
                    Stepping::Rosenbrock => match Stiff::new(&batch) {
                        Some(mut stiff) => adaptive::solve(batch, Stepper::Rosenbrock(&mut stiff)),
                        None => batch.refuse(),
                    },
                    Stepping::Fixed(..) => batch.refuse(),
                }
            }
        }

        impl Precompiled for Lanes<$Simd, 4> {
            #[inline(never)]
            fn solve(batch: Batch<'_, Self>, stepping: Stepping<'_, Self>) {
                match stepping {
                    Stepping::Fixed(steps, grid) => fixed::solve(batch, steps, grid),
                    _ => batch.refuse(),
                }
            }
        }
    )*};
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
drivers!(fearless_simd::Avx512, fearless_simd::Avx2);
#[cfg(target_arch = "aarch64")]
drivers!(fearless_simd::Neon);
