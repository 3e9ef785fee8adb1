use std::collections::HashSet;

use approx::assert_relative_eq;
use epiode::sampling::{Distribution, Inputs, Sample};

use crate::{assert_says, unit_cube};

/// How many cells of a grid over the given axes hold a point.
fn cells_hit(sample: &Sample, axes: &[usize], slices: f64) -> usize {
    let cell = |point: &[f64]| axes.iter().map(|&k| (point[k] * slices) as u32).collect::<Vec<_>>();
    sample.points().map(cell).collect::<HashSet<_>>().len()
}

#[test]
fn every_slice_of_every_input_has_one_point() -> epiode::Result<()> {
    let (latin, sobol) = (unit_cube(256).latin_hypercube(100, 1)?, unit_cube(256).sobol(256, 1)?);
    for axis in 0..256 {
        assert_eq!(cells_hit(&latin, &[axis], 100.0), 100);
        assert_eq!(cells_hit(&sobol, &[axis], 256.0), 256);
    }
    assert_eq!(cells_hit(&sobol, &[0, 1], 16.0), 256);
    Ok(())
}

#[test]
fn a_long_sobol_sample_does_not_repeat() -> epiode::Result<()> {
    let sample = unit_cube(2).sobol(1 << 17, 1)?;
    assert_eq!(cells_hit(&sample, &[0, 1], 1e6), 1 << 17);
    Ok(())
}

#[test]
fn the_seed_decides_the_sample() {
    for draw in [Inputs::latin_hypercube, Inputs::sobol, Inputs::saltelli] {
        let [first, again, other] =
            [1, 1, 1 + (1 << 32)].map(|seed| draw(&unit_cube(2), 64, seed).unwrap());
        assert_eq!(first, again);
        assert_ne!(first.points().next(), other.points().next());
    }
}

/// The expected values are SciPy's quantiles at points from a separate xoshiro256++, so this also
/// pins what a seed gives.
#[test]
fn draws_match_scipy() -> epiode::Result<()> {
    let cases = [
        (Distribution::from(2.0..=5.0), [2.1721158544e+00, 3.4272098193e+00, 4.4657036891e+00]),
        (
            Distribution::log_uniform(1e-4, 10.0),
            [1.9357967546e-04, 2.3915696431e-02, 1.2867854707e+00],
        ),
        (
            Distribution::triangular(1.0, 2.0, 5.0),
            [1.4790488555e+00, 2.4917813646e+00, 3.5380884967e+00],
        ),
        (
            Distribution::triangular(1.0, 5.0, 5.0),
            [1.9580977109e+00, 3.7589464842e+00, 4.6263507381e+00],
        ),
        (Distribution::normal(3.0, 2.0), [-1.5444877878e-01, 2.8782862961e+00, 4.8452696514e+00]),
        (
            Distribution::log_normal(5.0, 0.4),
            [2.6605906757e+00, 4.8797557708e+00, 7.2318280223e+00],
        ),
        (Distribution::gamma(0.3, 2.0), [1.0157339316e-04, 1.2282687748e-01, 1.0506139540e+00]),
        (Distribution::gamma(1e6, 2.0), [1.9968465434e+06, 1.9998776221e+06, 2.0018451702e+06]),
        (Distribution::beta(0.5, 3.0), [9.3743150737e-04, 7.0760464569e-02, 2.7933691224e-01]),
        (Distribution::beta(1e6, 2e5), [8.3279647556e-01, 8.3331281392e-01, 8.3364724749e-01]),
        (Distribution::beta(2.0, 1e6), [3.8422085989e-07, 1.6020652253e-06, 3.1480505040e-06]),
        (
            Distribution::from(2.0..=5.0).truncated(3.0..=9.0),
            [3.1147439030e+00, 3.9514732129e+00, 4.6438024594e+00],
        ),
        (
            Distribution::log_uniform(1e-4, 10.0).truncated(0.01..=1.0),
            [1.3023985468e-02, 8.9427937138e-02, 4.4035452094e-01],
        ),
        (
            Distribution::triangular(1.0, 2.0, 5.0).truncated(1.5..=3.0),
            [1.6234171017e+00, 2.2069891509e+00, 2.6997356490e+00],
        ),
        (
            Distribution::normal(3.0, 2.0).truncated(0.0..=9.0),
            [6.5271222209e-01, 3.0507344864e+00, 4.9297000103e+00],
        ),
        (
            Distribution::log_normal(5.0, 0.4).truncated(-1.0..=4.0),
            [2.1320664558e+00, 3.2294408133e+00, 3.7552899250e+00],
        ),
        (
            Distribution::gamma(0.3, 2.0).truncated(1.0..=2.0),
            [1.0362591728e+00, 1.3578125574e+00, 1.7372689693e+00],
        ),
        (
            Distribution::beta(0.5, 3.0).truncated(0.1..=0.2),
            [1.0433957570e-01, 1.4045177959e-01, 1.7758401500e-01],
        ),
    ];
    for (distribution, expected) in cases {
        let sample = Inputs::new().vary("x", distribution).latin_hypercube(3, 7)?;
        let mut found: Vec<_> = sample.points().map(|point| point[0]).collect();
        found.sort_by(f64::total_cmp);
        assert_relative_eq!(found[..], expected[..], max_relative = 1e-8, epsilon = 0.0);
    }
    Ok(())
}

#[test]
fn a_senseless_distribution_names_its_input() {
    for (distribution, part) in [
        (Distribution::uniform(2.0, 1.0), "the high end is 1,"),
        (Distribution::uniform(1.0, 1.0), "the high end"),
        (Distribution::log_uniform(0.0, 1.0), "the low end is 0,"),
        (Distribution::triangular(0.0, 2.0, 1.0), "the mode"),
        (Distribution::normal(f64::NAN, 1.0), "the mean"),
        (Distribution::log_normal(1.0, 1e4), "a value drawn is inf"),
        (Distribution::gamma(1e9, 1.0), "the shape"),
        (Distribution::normal(0.0, 1.0).truncated(10.0..), "the probability left"),
    ] {
        let outcome = Inputs::new().vary("beta", distribution).sobol(8, 1);
        assert_says(outcome, &format!("for the input `beta`, {part}"));
    }
}

#[test]
fn senseless_or_huge_samples_are_refused() {
    assert_says(Inputs::new().sobol(8, 1), "no inputs");
    assert_says(unit_cube(2).vary("x1", 0.0..1.0).sobol(8, 1), "`x1` is given twice");
    assert_says(unit_cube(2).latin_hypercube(0, 1), "at least 1");
    assert_says(unit_cube(2).saltelli(8, 1), "at least 64");
    assert_says(unit_cube(2).saltelli(usize::MAX, 1), "runs, past the limit");
    assert_says(unit_cube(200).sobol(1 << 20, 1), "values, past the limit");
    assert_says(unit_cube(129).saltelli(64, 1), "inputs, past the limit of 128");
}
