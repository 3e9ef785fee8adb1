//! The chance of a major outbreak, against closed forms and runs.

use approx::assert_relative_eq;
use epiode::analysis::outbreak_probability;
use epiode::models::Sir;
use epiode::stochastic::Gillespie;
use epiode::strata::{Strata, Stratified};

use crate::large::Mixed;
use crate::*;

#[test]
fn sir_has_whittles_chance() -> Result<()> {
    for r0 in [0.5, 1.0, 1.0 + 1e-6, 3.0, 1e9_f64] {
        for cases in [0.0, 1.0, 5.0] {
            let found = outbreak_probability(&Sir { beta: r0, gamma: 1.0 }, &[1e3, cases, 0.0])?;
            assert_relative_eq!(found, (1.0 - r0.powf(-cases)).max(0.0), max_relative = 1e-8);
        }
    }
    assert_relative_eq!(
        outbreak_probability(&Sir::default(), &[499.0, 1.0, 500.0])?,
        1.0 / 3.0,
        epsilon = 1e-12
    );
    let births = BirthAndDeath { arrival: 0.0, birth: 0.5, death: 0.1 };
    assert_relative_eq!(outbreak_probability(&births, &[1.0])?, 0.8, epsilon = 1e-12);

    let error = outbreak_probability(&Sir::default(), &[0.999, 0.001, 0.0]).unwrap_err();
    assert!(error.to_string().contains("`I` holds 0.001"), "{error}");
    Ok(())
}

epiode::model! {
    struct Latent {
        parameters { beta = 0.9, sigma = 0.2, gamma = 0.25, mu = 0.05 }
        compartments { S, E, I }
        infected { E, I }
        flows {
            S -> E: beta * S * I / (S + E + I);
            E -> I: sigma * E;
            E -> _: mu * E;
            I -> _: (gamma + mu) * I;
        }
    }
}

#[test]
fn a_latent_case_must_first_survive() -> Result<()> {
    let ill = 1.0 - 1.0 / (0.8 * 3.0);
    assert_relative_eq!(
        outbreak_probability(&Latent::default(), &[99.0, 0.0, 1.0])?,
        ill,
        epsilon = 1e-12
    );
    assert_relative_eq!(
        outbreak_probability(&Latent::default(), &[99.0, 1.0, 0.0])?,
        0.8 * ill,
        epsilon = 1e-12
    );
    Ok(())
}

epiode::model! {
    struct Bites {
        parameters { to_host = 0.05, to_vector = 0.1, gamma = 0.1, mu = 0.2 }
        compartments { S, I, U, V }
        infected { I, V }
        flows {
            S -> I: to_host * V * S / (S + I);
            I -> S: gamma * I;
            U -> V: to_vector * U * I / (S + I);
            V -> U: mu * V;
        }
    }
}

#[test]
fn hosts_and_vectors_have_bartletts_chances() -> Result<()> {
    // A host infects 10 vectors, and a vector a quarter of a host.
    let (by_host, by_vector) = (10.0, 0.25);
    let host = (1.0 + by_vector) / (by_vector * (1.0 + by_host));
    let vector = (1.0 + by_host) / (by_host * (1.0 + by_vector));
    let found = outbreak_probability(&Bites::default(), &[99.0, 1.0, 998.0, 2.0])?;
    assert_relative_eq!(found, 1.0 - host * vector * vector, epsilon = 1e-12);
    Ok(())
}

#[test]
fn strata_agree_with_runs_and_with_one_group() -> Result<()> {
    let risk = Strata::new("risk", ["low", "high"]).mixing("ill", [[0.2, 0.3], [0.1, 0.9]]);
    let model = Stratified::new(Mixed::default()).by(risk)?;
    let start = vec![1e6, 1e6, 1.0, 0.0, 0.0, 0.0];
    let chance = outbreak_probability(&model, &start)?;
    // A line that has lasted this long seldom ends later.
    let times = all(repeat(1500, model, 35.0, start).extinction_times(Gillespie.seed(1), "I"));
    assert_mean(&times.iter().map(|time| f64::from(time.is_none())).collect::<Vec<_>>(), chance);

    let towns = Strata::new("town", (0..500).map(|k| format!("t{k}"))).pooling(["ill", "people"]);
    let model = Stratified::new(Mixed::default()).by(towns)?;
    let start = model.populate("S", vec![100.0; 500], [("I[t7]", 1.0), ("I[t9]", 1.0)])?;
    assert_relative_eq!(outbreak_probability(&model, &start)?, 8.0 / 9.0, epsilon = 1e-10);
    Ok(())
}

epiode::model! {
    struct Strains {
        parameters { first = 1.0, second = 2.0 }
        compartments { A, B }
        infected { A, B }
        flows {
            _ -> A: first * A;
            A -> _: A;
            _ -> B: second * B;
            B -> _: B;
        }
    }
}

#[test]
fn a_strain_at_its_threshold_dies_out_beside_one_above() -> Result<()> {
    assert!(outbreak_probability(&Strains::default(), &[1.0, 0.0])? < 1e-12);
    assert_relative_eq!(
        outbreak_probability(&Strains::default(), &[1.0, 1.0])?,
        0.5,
        epsilon = 1e-12
    );
    Ok(())
}
