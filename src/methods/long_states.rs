//! The stages and the error of one run with a long state, in the widest vectors of the processor.
//!
//! The optimiser's own vectors are narrower, or slower. These loops are compiled once for each method
//! and not again for each system. They round as the short loops do, so the results are the same.

use std::marker::PhantomData;

use super::rows::{Row, each_slot};
use super::step::{SLOTS, Step};
use super::tolerance::Tolerance;
use crate::scalar::{Kernel, Lane};
use crate::system::Vector;

/// From this length on, a state repays a call, and the choice of instructions, for each loop.
pub const LONG: usize = 64;
/// Whole vectors of every kind fill this many components.
const BLOCK: usize = 8;
/// Vectors are slow where nothing is inlined.
const LANES: usize = if cfg!(debug_assertions) { 1 } else { BLOCK };

type Block = [f64; BLOCK];

/// As [`combine`](super::rows::combine).
#[inline(never)]
pub fn combine<R: Row, T: Lane, V: Vector<T>>(out: &mut V, base: &V, scale: T, k: &[V; SLOTS]) {
    let sum = Sum::<R, T, V> { k, scale: scale.get(0), row: PhantomData };
    Combination { out: out.floats_mut(), base: base.floats(), sum }.in_widest_vectors(LANES);
}

/// As [`Tolerance::mean_square`].
#[inline(never)]
pub fn mean_square<R: Row, T: Lane, V: Vector<T>>(
    tolerance: &Tolerance<T, V>,
    step: &Step<T, V>,
    scale: T,
) -> T {
    let share = (1.0 / step.y.floats().len() as f64).sqrt();
    let sum = Sum::<R, T, V> { k: &step.k, scale: scale.get(0) * share, row: PhantomData };
    scale.splat(Norm { tolerance, step, sum }.in_widest_vectors(LANES))
}

/// Whether no value is NaN or infinite.
#[inline(never)]
pub fn all_finite(values: &[f64]) -> bool {
    Finiteness(values).in_widest_vectors(LANES)
}

struct Finiteness<'a>(&'a [f64]);

impl Kernel for Finiteness<'_> {
    type Output = bool;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<L: Lane>(self, zero: L) -> bool {
        let (values, most) = (self.0, zero.splat(f64::MAX));
        let mut finite = zero.load(&values[values.len() - L::COUNT..]).magnitude().at_most(most);
        for vector in values.chunks_exact(L::COUNT) {
            finite = finite & zero.load(vector).magnitude().at_most(most);
        }
        L::bits(!finite) == 0
    }
}

/// `scale * Σ weight * k`.
struct Sum<'a, R, T, V> {
    k: &'a [V; SLOTS],
    scale: f64,
    row: PhantomData<(R, T)>,
}

impl<'a, R: Row, T, V: Vector<T>> Sum<'a, R, T, V> {
    /// The slots that the row uses, as `count` blocks from the component `first` on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn blocks(&self, first: usize, count: usize) -> [&'a [Block]; SLOTS] {
        let mut slots: [&[Block]; SLOTS] = [&[]; SLOTS];
        each_slot!(J if R::WEIGHTS[J] != 0.0 || J == R::NEWEST, {
            slots[J] = blocks(self.k[J].floats(), first, count);
        });
        slots
    }

    /// As `Terms::onto`, for the vector that starts `at` a place in a block.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn onto<L: Lane>(&self, slots: &[&[Block]; SLOTS], (block, at): (usize, usize), base: L) -> L {
        let mut older = None;
        each_slot!(J if R::WEIGHTS[J] != 0.0 && J != R::NEWEST, {
            let term = base.load(&slots[J][block][at..]) * base.splat(const { R::WEIGHTS[J] });
            older = Some(if let Some(sum) = older { term + sum } else { term });
        });
        let settled =
            if let Some(sum) = older { sum * base.splat(self.scale) + base } else { base };
        let weight = base.splat(self.scale * const { R::WEIGHTS[R::NEWEST] });
        base.load(&slots[R::NEWEST][block][at..]) * weight + settled
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn blocks(values: &[f64], first: usize, count: usize) -> &[Block] {
    &values[first..].as_chunks().0[..count]
}

struct Combination<'a, R, T, V> {
    out: &'a mut [f64],
    base: &'a [f64],
    sum: Sum<'a, R, T, V>,
}

impl<R: Row, T, V: Vector<T>> Kernel for Combination<'_, R, T, V> {
    type Output = ();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<L: Lane>(mut self, zero: L) {
        let length = self.out.len();
        self.write(zero, 0, length / BLOCK);
        // The last block overlaps the one before, so that it is full.
        if !length.is_multiple_of(BLOCK) {
            self.write(zero, length - BLOCK, 1);
        }
    }
}

impl<R: Row, T, V: Vector<T>> Combination<'_, R, T, V> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write<L: Lane>(&mut self, zero: L, first: usize, count: usize) {
        let (slots, base) = (self.sum.blocks(first, count), blocks(self.base, first, count));
        let out = &mut self.out[first..].as_chunks_mut::<BLOCK>().0[..count];
        for block in 0..count {
            for vector in 0..BLOCK / L::COUNT {
                let at = vector * L::COUNT;
                let sum = self.sum.onto(&slots, (block, at), zero.load(&base[block][at..]));
                sum.store(&mut out[block][at..]);
            }
        }
    }
}

