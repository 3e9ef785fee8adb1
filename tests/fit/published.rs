//! Real outbreaks. The expected values come from SciPy: `solve_ivp` at a tolerance of 1e-12 under
//! `least_squares` or Nelder–Mead, with intervals by `brentq` on the F test.

use approx::assert_relative_eq;
use epiode::Series;
use epiode::compartmental::{Schedule, Scheduled};
use epiode::fit::{Fit, Observation};
use epiode::models::Sir;

use crate::{IN_BED, in_bed, school};

#[test]
fn the_boarding_school_by_least_squares() {
    for starts in [1, 10] {
        let fit = school().observe(&in_bed(), |y| y[1]).starts(starts).solve().unwrap();
        assert_relative_eq!(fit.model().beta, 1.669226, epsilon = 1e-6);
        assert_relative_eq!(fit.model().gamma, 0.443450, epsilon = 1e-6);
        assert_relative_eq!(fit.sum_of_squares(), 4121.941, epsilon = 1e-3);
        for (estimate, error) in fit.estimates().iter().zip([0.025710, 0.015570]) {
            assert_relative_eq!(estimate.standard_error.unwrap(), error, epsilon = 1e-6);
            assert_eq!(estimate.on_bound, None);
        }
        assert_relative_eq!(fit.correlation("beta", "gamma").unwrap(), 0.376940, epsilon = 1e-5);
        assert_relative_eq!(fit.aic(), 125.32059, epsilon = 1e-5);
        assert_relative_eq!(fit.series()[0].residuals()[5], 298.0 - 286.53254, epsilon = 1e-3);
    }
}

#[test]
fn the_boarding_schools_intervals_and_bands() {
    let fit = school().observe(&in_bed(), |y| y[1]).solve().unwrap();
    for (found, lower, upper) in [
        (fit.interval("beta", 0.95), 1.615766, 1.724938),
        (fit.interval("gamma", 0.95), 0.411757, 0.478913),
        (fit.r0_interval(0.95), 3.508070, 4.036711),
        (fit.interval_of(|sir, _| Ok(1.0 / sir.gamma), 0.95), 1.0 / 0.478913, 1.0 / 0.411757),
    ] {
        let (start, end) = found.unwrap().into_inner();
        assert_relative_eq!(start, lower, max_relative = 3e-6);
        assert_relative_eq!(end, upper, max_relative = 3e-6);
    }
    let band = fit.curve_at(0, [6.0], 0.95).unwrap();
    assert_relative_eq!(band.confidence().0[0], 286.53254 - 22.33532, epsilon = 1e-3);
    assert_relative_eq!(band.prediction().1[0], 286.53254 + 46.14667, epsilon = 1e-3);
    let curve = fit.curve(0, 0.95).unwrap();
    assert_eq!((curve.times().first(), curve.times().last()), (Some(&1.0), Some(&14.0)));

    let summary = fit.to_string();
    assert!(summary.contains("beta        1.6692     0.025710  1.6158 to 1.7249"), "{summary}");
    assert!(summary.contains("in bed: 14 points, least squares"), "{summary}");
}

#[test]
fn the_boarding_school_with_other_noise() {
    let observed = || Observation::state(&in_bed(), |y| y[1]);
    let solve = |observation| school().observation(observation).solve().unwrap();
    let relative = solve(observed().weights(IN_BED.map(f64::recip)));
    let known = solve(observed().standard_deviations(IN_BED.map(f64::sqrt)));
    let (poisson, spread) = (solve(observed().poisson()), solve(observed().negative_binomial()));
    let given = solve(observed().negative_binomial_with(0.08351462));
    for (fit, beta, gamma) in [
        (&relative, 1.734901, 0.521317),
        (&known, 1.734901, 0.521317),
        (&poisson, 1.689435, 0.476116),
        (&spread, 1.726641, 0.541046),
        (&given, 1.726641, 0.541046),
    ] {
        assert_relative_eq!(fit.model().beta, beta, epsilon = 1e-5);
        assert_relative_eq!(fit.model().gamma, gamma, epsilon = 1e-5);
    }
    assert_relative_eq!(known.sum_of_squares(), 106.64855, epsilon = 1e-4);
    let errors = [&known, &relative].map(|fit| fit.estimates()[0].standard_error.unwrap());
    assert_relative_eq!(errors[0], 0.0156002, epsilon = 1e-6);
    assert_relative_eq!(errors[1], 0.0156002 * (106.64855_f64 / 12.0).sqrt(), epsilon = 1e-6);
    assert_relative_eq!(poisson.log_likelihood(), -76.289077, epsilon = 1e-5);
    assert_relative_eq!(spread.aic(), 2.0 * (3.0 + 60.835014), epsilon = 1e-5);
    let dispersion = spread.estimate("dispersion(in bed)").unwrap();
    assert_relative_eq!(dispersion.value, 0.0835146, epsilon = 1e-5);
    assert!(poisson.to_string().contains("times the variance that its noise allows"));
    assert!(!spread.to_string().contains("times the variance"));
}

