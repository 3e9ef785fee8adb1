use approx::assert_abs_diff_eq;
use epiode::methods::{Abm4, Dopri4, Dopri5};
use epiode::models::Sir;
use epiode::{Ivp, OdeSystem, Result};

use crate::{assert_digits, converged, largest_error_in_i};

#[test]
fn the_total_is_that_of_the_state() {
    let mut slopes = [0.0; 3];
    Sir::default().rhs(0.0, &[762.0, 1.0, 0.0], &mut slopes);
    assert_digits(&slopes, "-0.299606815 0.199606815 0.100000000");
}

#[test]
fn the_converged_state_and_the_peak() -> Result<()> {
    let model = Sir::default();
    let ivp = Ivp::new(&model, (0.0, 40.0), Sir::INITIAL);
    let end = ivp.final_state(converged())?;
    // From mpmath's Taylor series solver, at 30 digits.
    let expected = [287.524_265_174_291_2, 297.326_561_036_892_5, 415.149_173_788_816_3];
    assert_abs_diff_eq!(&end[..], &expected[..], epsilon = 1e-11);
    let peak = ivp.solve(converged())?.peak("I")?;
    assert_digits(&[peak.time, peak.value], "38.35530767 300.79607056");
    Ok(())
}

#[test]
fn adams_starts_with_three_rk4_steps() -> Result<()> {
    let end = Ivp::new(&Sir::default(), (0.0, 40.0), Sir::INITIAL).final_state(Abm4.fixed(0.5))?;
    assert_digits(&end, "287.52401738993 297.32656164256 415.14942096751");
    Ok(())
}

#[test]
fn the_largest_errors_of_the_three_methods() -> Result<()> {
    let model = Sir::default();
    let ivp = Ivp::new(&model, (0.0, 40.0), Sir::INITIAL);
    let exact = ivp.solve(converged())?;
    for (h, expected) in [(0.5, "3.426e-4 2.598e-5 8.76e-7"), (0.1, "6.555e-7 4.47e-8 3.0e-10")] {
        let runs =
            [ivp.solve(Abm4.fixed(h))?, ivp.solve(Dopri4.fixed(h))?, ivp.solve(Dopri5.fixed(h))?];
        assert_digits(&runs.map(|run| largest_error_in_i(&run, &exact)), expected);
    }
    Ok(())
}
