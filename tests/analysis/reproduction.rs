//! The disease-free state, R0 and its elasticities.

use epiode::analysis::{disease_free_equilibrium, next_generation, r0, r0_elasticities, r0_grid};
use epiode::models::{Incidence, Patches, Sia, Siat, Sir};
use epiode::{Result, model};

use crate::assert_close;
use crate::models::{Groups, Malaria, Seirs, Sis, Strains, Tallies, Vaccine};

#[test]
fn closed_populations_keep_their_total_and_forget_past_infection() -> Result<()> {
    for (omega, mu) in [(0.0, 0.0), (0.01, 0.0), (0.0, 1.0 / 25550.0), (0.01, 0.02)] {
        for total in [1.0, 8e9] {
            let model = Seirs { omega, mu, ..Seirs::default() };
            let state = [0.5, 0.1, 0.1, 0.3].map(|share| share * total);
            let free = disease_free_equilibrium(&model, &state)?;
            assert_close(free.state(), &[total, 0.0, 0.0, 0.0], 1e-14);
            assert_close(&[r0(&model, &state)?], &[model.r0()], 1e-14);
            assert!(!free.is_stable());
            assert!(disease_free_equilibrium(&Seirs { beta: 0.1, ..model }, &state)?.is_stable());
        }
    }
    assert_close(&[r0(&Sis::default(), &[0.0, 1.0])?], &[2.5], 1e-15);
    Ok(())
}

#[test]
fn host_and_vector_give_a_square_root() -> Result<()> {
    model! {
        struct Linear {
            parameters { beta_s = 0.7, beta_m = 0.4, b = 0.01, gamma = 0.1, c = 0.3 }
            compartments { Is, Im }
            infected { Is, Im }
            flows {
                _ -> Is: beta_s * Im;
                _ -> Im: beta_m * Is;
                Is -> _: (b + gamma) * Is;
                Im -> _: c * Im;
            }
        }
    }
    let expected = f64::sqrt(0.7 * 0.4 / (0.3 * 0.11));
    assert_close(&[r0(&Linear::default(), &[0.0, 0.0])?], &[expected], 1e-14);

    // Logistic mosquitoes reach their capacity from far below, from half of it and from above.
    for mosquitoes in [1.0, 5e8, 1e12] {
        let state = [999.0, 1.0, mosquitoes, 0.0];
        let expected = 0.3 * f64::sqrt(1e6 / (0.05 * 0.1));
        assert_close(&[r0(&Malaria::default(), &state)?], &[expected], 1e-12);
        let found = r0_elasticities(&Malaria::default(), &state)?;
        assert_close(&[found["bites"], found["capacity"], found["c"]], &[1.0, 0.5, -0.5], 1e-11);
    }
    Ok(())
}

#[test]
fn relapse_is_no_new_infection() -> Result<()> {
    model! {
        struct Tuberculosis {
            parameters { beta1 = 3.0, beta2 = 1.0, d = 0.02, nu = 0.1, r1 = 0.5, r2 = 1.0, p = 0.3 }
            compartments { S, E, I, T }
            infected { E, I }
            flows {
                let N = S + E + I + T;
                _ -> S: d * N;
                S -> E: beta1 * S * I / N;
                T -> E: beta2 * T * I / N;
                E -> I: nu * E;
                E -> T: r1 * E;
                I -> E: p * r2 * I;
                I -> T: (1.0 - p) * r2 * I;
                S -> _: d * S;
                E -> _: d * E;
                I -> _: d * I;
                T -> _: d * T;
            }
        }
    }
    let found = next_generation(&Tuberculosis::default(), &[900.0, 50.0, 10.0, 40.0])?;
    let expected = 3.0 * 0.1 / (0.62 * 1.02 - 0.1 * 0.3);
    assert_close(&[found.r0(), found.k()[("E", "E")]], &[expected; 2], 1e-14);
    assert!(found.names().iter().eq(["E", "I"]));
    assert_close(&found.f().rows().collect::<Vec<_>>().concat(), &[0.0, 3.0, 0.0, 0.0], 1e-15);
    assert_close(&found.v().rows().collect::<Vec<_>>().concat(), &[0.62, -0.3, -0.1, 1.02], 1e-15);
    assert_eq!((found.v().get("I", "E"), found.v().get("S", "E")), (Some(-0.1), None));
    assert!(found.to_string().contains("  E  0.62  -0.3\n"), "{found}");
    Ok(())
}

