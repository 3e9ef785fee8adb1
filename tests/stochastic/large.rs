//! Stratified models, in which an event updates only some bounds on the rates.

use epiode::stochastic::{EulerMultinomial, Gillespie};
use epiode::strata::{Strata, Stratified};

use crate::exact::final_sizes;
use crate::*;

epiode::model! {
    pub struct Mixed {
        parameters { beta = 0.3, gamma = 0.1 }
        compartments { S, I, R }
        infected { I }
        flows {
            mix ill = I;
            mix people = S + I + R;
            S -> I: beta * S * ill / people;
            I -> R: gamma * I;
        }
    }
}

fn axis(name: &str, size: usize) -> Strata {
    Strata::new(name, (0..size).map(|k| format!("{name}{k}")))
}

#[test]
fn strata_that_mix_evenly_have_the_final_size_of_one_group() -> Result<()> {
    let ones = vec![vec![0.1; 12]; 12];
    let model = Stratified::new(Mixed::default())
        .by(axis("age", 12).mixing("ill", ones.clone()).mixing("people", ones))?
        .by(axis("town", 3).pooling(["ill", "people"]))?;
    let mut start = [vec![4.0; 36], vec![0.0; 72]].concat();
    (start[0], start[36]) = (3.0, 1.0);
    let ends = all(repeat(1500, model, 1000.0, start).final_states(Gillespie.seed(1)));
    let sizes: Vec<_> = ends.iter().map(|end| end[72..].iter().sum()).collect();
    assert_law(&sizes, &final_sizes(144, 3.0));
    Ok(())
}

epiode::model! {
    struct Spread {
        parameters { rate = 1.0 }
        compartments { X }
        flows {
            mix parents = X;
            _ -> X: rate * parents;
        }
    }
}

#[test]
fn uneven_mixing_has_the_mean_of_its_linear_equations() -> Result<()> {
    // Every stratum is parent to all later ones, each at a rate of its own.
    let weight =
        |i: usize, j: usize| if j < i { 0.05 + 0.01 * ((3 * i + j) % 7) as f64 } else { 0.0 };
    let matrix: Vec<Vec<_>> = (0..40).map(|i| (0..40).map(|j| weight(i, j)).collect()).collect();
    let model = Stratified::new(Spread::default()).by(axis("k", 40).mixing("parents", matrix))?;
    let start: Vec<_> = (0..40).map(|k| if k == 0 { 60.0 } else { 0.0 }).collect();

    let (mut term, mut expected) = (start.clone(), start.clone());
    for power in 1..40 {
        term = (0..40)
            .map(|i| (0..40).map(|j| weight(i, j) * term[j]).sum::<f64>() / power as f64)
            .collect();
        expected.iter_mut().zip(&term).for_each(|(sum, term)| *sum += term);
    }
    let ends = all(repeat(400, model, 1.0, start).final_states(Gillespie.seed(2)));
    for k in [1, 20, 39] {
        assert_mean(&ends.iter().map(|end| end[k]).collect::<Vec<_>>(), expected[k]);
    }
    assert_mean(
        &ends.iter().map(|end| end.iter().sum()).collect::<Vec<_>>(),
        expected.iter().sum(),
    );
    Ok(())
}

#[test]
fn a_stratum_that_is_empty_stops_nothing() -> Result<()> {
    for size in [2, 40] {
        let model = Stratified::new(Mixed::default()).by(axis("town", size).apart())?;
        let mut start = vec![0.0; 3 * size];
        (start[0], start[size]) = (19.0, 1.0);
        let towns = repeat(1000, model, 400.0, start);
        assert_law(&last_counts(&towns, Gillespie.seed(3), 2 * size), &final_sizes(20, 3.0));
        let ends = all(towns.final_states(EulerMultinomial.fixed(20.0).seed(3)));
        assert!(ends.iter().all(|end| end[0] + end[size] + end[2 * size] == 20.0));
    }
    Ok(())
}

epiode::model! {
    /// Brackets round the two large counts hold a pole that no state reaches.
    struct Narrow {
        parameters { rate = 3.0 }
        compartments { A, B, X }
        time { t }
        flows { _ -> X: rate * t / (A - B); }
    }
}

#[test]
fn loose_bounds_are_tightened() {
    for gap in [1.0, 7e4] {
        let model = Narrow { rate: 3.0 * gap };
        let ensemble = repeat(500, model, 2.0, [1e6 + gap, 1e6, 0.0]);
        assert_law(&last_counts(&ensemble, Gillespie.seed(4), 2), &poisson(6.0));
    }
}
