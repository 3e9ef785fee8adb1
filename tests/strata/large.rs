//! Stiff steps, R0 and equilibria through sparse algebra, against closed forms and dense algebra.

use approx::assert_relative_eq;
use epiode::compartmental::{Schedule, Scheduled};
use epiode::methods::{Auto, Rk4, Rodas5P};
use epiode::strata::{Strata, Stratified, Weights};
use epiode::{Ivp, Model, OdeSystem};

epiode::model! {
    struct Town {
        parameters { births = 20.0, beta = 0.6, gamma = 0.18, mu = 0.02, omega = 0.0 }
        compartments { S, I, R }
        infected { I }
        flows {
            mix ill = I;
            mix people = S + I + R;
            _ -> S: births;
            S -> I: beta * S * ill / people;
            I -> R: gamma * I;
            R -> S: omega * R;
            S -> _: mu * S;
            I -> _: mu * I;
            R -> _: mu * R;
        }
    }
}

/// Towns on a ring, whose people move to their neighbours. They mix only there, or all together.
fn ring(town: Town, count: usize, is_pooled: bool) -> Stratified<Town> {
    let roads = (0..count).flat_map(|i| [(i, (i + 1) % count, 0.1), ((i + 1) % count, i, 0.1)]);
    let towns = Strata::new("town", (0..count).map(|i| format!("t{i}")))
        .migration("mobility", Weights::sparse(count, roads).unwrap());
    Stratified::new(town)
        .by(if is_pooled { towns.pooling(["ill", "people"]) } else { towns.apart() })
        .unwrap()
}

fn start(model: &Stratified<Town>) -> Vec<f64> {
    model.populate("S", vec![1000.0; model.compartment_count() / 3], [("I[t0]", 10.0)]).unwrap()
}

/// A system that offers only its dense Jacobian.
struct Dense<'a>(&'a dyn OdeSystem);

impl OdeSystem for Dense<'_> {
    fn rhs(&self, t: f64, y: &[f64], dydt: &mut [f64]) {
        self.0.rhs(t, y, dydt);
    }

    fn jacobian(&self, t: f64, y: &[f64], jacobian: &mut [f64]) -> bool {
        self.0.jacobian(t, y, jacobian)
    }
}

epiode::model! {
    /// Every kind of operation, and a branch that is not taken and has no value.
    struct Varied {
        parameters { a = 0.3 }
        compartments { x, y }
        flows {
            mix all = (x * y).sqrt() + (-x).exp();
            let shared = (all / 40.0).powf(y.tanh()) + x.sin() * y.cos() - (1.0 + x).ln();
            x -> y: a * shared * x.min(y * y);
            y -> x: x.switch_at(-1.0, (-x).sqrt(), shared / (1.0 + y.powi(3)));
            y -> _: a * y.abs();
        }
    }
}

/// A long fixed step depends on every entry of the Jacobian.
#[test]
fn sparse_steps_are_the_dense_ones() -> epiode::Result<()> {
    let groups = Strata::new("group", (0..40).map(|i| format!("g{i}"))).pooling(["all"]);
    let varied = Stratified::new(Varied::default()).by(groups)?;
    let towns = ring(Town::default(), 25, true);
    let scattered = (0..80).map(|i| 1.0 + 0.5 * f64::from(i).sin()).collect();
    for (model, start) in [(&varied as &dyn OdeSystem, scattered), (&towns, start(&towns))] {
        let end = |system: &dyn OdeSystem| {
            Ivp::new(system, (0.0, 0.2), start.clone()).final_state(Rodas5P.fixed(0.2))
        };
        assert_relative_eq!(
            end(model)?[..],
            end(&Dense(model))?[..],
            epsilon = 1e-12,
            max_relative = 1e-10
        );
    }
    Ok(())
}

/// Pooled towns add up to one town, however quickly people move.
#[test]
fn a_stiff_model_past_the_dense_limit_is_solved_across_a_switch() -> epiode::Result<()> {
    let lockdown = Schedule::steps([(1.0, 0.5)])?.relative();
    let towns = ring(Town::default(), 1700, true).with_parameter("mobility", 1e6)?;
    let state = [vec![990.0; 1700], vec![10.0; 1700], vec![0.0; 1700]].concat();
    let towns = Scheduled::new(towns).with("beta", lockdown.clone())?;
    let found = Ivp::new(&towns, (0.0, 2.0), state)
        .final_state(Rodas5P.adaptive().rtol(1e-6).atol(1e-3))?;
    let town = Scheduled::new(Town::default()).with("beta", lockdown)?;
    let expected = Ivp::new(&town, (0.0, 2.0), [990.0, 10.0, 0.0]).final_state(Rk4.fixed(1e-3))?;
    assert_relative_eq!(
        [found[7], found[1707], found[3407]][..],
        expected[..],
        max_relative = 1e-5
    );
    Ok(())
}

#[test]
fn auto_takes_stiff_steps_sooner_if_they_are_sparse() -> epiode::Result<()> {
    let towns = ring(Town::default(), 150, true).with_parameter("mobility", 1e4)?;
    let solution = Ivp::new(&towns, (0.0, 10.0), start(&towns))
        .solve(Auto.adaptive().rtol(1e-4).atol(1e-4))?;
    assert!(
        solution.stats().jacobians > 0 && solution.stats().steps < 500,
        "{:?}",
        solution.stats()
    );
    Ok(())
}

