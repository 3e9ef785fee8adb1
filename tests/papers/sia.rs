use approx::assert_relative_eq;
use epiode::methods::{Auto, Euler, Rk4};
use epiode::models::{Sia, SiaFixedTotal};
use epiode::{Ivp, OdeSystem, Result};

use crate::{assert_digits, converged};

#[test]
fn r0_and_the_endemic_state_in_three_readings() -> Result<()> {
    let (live, fixed) = (Sia::default(), SiaFixedTotal::default());
    let mass_action = SiaFixedTotal::mass_action();
    assert_digits(&[live.r0()?, mass_action.r0()?, fixed.r0()?], "1.2316742 41055.81 0.38232");
    assert_digits(&live.endemic_equilibrium()?.unwrap(), "20423.6006 2979.1691 1752.4524");
    assert_digits(&mass_action.endemic_equilibrium()?.unwrap(), "0.811903 7692.12 4524.78");
    assert_eq!(fixed.endemic_equilibrium()?, None);
    Ok(())
}

#[test]
fn the_worked_steps_with_a_fixed_total() -> Result<()> {
    let model = SiaFixedTotal::default();
    let mut slopes = [0.0; 3];
    model.rhs(0.0, &Sia::INITIAL, &mut slopes);
    assert_digits(&slopes, "-1141.0849 7.3299 12.6200");

    let ivp = Ivp::new(&model, (0.0, 12.0), Sia::INITIAL);
    let (euler, rk4) = (ivp.solve(Euler.fixed(1.0))?, ivp.solve(Rk4.fixed(1.0))?);
    assert_digits(&euler.states()[1], "105591.9151 511.3299 160.6200");
    assert_digits(&euler.states()[2], "104467.7972 518.3326 172.5338");
    assert_digits(&rk4.states()[1], "105600.3585 511.16765 160.27405");
    assert_digits(&rk4.states()[12], "94199.53 566.497 258.282");
    Ok(())
}

#[test]
fn the_worked_steps_with_the_live_total() -> Result<()> {
    let rk4 = Ivp::new(&Sia::default(), (0.0, 12.0), Sia::INITIAL).solve(Rk4.fixed(1.0))?;
    assert_digits(&rk4.states()[1], "105600.1438 511.37888 160.27749");
    assert_digits(&rk4.states()[12], "94160.55 599.304 263.388");
    Ok(())
}

#[test]
fn with_a_fixed_total_the_epidemic_peaks_and_fades() -> Result<()> {
    let model = SiaFixedTotal::default();
    let peak = Ivp::new(&model, (0.0, 100.0), Sia::INITIAL).solve(converged())?.peak("I")?;
    assert_digits(&[peak.time, peak.value], "19.8 577.9");
    Ok(())
}

#[test]
fn auto_solves_mass_action_in_few_evaluations() -> Result<()> {
    let model = SiaFixedTotal::mass_action();
    let ivp = Ivp::new(&model, (0.0, 100.0), Sia::INITIAL);
    let exact = ivp.final_state(Auto.adaptive().rtol(1e-13))?;
    assert_digits(&exact, "0.796379788 7841.75208559 4847.38005375");
    let run = ivp.solve(Auto.adaptive().rtol(1e-6))?;
    assert!(run.stats().evaluations < 10_000, "{:?}", run.stats());
    assert_relative_eq!(&run.final_state()[..], &exact[..], max_relative = 1e-5);
    Ok(())
}

#[cfg(feature = "analysis")]
#[test]
fn the_eigenvalues_at_the_equilibria() -> Result<()> {
    use epiode::analysis::{Equilibrium, disease_free_equilibrium, endemic_equilibria};
    let parts = |equilibrium: &Equilibrium| -> Vec<f64> {
        equilibrium.eigenvalues().iter().flat_map(|value| [value.re, value.im.abs()]).collect()
    };
    let live = endemic_equilibria(&Sia::default(), &Sia::INITIAL)?;
    assert_digits(&parts(&live[0]), "-0.0149269 0.0098238 -0.0149269 0.0098238 -0.0796754 0e-9");
    let model = SiaFixedTotal::mass_action();
    let endemic = endemic_equilibria(&model, &Sia::INITIAL)?;
    assert_digits(&parts(&endemic[0]), "-0.065005 0e-9 -0.085 0e-9 -615.772 0e-9");
    let free = disease_free_equilibrium(&model, &Sia::INITIAL)?;
    assert_digits(&parts(&free), "2666.60 0e-9 -0.015 0e-9 -0.085 0e-9");
    Ok(())
}
