//! Reproduction numbers along a solution, sensitivities, and the charts of analyses.

use epiode::analysis::{self, Sensitivity};
use epiode::methods::{Auto, Rk4};
use epiode::models::Sir;
use epiode::{Ivp, OdeSystem};

use crate::common::{count, mostly};
use crate::{assert_finite, for_any};

#[test]
fn effective_reproduction_numbers() {
    for_any(500, [0.5, 0.1, 99.0, 1.0, 0.0, 0.0, 20.0].map(mostly), |numbers| {
        let [beta, gamma, s, i, r, start, end] = numbers;
        let model = Sir { beta, gamma };
        let problem = Ivp::new(&model as &dyn OdeSystem, (start, end), vec![s, i, r]);
        let solution = problem.solve_until_failure(Auto.adaptive().max_steps(50))?;
        let found = analysis::effective_reproduction_numbers(&model, &solution)?;
        assert_eq!(found.len(), solution.times().len());
        assert!(found.iter().all(|r| r.is_finite() && *r >= 0.0), "{found:?}");
        #[cfg(feature = "plot")]
        crate::assert_drawable(&solution.plot().log_y());
        Ok(())
    });
}

#[test]
fn sensitivities_by_fixed_steps() {
    let numbers = [0.5, 0.1, 99.0, 1.0, 0.0, 5.0, 0.5].map(mostly);
    for_any(1000, (numbers, [0..3, 0..3].map(count)), |(numbers, [of, by])| {
        let [beta, gamma, s, i, start, time, step] = numbers;
        let problem = Sensitivity::new(&Sir { beta, gamma }, start, [s, i, 0.0]);
        let found = problem.solve(Rk4.fixed(step).max_steps(100), [time])?;
        assert_finite((found.values(of)?, found.by_parameter(of, "gamma")?));
        assert_finite(found.by_start_value(of, by)?);
        Ok(())
    });
}

#[cfg(feature = "plot")]
mod charts {
    use super::*;
    use crate::assert_drawable;

    epiode::model! {
        struct Sis {
            parameters { beta = 0.3, gamma = 0.1 }
            compartments { s, i }
            infected { i }
            flows {
                s -> i: beta * s * i;
                i -> s: gamma * i;
            }
        }
    }

    #[test]
    fn of_r0() {
        for_any(400, [0.1, 0.3, 0.2, 0.4, 1.0].map(mostly), |[a, b, c, d, s]| {
            let (model, state) = (Sis { beta: b, gamma: c }, [s, 0.0]);
            let grid = analysis::r0_grid(&model, &state, ("beta", [a, b]), ("gamma", [c, d]))?;
            assert_drawable(&grid.plot());
            assert_drawable(&analysis::r0_elasticities(&model, &state)?.plot());
            Ok(())
        });
    }

    #[test]
    fn of_bifurcations() {
        let inputs = ([0.05, 0.3, 0.1, 1.0].map(mostly), count(0..2));
        for_any(20, inputs, |([low, high, gamma, s], index)| {
            let model = Sis { beta: 0.3, gamma };
            let diagram = analysis::bifurcation_diagram(&model, &[s, 0.0], "beta", low..=high)?;
            assert_finite(&diagram);
            assert_drawable(&diagram.plot());
            assert_drawable(&diagram.plot_compartment(index)?);
            Ok(())
        });
    }
}
