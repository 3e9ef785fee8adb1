//! Timing that a busy machine disturbs little.

use std::time::{Duration, Instant};

/// A sample is long enough for the clock, and short enough to fall between interruptions.
const SAMPLE: Duration = Duration::from_micros(200);
const LEAST_ROUNDS: usize = 5;

/// The seconds that one call of each job takes: the least of many samples, taken in turn for about
/// `budget` seconds.
pub fn interleaved<F: FnMut()>(jobs: &mut [F], budget: f64) -> Vec<f64> {
    let calls_for = |job: &mut F| {
        job();
        (SAMPLE.as_secs_f64() / seconds(job, 1)).clamp(1.0, 1e4) as usize
    };
    let calls: Vec<_> = jobs.iter_mut().map(calls_for).collect();
    let mut least = vec![f64::INFINITY; jobs.len()];
    let (start, mut rounds) = (Instant::now(), 0);
    while rounds < LEAST_ROUNDS || start.elapsed().as_secs_f64() < budget {
        for ((job, &calls), least) in jobs.iter_mut().zip(&calls).zip(&mut least) {
            *least = seconds(job, calls).min(*least);
        }
        rounds += 1;
    }
    least
}

/// [`interleaved`], for a few different closures.
pub fn race<const N: usize>(mut jobs: [&mut dyn FnMut(); N]) -> [f64; N] {
    interleaved(&mut jobs, 1.0).try_into().expect("a time for each job")
}

/// The mean seconds of `calls` calls.
pub fn seconds(job: &mut impl FnMut(), calls: usize) -> f64 {
    let start = Instant::now();
    (0..calls).for_each(|_| job());
    start.elapsed().as_secs_f64() / calls as f64
}
