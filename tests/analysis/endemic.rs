//! Endemic equilibria, their stability and their elasticities.

use epiode::analysis::{Equilibrium, endemic_equilibria, equilibrium_elasticities, report};
use epiode::models::{Incidence, Patches, Sia, SiaFixedTotal, Sica, SicaCounts, Sir};
use epiode::{Result, model};

use crate::assert_close;
use crate::models::{Groups, Malaria, Seirs, Sis, Strains, Tallies, Vaccine};

/// The states and the stability of all the equilibria, in order.
#[track_caller]
fn assert_equilibria(found: &[Equilibrium], expected: &[(&[f64], bool)], tolerance: f64) {
    assert_eq!(found.len(), expected.len(), "{found:#?}");
    for (found, (state, stable)) in found.iter().zip(expected) {
        assert_close(found.state(), state, tolerance);
        assert_eq!(found.is_stable(), *stable, "{found:?}");
    }
}

#[test]
fn sia_and_sica_match_their_papers() -> Result<()> {
    let found = endemic_equilibria(&Sia::default(), &Sia::INITIAL)?;
    assert_equilibria(&found, &[(&[20423.6006, 2979.1691, 1752.4524], true)], 3e-8);
    let parts: Vec<_> = found[0].eigenvalues().iter().flat_map(|z| [z.re, z.im]).collect();
    let expected = [-0.014_926_9, 0.009_823_8, -0.014_926_9, -0.009_823_8, -0.079_675_4, 0.0];
    assert_close(&parts, &expected, 6e-6);

    let stiff = endemic_equilibria(&SiaFixedTotal::mass_action(), &Sia::INITIAL)?;
    assert_equilibria(&stiff, &[(&[0.811_903, 7692.12, 4524.78], true)], 2e-6);
    let rates: Vec<_> = stiff[0].eigenvalues().iter().map(|z| z.re).collect();
    assert_close(&rates, &[-0.065_005, -0.085, -615.772], 1e-5);

    // Its equations have another steady state, whose fractions do not sum to 1.
    let sica = [0.157_417_141_93, 0.085_499_903_65, 0.750_767_793_84, 0.006_315_160_58];
    assert_equilibria(
        &endemic_equilibria(&Sica::default(), &Sica::INITIAL)?,
        &[(&sica, true)],
        1e-9,
    );
    Ok(())
}

#[test]
fn none_are_invented() -> Result<()> {
    assert_eq!(endemic_equilibria(&Sir::default(), &Sir::INITIAL)?, []);
    assert_eq!(endemic_equilibria(&SicaCounts::default(), &SicaCounts::INITIAL)?, []);
    let shrinking = Seirs { mu: 0.01, alpha: 0.05, ..Seirs::default() };
    assert_eq!(endemic_equilibria(&shrinking, &[990.0, 0.0, 10.0, 0.0])?, []);
    for beta in [0.0, 0.1, 0.2] {
        assert_eq!(endemic_equilibria(&Sis { beta, ..Sis::default() }, &[0.9, 0.1])?, []);
    }
    Ok(())
}

#[test]
fn conserved_totals_are_kept_and_discounted_at_any_scale() -> Result<()> {
    let sis = endemic_equilibria(&Sis::default(), &[0.99, 0.01])?;
    assert_equilibria(&sis, &[(&[0.4, 0.6], true)], 1e-13);
    assert_close(&sis[0].eigenvalues().iter().map(|z| z.re).collect::<Vec<_>>(), &[-0.3], 1e-13);

    for (omega, mu) in [(0.01, 0.0), (0.0, 1.0 / 25550.0), (0.01, 0.02)] {
        for r0 in [1.0 + 1e-7, 1.01, 15.0, 41055.0, 1e9] {
            for total in [1e-6, 1.0, 8e9] {
                let unit = Seirs { beta: 1.0, omega, mu, ..Seirs::default() };
                let model = Seirs { beta: r0 / unit.r0(), ..unit };
                let found = endemic_equilibria(&model, &[0.9 * total, 0.0, 0.1 * total, 0.0])?;
                assert_equilibria(
                    &found,
                    &[(&model.endemic(total), true)],
                    1e-11 + 1e-14 / (r0 - 1.0),
                );
                assert_eq!(found[0].eigenvalues().len(), 3);
            }
        }
    }
    Ok(())
}

#[test]
fn a_backward_bifurcation_gives_two_below_threshold() -> Result<()> {
    let found = endemic_equilibria(&Vaccine::default(), &[1.0, 0.0, 0.0])?;
    let infected: Vec<_> = found.iter().map(Equilibrium::total_infected).collect();
    assert_close(&infected, &[0.005_054_266_09, 0.716_484_195_45], 1e-9);
    assert!(!found[0].is_stable() && found[1].is_stable());
    // The fold is at 4.4738011211.
    for (beta, count) in [(4.473_801_1, 0), (4.473_801_2, 2), (6.691_249_9, 2), (6.691_250_1, 1)] {
        let model = Vaccine { beta, ..Vaccine::default() };
        assert_eq!(endemic_equilibria(&model, &[1.0, 0.0, 0.0])?.len(), count, "{beta}");
    }
    Ok(())
}

