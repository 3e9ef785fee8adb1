//! Work within one run that is written for vectors of any width.

use fearless_simd::{Level, Simd};

use super::{Lane, Lanes, Number};

pub(crate) trait Kernel: Sized {
    type Output;

    /// Does the work in numbers like `zero`. It must inline, with all that it does to them.
    fn run<L: Lane + Number>(self, zero: L) -> Self::Output;

    /// Uses the widest vectors that the processor has, of `most` lanes at most.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[allow(unused_variables, reason = "other architectures have no lanes")]
    fn in_widest_vectors(self, most: usize) -> Self::Output {
        let level = Level::new();
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        {
            if let Some(simd) = level.as_avx512().filter(|_| most >= 8) {
                return with(self, simd);
            }
            if let Some(simd) = level.as_avx2().filter(|_| most >= 4) {
                return with(self, simd);
            }
        }
        #[cfg(target_arch = "aarch64")]
        if let Some(simd) = level.as_neon().filter(|_| most >= 2) {
            return with(self, simd);
        }
        one_at_a_time(self)
    }
}

#[inline]
fn with<K: Kernel, S: Simd>(kernel: K, simd: S) -> K::Output {
    let zero = Lanes::<S, 1>::zero(simd);
    zero.vectorize(
        #[cfg_attr(not(debug_assertions), inline(always))]
        move || kernel.run(zero),
    )
}

#[inline(never)]
fn one_at_a_time<K: Kernel>(kernel: K) -> K::Output {
    kernel.run(0.0)
}
