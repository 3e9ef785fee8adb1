use approx::assert_relative_eq;

use crate::{assert_says, unit_cube};

/// NumPy correlated the residuals of two regressions for each input, on SciPy's ranks.
#[test]
fn coefficients_and_p_values_match_the_definition_with_ties() -> epiode::Result<()> {
    let sample = unit_cube(4).latin_hypercube(40, 7)?;
    let ranking = sample.evaluate(|x| (6.0 * x[0] - 3.0 * x[1] * x[1] + x[2]).floor()).prcc()?;
    let expected = [
        ("x0", 9.70753838426e-01, 2.826520139e-23),
        ("x1", -8.97108824571e-01, 5.680498933e-14),
        ("x2", 4.25225834911e-01, 8.700347314e-03),
        ("x3", -8.47272218030e-03, 9.603060864e-01),
    ];
    for ((name, found), (expected_name, coefficient, p_value)) in ranking.iter().zip(expected) {
        assert_eq!(name, expected_name);
        assert_relative_eq!(found.coefficient, coefficient, max_relative = 1e-10);
        assert_relative_eq!(found.p_value, p_value, max_relative = 1e-8, epsilon = 0.0);
    }
    Ok(())
}

#[test]
fn an_idle_input_is_significant_one_time_in_twenty() -> epiode::Result<()> {
    let mut alarms = 0;
    for seed in 0..1000 {
        let outcomes = unit_cube(3).latin_hypercube(64, seed)?.evaluate(|x| x[0] / (0.1 + x[1]));
        alarms += usize::from(outcomes.prcc()?["x2"].p_value < 0.05);
    }
    assert!((30..=70).contains(&alarms), "{alarms}");
    Ok(())
}

#[test]
fn one_input_that_explains_everything_leaves_the_others_at_zero() -> epiode::Result<()> {
    let ranking = unit_cube(3).sobol(128, 1)?.evaluate(|x| (-x[1]).exp()).prcc()?;
    assert_eq!(ranking["x1"].coefficient, -1.0);
    assert!(ranking["x1"].p_value < 1e-300);
    assert_eq!((ranking["x0"].coefficient, ranking["x0"].p_value), (0.0, 1.0));
    Ok(())
}

#[test]
fn only_the_independent_points_of_a_saltelli_sample_count() -> epiode::Result<()> {
    let ranking = unit_cube(3).saltelli(64, 1)?.evaluate(|x| x[0] + x[1]).prcc()?;
    assert_eq!((ranking.runs_used(), ranking.runs_failed()), (128, 0));
    Ok(())
}

#[test]
fn failed_runs_are_counted_and_shown() -> epiode::Result<()> {
    let outcomes = unit_cube(2).latin_hypercube(100, 1)?.evaluate(|x| (x[0] - 0.1).sqrt() + x[1]);
    assert!(outcomes.failures().all(|(point, _)| point[0] < 0.1));
    let ranking = outcomes.prcc()?;
    assert_eq!((ranking.runs_used(), ranking.runs_failed()), (90, 10));
    assert!(ranking.to_string().contains("10 failed. The first failure: a run's outcome is NaN"));
    Ok(())
}

#[test]
fn what_cannot_be_ranked_is_an_error() -> epiode::Result<()> {
    let sample = unit_cube(2).latin_hypercube(50, 1)?;
    assert_says(sample.evaluate(|_| f64::NAN).prcc(), "50 of 50 runs failed");
    assert_says(sample.evaluate(|_| 0.0).prcc(), "in all runs");
    assert_says(sample.evaluate(|x| (x[0] + 3.0) - x[0]).prcc(), "in all runs");
    assert_says(unit_cube(2).sobol(3, 1)?.evaluate(|x| x[0]).prcc(), "two more than");
    assert_says(sample.outcomes(&[Ok(1.0)], |&value| value), "needs 50");
    Ok(())
}