#[test]
fn the_fitter_strain_sets_r0() -> Result<()> {
    let state = [1.0, 0.0, 0.0];
    assert_close(&[r0(&Strains::default(), &state)?], &[5.0], 1e-15);
    let found = r0_elasticities(&Strains::default(), &state)?;
    assert_close(&[found["beta2"], found["gamma2"], found["b"]], &[1.0, -0.75, -0.25], 1e-13);
    assert!(found["beta1"].abs() < 1e-15 && found.get("beta3").is_none());
    Ok(())
}

#[test]
fn a_cycle_of_hosts_gives_the_geometric_mean() -> Result<()> {
    for (count, spread) in [(6, 0.0), (6, 0.5), (12, 0.5), (12, 12.0), (60, 3.0)] {
        let rate = |i: usize| (spread * (i as f64 / count as f64 * 6.0).sin()).exp();
        let model = Groups::new(count, 0.5, |i, j| f64::from(i == (j + 1) % count) * rate(i));
        let mean = ((0..count).map(|i| rate(i).ln()).sum::<f64>() / count as f64).exp();
        let state = model.state(|i| 10f64.powi(i as i32 % 9));
        assert_close(&[r0(&model, &state)?], &[mean / 0.5], 1e-12);
        assert_close(&[r0_elasticities(&model, &state)?["gamma"]], &[-1.0], 1e-11);
    }
    Ok(())
}

#[test]
fn proportionate_mixing_gives_a_sum_over_age_groups() -> Result<()> {
    let (exposure, spread) = (|i| 1.0 + i as f64, |j| 0.1 / (2.0 + j as f64));
    let model = Groups::new(16, 0.4, |i, j| exposure(i) * spread(j));
    let expected: f64 = (0..16).map(|i| exposure(i) * spread(i) / 0.4).sum();
    assert_close(&[r0(&model, &model.state(|i| 1e6 / (1.0 + i as f64)))?], &[expected], 1e-13);
    Ok(())
}

#[test]
fn elasticities_include_the_shift_of_the_disease_free_state() -> Result<()> {
    let siat = r0_elasticities(&Siat::default(), &Siat::INITIAL)?;
    assert_close(&[siat["mu"], siat["recruitment"]], &[-1.0 - 0.0024 / 0.08565, 1.0], 1e-13);
    assert_eq!(siat.ranked()[0].0, "mu");

    // R0 = β (μ + θ + σφ) / ((μ + γ)(μ + θ + φ))
    let vaccine = r0_elasticities(&Vaccine::default(), &[1.0, 0.0, 0.0])?;
    assert_close(&[vaccine["phi"]], &[0.05 / 0.08 - 0.5 / 0.53], 1e-13);

    model! {
        struct OpenSica {
            parameters { births = 10724.0, mu = 1.0 / 69.54, beta = 0.752 }
            compartments { S, I, C, A }
            infected { I, C, A }
            flows {
                _ -> S: births;
                S -> I: beta * (I + 0.015 * C + 1.3 * A) * S / (S + I + C + A);
                I -> C: 1.0 * I;
                I -> A: 0.1 * I;
                C -> I: 0.09 * C;
                A -> I: 0.33 * A;
                S -> _: mu * S;
                I -> _: mu * I;
                C -> _: mu * C;
                A -> _: (mu + 1.0) * A;
            }
        }
    }
    let state = [323_911.0, 61.0, 0.0, 0.0];
    assert_close(&[r0(&OpenSica::default(), &state)?], &[4.098_326_3], 2e-8);
    assert!(r0_elasticities(&OpenSica::default(), &state)?["births"].abs() < 1e-13);
    Ok(())
}

