use epiode::sampling::{Distribution, Inputs};
use proptest::prelude::*;

use crate::common::{odd_number, seeded};
use crate::unit_cube;

fn number() -> impl Strategy<Value = f64> {
    prop_oneof![odd_number(), -1.0..3.0, (-4.0..7.0).prop_map(|power| 10f64.powf(power))]
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn any_distribution_gives_finite_points_or_an_error(
        [a, b, c, low, high] in [number(), number(), number(), number(), number()],
        seed: u64,
    ) {
        for whole in [
            Distribution::uniform(a, b),
            Distribution::log_uniform(a, b),
            Distribution::triangular(a, b, c),
            Distribution::normal(a, b),
            Distribution::log_normal(a, b),
            Distribution::gamma(a, b),
            Distribution::beta(a, b),
        ] {
            for (distribution, range) in [(whole, f64::MIN..=f64::MAX), (whole.truncated(low..=high), low..=high)] {
                if let Ok(sample) = Inputs::new().vary("x", distribution).sobol(3, seed) {
                    prop_assert!(sample.points().all(|x| x[0].is_finite() && range.contains(&x[0])));
                }
            }
        }
    }

    #[test]
    fn any_outcomes_give_finite_measures_or_an_error(
        values in prop::collection::vec(number(), 1..40),
        level in prop_oneof![number(), 0.0..1.0],
        count in 0..12usize,
        seed: u64,
    ) {
        let function = |x: &[f64]| values[(x[0] * x[1] * values.len() as f64) as usize];
        if let Ok(ranking) = unit_cube(2).latin_hypercube(count, seed).and_then(|sample| sample.evaluate(function).prcc()) {
            for (_, prcc) in ranking.iter() {
                prop_assert!(prcc.coefficient.abs() <= 1.0 && (0.0..=1.0).contains(&prcc.p_value));
            }
        }
        if let Ok(ranking) = unit_cube(2).saltelli(64, seed).unwrap().evaluate(function).sobol_indices(level) {
            for (_, indices) in ranking.iter() {
                let intervals = [&indices.first_order_interval, &indices.total_interval];
                prop_assert!(intervals.iter().all(|range| (range.end() - range.start()).is_finite()));
            }
        }
    }
}