#[test]
fn limited_treatment_gives_three_across_a_kink() -> Result<()> {
    let model = Sis { beta: 1.0, gamma: 0.2, cure: 0.7, capacity: 0.12 };
    // Below capacity i = 1 - 0.9; above it i² - 0.8 i + 0.12 = 0.
    let expected: [(&[f64], _); 3] =
        [(&[0.9, 0.1], true), (&[0.8, 0.2], false), (&[0.4, 0.6], true)];
    assert_equilibria(&endemic_equilibria(&model, &[1.0, 0.0])?, &expected, 1e-12);
    Ok(())
}

#[test]
fn hosts_and_vectors_may_differ_a_millionfold() -> Result<()> {
    let model = Malaria { bites: 1e-4, ..Malaria::default() };
    // Ross's equilibrium, with a = bites and m = 1e6 mosquitoes for each host.
    let (gain, index) = (1e-8 * 1e6 / (0.05 * 0.1), 1e-4 / 0.1);
    let hosts = (gain - 1.0) / (gain + index);
    let vectors = index * hosts / (1.0 + index * hosts);
    let state = [1e3 * (1.0 - hosts), 1e3 * hosts, 1e9 * (1.0 - vectors), 1e9 * vectors];
    assert_equilibria(
        &endemic_equilibria(&model, &[1e3, 0.0, 1e5, 1.0])?,
        &[(&state, true)],
        1e-11,
    );
    Ok(())
}

#[test]
fn strains_live_alone_and_together() -> Result<()> {
    // Together: β1 S + ν I2 = 0.3, β2 S - ν I1 = 0.4, and the sum is 1.
    let expected: [(&[f64], _); 3] =
        [(&[0.6, 0.4, 0.0], false), (&[0.44, 0.48, 0.08], true), (&[0.2, 0.0, 0.8], false)];
    assert_equilibria(
        &endemic_equilibria(&Strains::default(), &[1.0, 0.0, 0.0])?,
        &expected,
        1e-12,
    );

    let exclusive = Strains { nu: 0.0, ..Strains::default() };
    let expected = [expected[0], (expected[2].0, true)];
    assert_equilibria(&endemic_equilibria(&exclusive, &[1.0, 0.0, 0.0])?, &expected, 1e-12);

    // At a tie a whole line of states is at rest, and only its ends are listed.
    let tied = Strains { beta1: 1.5, ..exclusive };
    assert_eq!(endemic_equilibria(&tied, &[1.0, 0.0, 0.0])?.len(), 2);
    Ok(())
}

#[test]
fn strains_without_cross_immunity_are_independent() -> Result<()> {
    model! {
        struct Dengue {
            parameters { beta1 = 3.0, beta2 = 2.0, mu = 0.1, gamma = 0.9 }
            compartments { S, I1, I2, R1, R2, I12, I21, R }
            infected { I1, I2, I12, I21 }
            flows {
                _ -> S: mu * (S + I1 + I2 + R1 + R2 + I12 + I21 + R);
                S -> I1: beta1 * S * (I1 + I21);
                S -> I2: beta2 * S * (I2 + I12);
                R1 -> I12: beta2 * R1 * (I2 + I12);
                R2 -> I21: beta1 * R2 * (I1 + I21);
                I1 -> R1: gamma * I1;
                I2 -> R2: gamma * I2;
                I12 -> R: gamma * I12;
                I21 -> R: gamma * I21;
                S -> _: mu * S; I1 -> _: mu * I1; I2 -> _: mu * I2; R1 -> _: mu * R1;
                R2 -> _: mu * R2; I12 -> _: mu * I12; I21 -> _: mu * I21; R -> _: mu * R;
            }
        }
    }
    let found = endemic_equilibria(&Dengue::default(), &[1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0])?;
    let second = [0.5, 0.0, 0.05, 0.0, 0.45, 0.0, 0.0, 0.0];
    let first = [1.0 / 3.0, 0.2 / 3.0, 0.0, 0.6, 0.0, 0.0, 0.0, 0.0];
    assert_equilibria(&found[..2], &[(&second, false), (&first, false)], 1e-12);
    // Each strain that persists has as many susceptibles as it would alone.
    let [s, _, _, r1, r2, ..] = *found[2].state() else { unreachable!() };
    assert_close(&[s + r2, s + r1], &[1.0 / 3.0, 0.5], 1e-12);
    assert!(found.len() == 3 && found.iter().all(|point| point.eigenvalues().len() == 7));
    Ok(())
}

