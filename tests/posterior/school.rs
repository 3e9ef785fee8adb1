//! Epidemics: the boarding school, and calibration on simulated outbreaks.

use epiode::Series;
use epiode::fit::{Fit, Observation};
use epiode::models::Sir;
use epiode::sampling::Distribution;

use crate::assert_moments;
use crate::calibration::{Noise, chi_square, ranks};

fn school() -> Fit<'static, Sir, [f64; 3]> {
    let counts = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4].map(f64::from);
    let in_bed = Series::new((1..=14).map(f64::from), counts).unwrap().named("in bed");
    let fit =
        Fit::new(&Sir::default(), 0.0, [762.0, 1.0, 0.0]).free("beta", 0.0..).free("gamma", 0.0..);
    fit.prior("beta", Distribution::normal(2.0, 1.0))
        .prior("gamma", Distribution::normal(0.4, 0.5))
        .prior("dispersion(in bed)", Distribution::gamma(1.0, 0.2))
        .observation(Observation::state(&in_bed, |y| y[Sir::I]).negative_binomial())
}

#[test]
fn the_school_matches_quadrature() {
    let posterior = school().seed(1).posterior(4000).unwrap();
    assert!(posterior.converged(), "{posterior}");
    assert_moments(posterior.draws("beta").unwrap(), 1.73493, 0.05285);
    assert_moments(posterior.draws("gamma").unwrap(), 0.54197, 0.04537);
    assert_moments(posterior.draws("dispersion(in bed)").unwrap(), 0.13749, 0.07483);
    assert_moments(&posterior.r0().unwrap(), 3.22242, 0.27597);
}

#[cfg(feature = "parallel")]
#[test]
fn a_seed_gives_the_same_draws_at_any_number_of_threads() {
    let run = |seed, threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            let posterior = school().seed(seed).warm_up(20).posterior(40).unwrap();
            (posterior.draws("beta").unwrap().clone(), posterior.curve_at(0, [20.0], 0.5).unwrap())
        })
    };
    let alone = run(5, 1);
    assert_eq!(alone, run(5, 3));
    assert_ne!(alone.0, run(6, 1).0);
}

/// The benchmark `posterior` does this with many more outbreaks.
#[test]
fn ranks_of_true_values_are_uniform() {
    for noise in [Noise::NegativeBinomial, Noise::LogNormal] {
        let counts = ranks(noise, 60, 4, |fit| fit.starts(1).warm_up(30).target_acceptance(0.8));
        for counts in counts.unwrap() {
            assert!(chi_square(&counts) < 27.9, "{noise:?}: {counts:?}");
        }
    }
}
