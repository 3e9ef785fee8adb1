use approx::assert_relative_eq;
use epiode::compare::step_weighted_norm;
use epiode::methods::{Heun, Method, Midpoint, Ralston, RalstonThreeQuarters, Rk4};
use epiode::models::{Sica, SicaCounts};
use epiode::{Ivp, Result};

use crate::{assert_digits, column, converged};

fn norms_against_rk4(method: impl Method) -> Result<Vec<f64>> {
    let model = Sica::default();
    let ivp = Ivp::new(&model, (0.0, 50.0), Sica::INITIAL);
    let (run, rk4) = (ivp.solve(method)?, ivp.solve(Rk4.fixed(0.5))?);
    (0..4)
        .map(|k| step_weighted_norm(&column(run.states(), k), &column(rk4.states(), k), 0.5))
        .collect()
}

#[test]
fn table_2_holds_to_every_printed_digit() -> Result<()> {
    let midpoint = norms_against_rk4(Midpoint.fixed(0.5))?;
    assert_digits(&midpoint, "0.0065102 0.010036 0.0092976 0.0043228");
    assert_digits(&midpoint, "0.0065101851 0.0100362433 0.0092976413 0.0043228181");
    let ralston = norms_against_rk4(RalstonThreeQuarters.fixed(0.5))?;
    assert_digits(&ralston, "0.005493 0.009767 0.0083712 0.0045202");
    assert_digits(&ralston, "0.0054929757 0.0097669648 0.0083711718 0.0045202317");
    Ok(())
}

#[test]
fn the_other_second_order_methods() -> Result<()> {
    let ralston = norms_against_rk4(Ralston.fixed(0.5))?;
    assert_digits(&ralston, "0.0058315 0.0098513 0.0086775 0.0044543");
    assert_digits(&norms_against_rk4(Heun.fixed(0.5))?, "0.0044844 0.0095485 0.0074721 0.0047188");
    Ok(())
}

#[test]
fn fractions_and_counts_reach_the_converged_state() -> Result<()> {
    let expected = "0.15741855873 0.08550005548 0.75076621179 0.00631517400";
    let (fractions, counts) = (Sica::default(), SicaCounts::default());
    let end = Ivp::new(&fractions, (0.0, 50.0), Sica::INITIAL).final_state(converged())?;
    assert_digits(&end, expected);
    let end = Ivp::new(&counts, (0.0, 50.0), SicaCounts::INITIAL).final_state(converged())?;
    assert_digits(&end.map(|count| count / end.iter().sum::<f64>()), expected);
    assert_eq!(counts.fractions(), fractions);
    assert_relative_eq!(counts.b, 2.1 * counts.mu);
    Ok(())
}

#[test]
fn r0_and_the_endemic_state() -> Result<()> {
    assert_digits(&[Sica::default().r0()?], "5.4667481886");
    let endemic = Sica::default().endemic_equilibrium()?.unwrap();
    assert_digits(&endemic, "0.15741714193 0.08549990365 0.75076779384 0.00631516058");
    assert_digits(&[SicaCounts { beta: 0.752, ..SicaCounts::default() }.r0()?], "4.0983263");
    Ok(())
}
