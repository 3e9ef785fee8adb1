//! Bad input gets an error that says what is wrong.

use epiode::Series;
use epiode::analysis::Sensitivity;
use epiode::compartmental::Along;
use epiode::fit::{Fit, Observation, Period};
use epiode::methods::Auto;
use epiode::models::Sir;
use proptest::prelude::*;

use crate::common::{mostly, seeded};
use crate::{days, exact, in_bed, school};

#[test]
fn mistakes_are_named() {
    let ill = || Observation::state(&in_bed(), |y| y[1]);
    let cases = |period| Observation::flow(&in_bed(), Along::new_infections(), period);
    let sound = || school().observation(ill());
    let bare =
        |time, start: &[f64]| Fit::new(&Sir::default(), time, start.to_vec()).observation(ill());
    let fractions = Observation::state(&exact(&days(5), |t| t / 4.0), |y| y[1]);
    let from_start = Observation::flow(
        &exact(&[0.0, 1.0, 2.0], |t| t),
        Along::inflow("R"),
        Period::SincePrevious,
    );
    for (fit, words) in [
        (school(), "no data"),
        (sound().free("I", 0.0..), "`free_start`"),
        (sound().free("betta", 0.0..=1.0), "no parameter `betta`; choose from: beta, gamma"),
        (sound().free("beta", 0.0..=1.0), "`beta` is given twice"),
        (sound().free_start("X", 0.0..=1.0), "no compartment `X`"),
        (sound().free_start("I", 1.0..=1.0), "the bounds of `start(I)` are 1.0..=1.0"),
        (sound().free_start("I", f64::NAN..=1.0), "NaN..=1.0"),
        (sound().free_start_from("I", "S", 0.0..=800.0), "can give"),
        (sound().free_start_from("I", "I", 0.0..=1.0), "`I`, which is free too"),
        (sound().starts(0), "starts is 0"),
        (sound().rtol(0.1), "rtol is 0.1"),
        (sound().max_steps(2), "at the first guess: the limit of 2 steps"),
        (school().observe(&exact(&days(2), |t| t), |y| y[1]), "2 data points cannot determine 3"),
        (school().observe(&in_bed(), |y| (-y[1]).ln()), "`in bed` at t = 1.0: the model's value"),
        (school().observation(ill().weights([1.0; 3])), "weights has 3 values, but needs 14"),
        (school().observation(ill().weights(std::iter::repeat(1.0))), "needs 14"),
        (school().observation(ill().standard_deviations([0.0; 14])), "standard deviation is 0.0"),
        (school().observation(ill().negative_binomial_with(-1.0)), "dispersion is -1,"),
        (school().observation(ill().free_reporting(-1.0..=1.0)), "reporting(in bed)"),
        (school().observation(fractions.poisson()), "the count is 0.25, but must be a whole"),
        (school().observation(cases(Period::Ending(7.0))), "the start state's time is 0.0"),
        (school().observation(cases(Period::Starting(0.0))), "period is 0,"),
        (school().observation(from_start), "its period is 0.0"),
    ] {
        let message = fit.solve().unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    for (fit, words) in [
        (bare(0.0, &[762.0, 1.0, 0.0]), "nothing is free"),
        (bare(0.0, &[762.0, 1.0]).free("beta", 0.0..=1.0), "has 2 values, but needs 3"),
        (bare(2.0, &[762.0, 1.0, 0.0]).free("beta", 0.0..=1.0), "at t = 1.0"),
    ] {
        let message = fit.solve().unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }

    let fit = sound().solve().unwrap();
    for (error, words) in [
        (fit.interval("beta", 95.0).unwrap_err(), "level is 95,"),
        (fit.interval("S", 0.95).unwrap_err(), "no estimate `S`"),
        (fit.curve(1, 0.95).unwrap_err(), "no series at index 1: there are 1"),
        (fit.curve_at(0, [2.0, 1.0], 0.95).unwrap_err(), "later than the one before"),
    ] {
        assert!(error.to_string().contains(words), "{error}");
    }
    assert!(fit.curve_at(0, [0.0; 0], 0.95).unwrap().fitted().is_empty());
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn no_number_makes_a_fit_panic_or_return_nan(
        [beta, time, ill, lower, upper, value, number, level, ahead] in
            [1.0, 0.0, 1.0, 0.0, 10.0, 76.0, 1.0, 0.95, 9.0].map(mostly),
        kind in 0..7,
    ) {
        let Ok(data) = Series::new(days(6), [3.0, 8.0, 26.0, value, 225.0, 298.0]) else { return Ok(()) };
        let state = Observation::state(&data, |y| y[1]);
        let observation = match kind {
            0 => state.reporting(number),
            1 => state.weights([number; 6]),
            2 => state.standard_deviations([number; 6]),
            3 => state.negative_binomial_with(number),
            4 => state.negative_binomial().free_reporting(0.0..=number),
            5 => state.poisson(),
            _ => Observation::flow(&data, Along::new_infections(), Period::Ending(number)),
        };
        let fit = Fit::new(&Sir { beta, gamma: 0.4 }, time, [762.0, ill, 0.0])
            .free("beta", lower..=upper)
            .observation(observation)
            .starts(2)
            .max_steps(500);
        let Ok(fit) = fit.solve() else { return Ok(()) };
        let results = (fit.estimates(), fit.series(), fit.aic(), fit.sum_of_squares());
        let more = (fit.interval("beta", level).ok(), fit.r0_interval(level).ok());
        let bands = (fit.curve_at(0, [ahead], level).ok(), fit.correlation("beta", "beta").ok());
        let text = format!("{results:?} {more:?} {bands:?} {fit}");
        prop_assert!(!text.contains("NaN"), "{text}");
    }

    #[test]
    fn no_number_makes_sensitivities_panic_or_return_nan(
        [beta, time, ill, first, last] in [0.3, 0.0, 1.0, 5.0, 9.0].map(mostly),
    ) {
        let problem = Sensitivity::new(&Sir { beta, gamma: 0.1 }, time, [999.0, ill, 0.0]);
        let Ok(found) = problem.solve(Auto.adaptive().max_steps(500), [first, last]) else { return Ok(()) };
        let all = [found.values("I"), found.by_parameter("I", "beta"), found.by_start_value("R", "I")];
        prop_assert!(all.iter().flat_map(|list| list.as_ref().unwrap()).all(|x| x.is_finite()));
    }
}

#[test]
fn a_summary_takes_a_name_of_any_length() {
    let name = "cases ".repeat(20_000);
    let counted = Observation::state(&in_bed().named(&name), |y| y[1]).negative_binomial();
    let summary = school().observation(counted).starts(1).solve().unwrap().to_string();
    assert!(summary.contains(&format!("dispersion({name})")));
}

#[test]
fn a_quantity_may_fail_in_its_own_words() {
    let fit = school().observe(&in_bed(), |y| y[1]).starts(1).solve().unwrap();
    let outcome = fit.interval_of(|_, _| Err(epiode::Error::custom("no peak yet")), 0.95);
    assert_eq!(outcome.unwrap_err().to_string(), "no peak yet");
}

#[test]
fn residuals_too_large_to_square_are_refused() {
    let counted = Observation::state(&in_bed(), |y| y[1]).reporting(1e160).negative_binomial();
    let fit = Fit::new(&Sir::default(), 0.0, [762.0, 1.0, 0.0]).free("beta", 1.0..=2.0);
    let error = fit.observation(counted).starts(1).solve().unwrap_err().to_string();
    assert!(error.contains("the sum of squared residuals"), "{error}");
}