struct Norm<'a, R, T, V> {
    tolerance: &'a Tolerance<T, V>,
    step: &'a Step<T, V>,
    sum: Sum<'a, R, T, V>,
}

impl<R: Row, T: Lane, V: Vector<T>> Kernel for Norm<'_, R, T, V> {
    type Output = f64;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<L: Lane>(self, zero: L) -> f64 {
        let (length, mut sums) = (self.step.y.floats().len(), [-0.0; 4]);
        let (count, left) = (length / BLOCK, length % BLOCK);
        self.each_block(
            zero,
            (0, count),
            #[cfg_attr(not(debug_assertions), inline(always))]
            |squares| (0..BLOCK).for_each(|i| sums[i % 4] += squares[i]),
        );
        if left > 0 {
            self.each_block(zero, (length - BLOCK, 1), |squares| {
                (0..left).for_each(|i| sums[i % 4] += squares[BLOCK - left + i]);
            });
        }
        (sums[0] + sums[1]) + (sums[2] + sums[3])
    }
}

impl<R: Row, T: Lane, V: Vector<T>> Norm<'_, R, T, V> {
    /// Shows `visit` the squared errors, each over that allowed, of `count` blocks from `first` on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each_block<L: Lane>(
        &self,
        zero: L,
        (first, count): (usize, usize),
        mut visit: impl FnMut(Block),
    ) {
        let y = blocks(self.step.y.floats(), first, count);
        let next = blocks(self.step.next.floats(), first, count);
        let absolute = blocks(self.tolerance.absolute.floats(), first, count);
        let slots = self.sum.blocks(first, count);
        let relative = zero.splat(self.tolerance.relative.get(0));
        for block in 0..count {
            let mut squares = [0.0; BLOCK];
            for vector in 0..BLOCK / L::COUNT {
                let at = vector * L::COUNT;
                let (from, to) = (zero.load(&y[block][at..]), zero.load(&next[block][at..]));
                let size = from.magnitude().larger(to.magnitude());
                let allowed = size * relative + zero.load(&absolute[block][at..]);
                let error = self.sum.onto(&slots, (block, at), zero.splat(-0.0));
                let ratio = error * (zero.splat(1.0) / allowed);
                (ratio * ratio).store(&mut squares[at..]);
            }
            visit(squares);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::rows::{self, place};
    use super::*;
    use crate::system::Aligned;

    struct Gappy;

    impl Row for Gappy {
        const WEIGHTS: [f64; SLOTS] = place(&[0.3, 0.0, -1.7, 0.9, 0.11], 0);
    }

    fn problem<V: Vector<f64>>(length: usize) -> (Step<f64, V>, Tolerance<f64, V>) {
        let vector = |seed: usize| {
            let mut values = V::filled(length, 0.0);
            (seed..).zip(values.as_mut()).for_each(|(i, x)| *x = ((i * i) as f64).sin());
            values
        };
        let mut step = Step::new(0.0, vector(1), 5);
        (step.next, step.k) = (vector(2), std::array::from_fn(|slot| vector(100 * slot)));
        (step, Tolerance { relative: 0.3, absolute: V::filled(length, 0.01) })
    }

    #[test]
    fn every_width_finds_a_value_that_is_not_finite_anywhere() {
        let sound = [f64::MAX; LONG + 3];
        for (place, lanes) in (0..sound.len()).flat_map(|i| [1, 2, 4, 8].map(|k| (i, k))) {
            let mut faulty = sound;
            faulty[place] = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY][place % 3];
            assert!(Finiteness(&sound).in_widest_vectors(lanes));
            assert!(!Finiteness(&faulty).in_widest_vectors(lanes));
        }
    }

    #[test]
    fn every_width_gives_the_bits_of_the_short_loops() {
        for (length, lanes) in (LONG..=LONG + BLOCK).flat_map(|n| [1, 2, 4, 8].map(|k| (n, k))) {
            let (mut short, tolerance) = problem::<Vec<f64>>(length);
            rows::combine::<Gappy, _, _>(&mut short.stage, &short.y, 0.7, &short.k);
            let expected = tolerance.mean_square::<Gappy>(&short, 0.7);

            let (step, tolerance) = &problem::<Aligned<f64>>(length);
            let sum = |scale| Sum::<Gappy, f64, _> { k: &step.k, scale, row: PhantomData };
            let mut out = vec![f64::NAN; length];
            Combination { out: &mut out, base: step.y.floats(), sum: sum(0.7) }
                .in_widest_vectors(lanes);
            assert_eq!(out, short.stage);
            let sum = sum(0.7 * (1.0 / length as f64).sqrt());
            assert_eq!(Norm { tolerance, step, sum }.in_widest_vectors(lanes), expected);
            assert_eq!(tolerance.mean_square::<Gappy>(step, 0.7), expected);
        }
    }
}