#[test]
fn isolated_groups_multiply_and_any_coupling_leaves_one() -> Result<()> {
    let rates = [2.0, 4.0, 0.5, 5.0];
    for coupling in [0.0, 1e-14, 1e-9] {
        let model = Groups::new(4, 1.0, |i, j| if i == j { rates[i] } else { coupling });
        let found = endemic_equilibria(&model, &model.state(|_| 1e6))?;
        assert_eq!(found.len(), if coupling == 0.0 { 7 } else { 1 });
        let (last, others) = found.split_last().unwrap();
        assert!(last.is_stable() && !others.iter().any(Equilibrium::is_stable));
        let infected = ["I0", "I1", "I2", "I3"].map(|name| last.get(name).unwrap());
        assert_close(&infected, &[5e5, 7.5e5, coupling * 2.05e6 / 0.5, 8e5], 1e-7);
    }
    Ok(())
}

#[test]
fn thirty_equal_patches_on_a_ring_act_as_one() -> Result<()> {
    let model = Patches::new(Incidence::Standard, [0.5; 30], 0.1, 0.08)?
        .with_routes((0..30).map(|j| (j, (j + 1) % 30, 0.01)))?
        .with_births([20.0; 30])?
        .with_deaths([0.02; 30])?;
    // A = I, S / N = 0.24, and births equal μS + (γ + μ) I.
    let ratio = 2.0 * 0.24 / 0.76;
    let infected = 20.0 / (0.02 * ratio + 0.12);
    let state = [ratio * infected, infected, infected].repeat(30);
    assert_equilibria(&endemic_equilibria(&model, &[1.0; 90])?, &[(&state, true)], 1e-10);
    Ok(())
}

#[test]
fn counting_compartments_and_imported_cases_are_no_obstacle() -> Result<()> {
    let start = [10.0, 1.0, 0.0, 0.0, 0.0];
    let state = [220.0, 15.6 / 0.22, 0.0, 0.0, 0.0];
    assert_equilibria(&endemic_equilibria(&Tallies::default(), &start)?, &[(&state, true)], 1e-12);

    // At S = 200: 20 = (0.001 I + 0.02) S gives I = 80, and 16 + imports = 0.22 I.
    let open = Tallies { imports: 1.6, ..Tallies::default() };
    let state = [200.0, 80.0, 0.0, 0.0, 0.0];
    assert_equilibria(&endemic_equilibria(&open, &start)?, &[(&state, true)], 1e-12);
    Ok(())
}

#[test]
fn reinfection_can_outlast_the_last_naive_host() -> Result<()> {
    model! {
        struct Siri {
            parameters { beta = 1.0, sigma = 0.5, gamma = 0.2 }
            compartments { s, i, r }
            infected { i }
            flows { s -> i: beta * s * i; i -> r: gamma * i; r -> i: sigma * beta * r * i; }
        }
    }
    let found = endemic_equilibria(&Siri::default(), &[0.99, 0.01, 0.0])?;
    assert_equilibria(&found, &[(&[0.0, 0.6, 0.4], true)], 1e-12);
    Ok(())
}

#[test]
fn elasticities_of_an_equilibrium_hold_its_total_fixed() -> Result<()> {
    // i = 1 - γ / β
    let endemic = &endemic_equilibria(&Sis::default(), &[1.0, 0.0])?[0];
    let found = equilibrium_elasticities(&Sis::default(), endemic, "i")?;
    assert_close(&[found["beta"], found["gamma"]], &[2.0 / 3.0, -2.0 / 3.0], 1e-12);

    // S = (γ + μ) / β
    let endemic = &endemic_equilibria(&Tallies::default(), &[1.0, 0.0, 0.0, 0.0, 0.0])?[0];
    let found = equilibrium_elasticities(&Tallies::default(), endemic, "S")?;
    assert_close(&[found["beta"], found["mu"]], &[-1.0, 0.02 / 0.22], 1e-12);
    assert!(
        equilibrium_elasticities(&Tallies::default(), endemic, "dead")?.iter().all(|e| e.1 == 0.0)
    );
    Ok(())
}

#[test]
fn the_report_reads_plainly() -> Result<()> {
    let model = Sis { cure: 0.05, ..Sis::default() };
    let expected = "\
R0 = 2: a few cases start an epidemic

Disease-free equilibrium: unstable
  s  1
  i  0
  eigenvalues: 0.25

Endemic equilibrium: stable
  s  0.5
  i  0.5
  eigenvalues: -0.25

Elasticities of R0
  beta      +1.0000
  gamma     -0.8000
  cure      -0.2000
  capacity   0.0000
";
    assert_eq!(report(&model, &[0.9, 0.1])?.to_string(), expected);

    let text = report(&Vaccine::default(), &[1.0, 0.0, 0.0])?.to_string();
    assert!(text.contains("can persist") && text.contains("1 of 2: unstable"), "{text}");
    let tied = report(&Strains { beta1: 1.5, ..Strains::default() }, &[1.0, 0.0, 0.0])?;
    assert!(tied.elasticities().is_err() && tied.to_string().contains("tie for R0"));
    Ok(())
}
