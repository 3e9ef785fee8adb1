//! The reproduction number along an epidemic, and rates that change in time.

use epiode::analysis::{self, effective_reproduction_number, effective_reproduction_numbers};
use epiode::methods::Tsit5;
use epiode::models::{Sia, Sica, Sir};
use epiode::{Ivp, Result, model};

use crate::assert_close;
use crate::models::{Groups, Seirs, Tallies, Vaccine};

#[test]
fn it_is_r0_times_the_susceptible_share() -> Result<()> {
    let sir = Sir::default();
    let solution = Ivp::new(&sir, (0.0, 400.0), Sir::INITIAL).solve(Tsit5.adaptive())?;
    let expected: Vec<_> = solution.states().iter().map(|y| 3.0 * y[0] / 1000.0).collect();
    assert_close(&effective_reproduction_numbers(&sir, &solution)?, &expected, 1e-13);

    let seirs = Seirs::default();
    for state in [[40.0, 30.0, 20.0, 10.0], [40.0, 30.0, 0.0, 30.0], [40.0, 0.0, 0.0, 60.0]] {
        assert_close(
            &[effective_reproduction_number(&seirs, 0.0, &state)?],
            &[0.4 * seirs.r0()],
            1e-14,
        );
    }
    assert_eq!(effective_reproduction_number(&seirs, 0.0, &[0.0, 0.0, 5.0, 0.0])?, 0.0);
    let sica = effective_reproduction_number(&Sica::default(), 0.0, &Sica::INITIAL)?;
    assert_close(&[sica], &[0.6 * 5.466_748_188_6], 1e-10);
    Ok(())
}

#[test]
fn each_group_counts_with_its_own_share() -> Result<()> {
    let model = Groups::new(2, 0.5, |i, j| [1.0, 2.0][i] * [0.3, 0.1][j]);
    let found = effective_reproduction_number(&model, 0.0, &[10.0, 90.0, 800.0, 200.0])?;
    assert_close(&[found], &[(0.3 * 0.1 + 0.2 * 0.8) / 0.5], 1e-14);
    Ok(())
}

#[test]
fn it_is_one_at_an_endemic_equilibrium() -> Result<()> {
    let sia = &analysis::endemic_equilibria(&Sia::default(), &Sia::INITIAL)?[0];
    let vaccine = &analysis::endemic_equilibria(&Vaccine::default(), &[1.0, 0.0, 0.0])?[0];
    let found = [
        effective_reproduction_number(&Sia::default(), 0.0, sia.state())?,
        effective_reproduction_number(&Vaccine::default(), 0.0, vaccine.state())?,
    ];
    assert_close(&found, &[1.0; 2], 1e-12);
    Ok(())
}

#[test]
fn imported_cases_do_not_count() -> Result<()> {
    let model = Tallies { imports: 5.0, ..Tallies::default() };
    let found = effective_reproduction_number(&model, 0.0, &[440.0, 3.0, 0.0, 0.0, 0.0])?;
    assert_close(&[found], &[2.0], 1e-13);
    Ok(())
}

#[test]
fn r0_freezes_time_at_zero_and_the_effective_number_follows_it() -> Result<()> {
    model! {
        struct Lockdown {
            parameters { beta = 0.3, gamma = 0.1 }
            compartments { s, i, r }
            infected { i }
            time { t }
            flows { s -> i: t.switch_at(30.0, beta, 0.25 * beta) * s * i; i -> r: gamma * i; }
        }
    }
    let (model, state) = (Lockdown::default(), [1.0, 0.0, 0.0]);
    let found =
        [analysis::r0(&model, &state)?, effective_reproduction_number(&model, 31.0, &state)?];
    assert_close(&found, &[3.0, 0.75], 1e-15);
    assert!(analysis::report(&model, &state)?.to_string().contains("frozen at t = 0"));
    Ok(())
}