#[test]
fn births_that_only_happen_to_balance_deaths_act_as_in_fractions() -> Result<()> {
    model! {
        struct Balanced {
            parameters { b = 0.02, mu = 0.02, beta = 1.0, gamma = 0.2, phi = 0.06 }
            compartments { V, S, I }
            infected { I }
            flows {
                _ -> S: b * (S + I + V);
                S -> I: beta * S * I / (S + I + V);
                S -> V: phi * S;
                I -> V: gamma * I;
                S -> _: mu * S;
                I -> _: mu * I;
                V -> _: mu * V;
            }
        }
    }
    // The susceptible fraction is b / (b + φ), whatever μ is.
    let found = r0_elasticities(&Balanced::default(), &[0.0, 1e6, 1.0])?;
    assert_close(&[found["b"], found["phi"], found["mu"]], &[0.75, -0.75, -0.02 / 0.22], 1e-12);
    Ok(())
}

#[test]
fn compartments_that_only_count_are_ignored() -> Result<()> {
    let state = [10.0, 1.0, 5.0, 0.0, 0.0];
    assert_close(
        disease_free_equilibrium(&Tallies::default(), &state)?.state(),
        &[1e3, 0.0, 0.0, 0.0, 0.0],
        1e-14,
    );
    assert_close(&[r0(&Tallies::default(), &state)?], &[1.0 / 0.22], 1e-14);
    Ok(())
}

#[test]
fn patches_may_be_isolated_or_barely_coupled() -> Result<()> {
    let state = [900.0, 100.0, 0.0, 3000.0, 0.0, 0.0];
    for rate in [0.0, 1e-12, 1e-6] {
        let model = Patches::new(Incidence::MassAction, [3e-4, 2e-4], 0.1, 0.02)?;
        let model = model.with_migration(&[[0.0, rate], [rate, 0.0]])?;
        // Any migration at all evens the patches out in the end.
        assert_close(&[r0(&model, &state)?], &[6.0], 1e-13 + 11.0 * rate);
        let first = if rate == 0.0 { 1000.0 } else { 2000.0 };
        assert_close(&disease_free_equilibrium(&model, &state)?.state()[..1], &[first], 1e-13);
    }
    // Identical patches tie, but move as one.
    let twins = Groups::new(2, 0.5, |i, j| f64::from(i == j));
    assert_close(&[r0_elasticities(&twins, &twins.state(|_| 1.0))?["gamma"]], &[-1.0], 1e-13);
    Ok(())
}

#[test]
fn a_drift_along_a_hundred_patches_settles_geometrically() -> Result<()> {
    let routes = (0..99).flat_map(|j| [(j, j + 1, 0.1), (j + 1, j, 0.11)]);
    let model = Patches::new(Incidence::Standard, [0.3; 100], 0.1, 0.02)?.with_routes(routes)?;
    let state = [1e4, 10.0, 0.0].repeat(100);
    let free = disease_free_equilibrium(&model, &state)?;
    let first = 1_001_000.0 * (1.0 - 1.0 / 1.1) / (1.0 - 1.1f64.powi(-100));
    assert_close(&[free.state()[0], free.state()[297]], &[first, first / 1.1f64.powi(99)], 1e-8);
    assert_close(&[r0(&model, &state)?], &[3.0], 1e-12);
    Ok(())
}

#[test]
fn a_grid_has_a_row_for_each_y() -> Result<()> {
    let (x, y) = (("beta", &[0.1, 0.2, 0.4][..]), ("gamma", &[0.1, 0.2][..]));
    let grid = r0_grid(&Sir::default(), &Sir::INITIAL, x, y)?;
    assert_close(&grid.rows().collect::<Vec<_>>().concat(), &[1.0, 2.0, 4.0, 0.5, 1.0, 2.0], 1e-15);
    assert_eq!((grid.x_parameter(), grid.x(), grid.y_parameter(), grid.y()), (x.0, x.1, y.0, y.1));
    assert_eq!((grid.rows().len(), grid.rows().nth(1).unwrap()[2]), (2, 2.0));
    Ok(())
}

#[test]
fn sia_has_its_papers_r0() -> Result<()> {
    let (sia, state) = (Sia::default(), Sia::INITIAL);
    assert!((r0(&sia, &state)? - 1.231_674_2).abs() < 1e-7);
    let free = disease_free_equilibrium(&sia, &state)?;
    assert!((free.state()[0] - 500.0 / 0.015).abs() < 1e-6 && !free.is_stable());
    Ok(())
}