#[cfg(feature = "analysis")]
mod analysis {
    use epiode::analysis::{
        disease_free_equilibrium, effective_reproduction_number, endemic_equilibria, r0,
        r0_elasticities,
    };

    use super::*;

    /// Equal towns have the equilibria of one. Its disturbances that are alike in all die slowest.
    fn assert_acts_as_one_town(town: Town, count: usize, is_pooled: bool) -> epiode::Result<()> {
        let model = ring(town, count, is_pooled);
        let (state, Town { beta, gamma, mu, omega, .. }) = (start(&model), town);
        let expected = beta / (gamma + mu);
        assert_relative_eq!(r0(&model, &state)?, expected, max_relative = 1e-10);
        let free = disease_free_equilibrium(&model, &state)?;
        assert_relative_eq!(free["S[t7]"], 1000.0, max_relative = 1e-8);
        assert_relative_eq!(free.eigenvalues()[0].re, beta - gamma - mu, max_relative = 1e-2);

        let endemic = endemic_equilibria(&model, &state)?;
        let ill = 1000.0 * (1.0 - 1.0 / expected) / (1.0 + gamma / (mu + omega));
        assert!(endemic.len() == 1 && endemic[0].is_stable(), "{}", endemic.len());
        assert_relative_eq!(endemic[0]["I[t7]"], ill, max_relative = 1e-8);
        let effective = effective_reproduction_number(&model, 0.0, endemic[0].state())?;
        assert_relative_eq!(effective, 1.0, max_relative = 1e-8);
        Ok(())
    }

    const CLOSED: Town = Town { births: 0.0, beta: 0.6, gamma: 0.18, mu: 0.0, omega: 0.05 };

    #[test]
    fn open_and_closed_rings_act_as_one_town() -> epiode::Result<()> {
        for (town, is_pooled) in [(Town::default(), false), (Town::default(), true), (CLOSED, true)]
        {
            assert_acts_as_one_town(town, 20, is_pooled)?;
            let model = ring(town, 20, is_pooled);
            let found = r0_elasticities(&model, &start(&model))?;
            assert_relative_eq!(
                found["gamma"],
                -town.gamma / (town.gamma + town.mu),
                max_relative = 1e-9
            );
        }
        Ok(())
    }

    #[test]
    fn so_does_a_ring_past_the_dense_limit() -> epiode::Result<()> {
        assert_acts_as_one_town(CLOSED, 2001, true)
    }

    /// With proportionate mixing R0 is the mean of β / γ, weighted by the towns' sizes.
    #[test]
    fn r0_of_twenty_thousand_compartments() -> epiode::Result<()> {
        let rates = || (0..7000).map(|i| 0.1 + f64::from(i % 7) / 10.0);
        let towns = Strata::new("town", (0..7000).map(|i| format!("t{i}")));
        let towns = towns.pooling(["ill", "people"]).values("gamma", rates());
        let model = Stratified::new(Town { omega: 0.0, ..CLOSED }).by(towns)?;
        let expected = rates().map(|gamma| 0.6 / gamma).sum::<f64>() / 7000.0;
        assert_relative_eq!(r0(&model, &start(&model))?, expected, max_relative = 1e-11);
        Ok(())
    }

    /// The benchmark of strata finds R0 just inside this limit.
    #[test]
    fn past_two_hundred_thousand_compartments_is_refused() -> epiode::Result<()> {
        let towns = Strata::new("town", (0..66_667).map(|i| i.to_string())).apart();
        let model = Stratified::new(Town::default()).by(towns)?;
        let message = r0(&model, &vec![1.0; 200_001]).unwrap_err().to_string();
        assert!(message.contains("200000") && message.contains("compartments"), "{message}");
        Ok(())
    }

    epiode::model! {
        /// Rosenzweig and MacArthur's equations: the equilibrium is unstable past a capacity of 3.
        struct Crowded {
            parameters { capacity = 3.0 }
            compartments { S, I }
            infected { I }
            flows { _ -> S: S * (1.0 - S / capacity); S -> I: S * I / (1.0 + S); I -> _: 0.5 * I; }
        }
    }

    #[test]
    fn a_growing_oscillation_is_found_past_the_dense_limit() -> epiode::Result<()> {
        let roads = (0..1001).flat_map(|i| [(i, (i + 1) % 1001, 0.1), ((i + 1) % 1001, i, 0.1)]);
        let places = Strata::new("place", (0..1001).map(|i| format!("p{i}")))
            .migration("m", Weights::sparse(1001, roads)?);
        for capacity in [2.5, 3.5] {
            let model = Stratified::new(Crowded { capacity }).by(places.clone())?;
            let endemic = endemic_equilibria(&model, &vec![1.0; 2002])?;
            // At S = 1 the trace is (1 − 3 / capacity) / 2.
            assert_relative_eq!(
                endemic[0].eigenvalues()[0].re,
                0.25 * (1.0 - 3.0 / capacity),
                max_relative = 0.1
            );
        }
        Ok(())
    }
}
