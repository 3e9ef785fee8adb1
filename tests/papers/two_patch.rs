use approx::assert_relative_eq;
use epiode::methods::{Auto, Dopri5};
use epiode::models::{TwoPatch, TwoPatchMassAction, monod};
use epiode::{Ivp, Result};

use crate::{assert_digits, converged};

#[test]
fn the_monod_function_is_half_its_maximum_at_the_half_saturation() -> Result<()> {
    assert_eq!([monod(3.0, 0.25, 0.0)?, monod(3.0, 0.25, 0.25)?], [0.0, 1.5]);
    assert_relative_eq!(TwoPatch::default().migration_rate()?, 0.117895 * 200.0 / 200.25);
    Ok(())
}

#[test]
fn standard_incidence_after_ten_years() -> Result<()> {
    let model = TwoPatch::default();
    let end = Ivp::new(&model, (0.0, 10.0), TwoPatch::INITIAL).final_state(converged())?;
    assert_digits(&end, "2870670.570 33651.644 74786.182 3067513.463 40678.166 85354.288");
    Ok(())
}

#[test]
fn migration_lowers_r0_and_evens_out_the_infections_per_case() -> Result<()> {
    for (m_max, expected) in [
        (0.0, "0.33792 0.17184 0.33792"),
        (TwoPatch::default().m_max, "0.2681782697 0.22608631 0.28367369"),
        (1e9, "0.25488 0.25488 0.25488"),
    ] {
        let model = TwoPatch { m_max, ..TwoPatch::default() };
        let [nakuru, nairobi] = model.infections_per_case()?;
        assert_digits(&[model.r0()?, nakuru, nairobi], expected);
    }
    Ok(())
}

#[test]
fn mass_action_multiplies_r0_by_the_susceptible() -> Result<()> {
    assert_digits(&[TwoPatchMassAction::default().r0([1e6, 1e6])?], "268178.2697");
    let apart = TwoPatchMassAction { m_max: 0.0, ..TwoPatchMassAction::default() };
    assert_relative_eq!(apart.r0([100.0, 1.0])?, 17.184, max_relative = 1e-14);
    Ok(())
}

#[test]
fn mass_action_after_ten_years() -> Result<()> {
    let model = TwoPatchMassAction::default();
    let ivp = Ivp::new(&model, (0.0, 10.0), TwoPatch::INITIAL);
    let end = ivp.final_state(Auto.adaptive().rtol(1e-11))?;
    assert_digits(&end, "0.000000 852542.13 1917296.04 0.000000 913877.15 2055773.56");
    Ok(())
}

#[test]
fn auto_solves_a_century_of_mass_action_in_few_evaluations() -> Result<()> {
    let model = TwoPatchMassAction::default();
    let ivp = Ivp::new(&model, (0.0, 100.0), TwoPatch::INITIAL);
    let run = ivp.solve(Auto.adaptive().rtol(1e-6))?;
    assert!(run.stats().evaluations < 10_000, "{:?}", run.stats());
    let exhausted = |k| run.crossing(k, 0.01 * TwoPatch::INITIAL[k]).unwrap().unwrap();
    assert_digits(&[0, 3].map(|k| 365.0 * exhausted(k)), "0.0747 0.0163");
    assert_digits(&[run.peak("A1")?.time, run.peak("A2")?.time], "18.56 17.46");
    assert_relative_eq!(run.at(10.0)?[5], 2_055_773.56, max_relative = 1e-5);
    Ok(())
}

#[test]
fn dormand_prince_labours_through_a_year_of_mass_action() -> Result<()> {
    let model = TwoPatchMassAction::default();
    let run =
        Ivp::new(&model, (0.0, 1.0), TwoPatch::INITIAL).solve(Dopri5.adaptive().rtol(1e-6))?;
    assert!((250_000..450_000).contains(&run.stats().evaluations), "{:?}", run.stats());
    Ok(())
}