#[test]
fn the_boarding_school_with_a_free_start() {
    let fit = school().free_start_from("I", "S", 0.01..=20.0).observe(&in_bed(), |y| y[1]);
    let fit = fit.solve().unwrap();
    assert_relative_eq!(fit.estimate("start(I)").unwrap().value, 0.551959, epsilon = 1e-5);
    assert_relative_eq!(fit.model().beta, 1.789643, epsilon = 1e-5);
    assert_relative_eq!(fit.start().iter().sum::<f64>(), 763.0, epsilon = 1e-12);
    assert_relative_eq!(fit.sum_of_squares(), 3590.2819, epsilon = 1e-3);
}

/// Raggett (1982).
#[test]
fn the_plague_in_eyam_from_two_series() {
    let months = [0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0];
    let well = Series::new(months, [254.0, 235.0, 201.0, 153.0, 121.0, 110.0, 97.0, 83.0]).unwrap();
    let ill = Series::new(months, [7.0, 14.0, 22.0, 29.0, 20.0, 8.0, 8.0, 0.0]).unwrap();
    let fit = Fit::new(&Sir::default(), 0.0, vec![254.0, 7.0, 0.0])
        .free("beta", 0.0..)
        .free("gamma", 0.0..)
        .observe(&well, |y| y[0])
        .observe(&ill, |y| y[1])
        .solve()
        .unwrap();
    assert_relative_eq!(fit.model().beta, 4.627786, epsilon = 1e-6);
    assert_relative_eq!(fit.model().gamma, 2.847175, epsilon = 1e-6);
    assert_relative_eq!(fit.sum_of_squares(), 167.6345, epsilon = 1e-4);
}

#[test]
#[cfg(feature = "data")]
fn from_an_untidy_file_to_intervals() -> epiode::Result<()> {
    let rows: String = (1..).zip(IN_BED).map(|(day, count)| format!("{day};{count}\r\n")).collect();
    let text = format!("\u{feff}Influenza, 1978\r\n\r\nDay;In bed\r\n{rows}");
    let in_bed = epiode::data::Table::parse(text)?.series("day", "in bed")?;
    let fit = school().observe(&in_bed, |y| y[1]).solve()?;
    assert!((fit.model().beta - 1.669226).abs() < 1e-4);
    assert!(fit.interval("gamma", 0.95)?.contains(&0.44345));
    Ok(())
}

#[test]
fn r0_has_the_rates_of_the_fits_own_time() -> epiode::Result<()> {
    // Transmission was ten times as high before the data begin, which must not show.
    let calmer = Schedule::steps([(-1.0, 10.0), (1000.0, 1.0)])?.relative();
    let model = Scheduled::new(Sir::default()).with("beta", calmer)?;
    let fit = Fit::new(&model, 1978.0, [762.0, 1.0, 0.0])
        .free("beta", 0.0..=10.0)
        .free("gamma", 0.0..=10.0)
        .observe(&in_bed().shift_times(1978.0)?, |y| y[Sir::I])
        .solve()?;
    assert_relative_eq!(fit.r0()?, 1.669226 / 0.443450, max_relative = 1e-5);
    assert!(fit.r0_interval(0.95)?.contains(&3.76));
    assert_eq!(fit.curve_at("in bed", [1984.0], 0.95), fit.curve_at(0, [1984.0], 0.95));
    Ok(())
}
