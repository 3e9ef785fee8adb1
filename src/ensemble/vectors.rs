//! The choice of vector instructions, made when the program runs.

use fearless_simd::{Level, Simd};

use super::lanes::Precompiled;
use crate::scalar::Lanes;

/// A processor's vector instructions.
///
/// All of them give the same results to the bit. `None` does not fuse multiplications with
/// additions, so its results, which are those of [`Ivp`](crate::Ivp), differ from theirs by rounding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Vectors {
    /// One run at a time, on any processor.
    None,
    /// Arm's NEON.
    Neon,
    /// AVX2 with FMA, on x86.
    Avx2,
    /// AVX-512, on x86.
    Avx512,
}

impl Vectors {
    /// Those that this processor has, the narrowest first.
    #[must_use]
    pub fn available() -> Vec<Self> {
        let all = [Self::None, Self::Neon, Self::Avx2, Self::Avx512];
        all.into_iter().filter(|&vectors| dispatch(vectors, Identify) == vectors).collect()
    }
}

/// Work that can be done in lanes of any kind, or without them.
pub(super) trait Job {
    type Output;
    /// Whether steps are adaptive. A fixed step is one long chain of operations, so it uses more lanes.
    const ADAPTIVE: bool;
    fn in_lanes<L: Precompiled>(self, vectors: Vectors, zero: L) -> Self::Output;
    fn one_by_one(self) -> Self::Output;
}

/// Does `job` with the widest vectors that the processor has, up to `widest`.
#[inline]
pub(super) fn dispatch<J: Job>(widest: Vectors, job: J) -> J::Output {
    #[allow(unused_variables, reason = "other architectures have no lanes")]
    let level = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    {
        if let Some(simd) = level.as_avx512().filter(|_| widest >= Vectors::Avx512) {
            return enter(simd, Vectors::Avx512, job);
        }
        if let Some(simd) = level.as_avx2().filter(|_| widest >= Vectors::Avx2) {
            return enter(simd, Vectors::Avx2, job);
        }
    }
    #[cfg(target_arch = "aarch64")]
    if let Some(simd) = level.as_neon().filter(|_| widest >= Vectors::Neon) {
        return enter(simd, Vectors::Neon, job);
    }
    job.one_by_one()
}

#[inline]
fn enter<S: Simd, J: Job>(simd: S, vectors: Vectors, job: J) -> J::Output
where
    Lanes<S, 2>: Precompiled,
    Lanes<S, 4>: Precompiled,
{
    simd.vectorize(
        #[inline(always)]
        || {
            if const { J::ADAPTIVE } {
                job.in_lanes(vectors, Lanes::<S, 2>::zero(simd))
            } else {
                job.in_lanes(vectors, Lanes::<S, 4>::zero(simd))
            }
        },
    )
}

struct Identify;

impl Job for Identify {
    type Output = Vectors;
    const ADAPTIVE: bool = true;

    fn in_lanes<L>(self, vectors: Vectors, _zero: L) -> Vectors {
        vectors
    }

    fn one_by_one(self) -> Vectors {
        Vectors::None
    }
}
