//! The autocovariance of chains at every lag, by the fast Fourier transform.

use std::f64::consts::TAU;

type Complex = (f64, f64);

/// The mean over `chains`, which are of one length and have a mean of zero. Each sum of products is
/// divided by that length, whatever the lag.
pub(super) fn mean_autocovariance(chains: &[Vec<f64>]) -> Vec<f64> {
    let length = chains[0].len();
    // Padding to twice the length keeps the products from wrapping round.
    let size = (2 * length).next_power_of_two();
    let turns: Vec<Complex> =
        (0..size / 2).map(|k| (TAU * k as f64 / size as f64).sin_cos()).collect();
    let mut power = vec![(0.0, 0.0); size];
    // Two chains share a transform, as its real and imaginary parts. Their cross terms are odd in
    // the frequency, so they leave the real part of the result alone.
    for pair in chains.chunks(2) {
        let value =
            |chain: usize, i: usize| pair.get(chain).and_then(|own| own.get(i)).map_or(0.0, |x| *x);
        let mut both: Vec<Complex> = (0..size).map(|i| (value(0, i), value(1, i))).collect();
        transform(&mut both, &turns);
        power.iter_mut().zip(both).for_each(|(sum, (re, im))| sum.0 += re * re + im * im);
    }
    transform(&mut power, &turns);
    let divisor = size as f64 * length as f64 * chains.len() as f64;
    power[..length].iter().map(|sum| sum.0 / divisor).collect()
}

/// In place, for a size that is a power of two. `turns` holds the sines and cosines of half a circle.
fn transform(values: &mut [Complex], turns: &[Complex]) {
    let size = values.len();
    for i in 0..size {
        let mirror = i.reverse_bits() >> (usize::BITS - size.ilog2());
        if i < mirror {
            values.swap(i, mirror);
        }
    }
    for half in (0..size.ilog2()).map(|level| 1 << level) {
        for block in values.chunks_exact_mut(2 * half) {
            let (evens, odds) = block.split_at_mut(half);
            let turns = turns.iter().step_by(size / (2 * half));
            for ((even, odd), (sin, cos)) in evens.iter_mut().zip(odds).zip(turns) {
                let (re, im) = (odd.0 * cos - odd.1 * sin, odd.0 * sin + odd.1 * cos);
                (*even, *odd) = ((even.0 + re, even.1 + im), (even.0 - re, even.1 - im));
            }
        }
    }
}
