use approx::assert_abs_diff_eq;
use epiode::methods::{Euler, Rk4};
use epiode::models::Siat;
use epiode::{Ivp, Result};

use crate::{assert_digits, converged, largest_error_in_i};

#[test]
fn r0_and_the_endemic_state() -> Result<()> {
    assert_digits(&[Siat::default().r0()?], "8.7928");
    let endemic = Siat::default().endemic_equilibrium()?.unwrap();
    assert_digits(&endemic, "0.11372991635 0.02483418798 0.04113659726 0.78952310944");
    Ok(())
}

#[test]
fn the_six_elasticities_of_section_4() -> Result<()> {
    let elasticities = Siat::default().r0_elasticities()?;
    for (name, printed) in [
        ("alpha", 1.0),
        ("recruitment", 1.0),
        ("mu", -1.0 - 0.0024 / 0.08565),
        ("k1", -0.05945 / 0.08565),
        ("k2", -0.0223 / 0.08565),
        ("d1", -0.0015 / 0.08565),
    ] {
        assert_abs_diff_eq!(elasticities[name], printed, epsilon = 1e-14);
    }
    Ok(())
}

#[test]
fn the_converged_state_and_the_errors_of_table_3() -> Result<()> {
    let model = Siat::default();
    let ivp = Ivp::new(&model, (0.0, 100.0), Siat::INITIAL);
    let exact = ivp.solve(converged())?;
    assert_digits(exact.final_state(), "0.10879785238 0.00809080530 0.05834756299 0.79364307578");
    let runs = [ivp.solve(Euler.fixed(0.1))?, ivp.solve(Rk4.fixed(0.1))?];
    assert_digits(&runs.map(|run| largest_error_in_i(&run, &exact)), "0.018519 7.0e-8");
    Ok(())
}
